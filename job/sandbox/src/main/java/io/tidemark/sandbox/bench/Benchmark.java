package io.tidemark.sandbox.bench;

import io.tidemark.config.MySqlUri;
import io.tidemark.fault.Fault;
import io.tidemark.sandbox.host.Commands;
import io.tidemark.sandbox.server.Engine;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Runs workloads on servers of its own. A result that fails its checksum ends it. */
@Command(
    name = "tidemark bench",
    sortOptions = false,
    description = "Measures Tidemark and Flink SQL on an embedded MySQL 8 and Kafka.")
public final class Benchmark implements Callable<Integer> {
  private static final int MAX_SCALE = 100;

  private enum Workload {
    MAIN,
    TABLES,
    KAFKA,
    LAG,
    TRANSACTION,
    BACKLOG_X10,
    TABLES_X10
  }

  @Spec private CommandSpec command = CommandSpec.create();

  @Parameters(paramLabel = "WORKLOAD", description = "${COMPLETION-CANDIDATES}. Default: all.")
  private List<Workload> workloads = List.of(Workload.values());

  @Option(
      names = "--scale",
      paramLabel = "FACTOR",
      description = "Multiplies every size. Default: 1.")
  private double scale = 1;

  @Option(names = "--no-peer", description = "Leave Flink SQL out.")
  private boolean noPeer;

  @Option(
      names = "--max-window-mb",
      paramLabel = "N",
      description = "Gives the MySQL sink this parameter.")
  private @Nullable Long maxWindowMb;

  @Option(names = "--chart", paramLabel = "FILE", description = "Draw MAIN and KAFKA as an SVG.")
  private @Nullable Path chart;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Show this help message and exit.")
  @SuppressWarnings("UnusedVariable") // Picocli reads it.
  private boolean help;

  public static void main(String[] args) {
    System.exit(commandLine().execute(args));
  }

  static CommandLine commandLine() {
    return Commands.line(new Benchmark());
  }

  @Override
  public Integer call() throws Exception {
    require(scale > 0 && scale <= MAX_SCALE, "--scale must be above 0, and at most " + MAX_SCALE);
    String sinkQuery = maxWindowMb == null ? "" : "?max-window-mb=" + maxWindowMb;
    try {
      MySqlUri.parse("mysql://root@localhost/" + sinkQuery, Map.of());
    } catch (Fault refused) {
      throw new CommandLine.ParameterException(
          command.commandLine(), refused.problem() + ". " + refused.remedy());
    }
    if (chart != null) {
      require(
          !noPeer && (workloads.contains(Workload.MAIN) || workloads.contains(Workload.KAFKA)),
          "--chart needs MAIN or KAFKA, with the peer");
      require(
          !Files.isDirectory(chart) && Files.isWritable(chart.toAbsolutePath().resolveSibling("")),
          chart + " cannot be written");
    }
    if (!Engine.MYSQL.isAvailable()) {
      System.err.println("Error: MySQL 8 cannot start here\nRemedy: Install libaio and libnuma.");
      return 2;
    }
    String machine = Machine.describe();
    Bench.report("%s", machine);
    try (Bench bench = new Bench(scale, sinkQuery)) {
      for (Workload workload : workloads) {
        measure(workload, bench);
        if (chart != null && !bench.comparisons.isEmpty()) {
          Files.writeString(chart, Chart.svg(bench.comparisons, machine));
        }
      }
    }
    return 0;
  }

  private void require(boolean holds, String problem) {
    if (!holds) {
      throw new CommandLine.ParameterException(command.commandLine(), problem);
    }
  }

  private void measure(Workload workload, Bench bench) throws IOException {
    Backlogs backlogs = new Backlogs(bench);
    switch (workload) {
      case MAIN -> backlogs.oneTable(!noPeer);
      case TABLES -> backlogs.manyTables();
      case KAFKA -> new KafkaToKafka(bench).measure(!noPeer);
      case LAG -> new SteadyLag(bench).measure();
      case TRANSACTION -> backlogs.oneTransaction();
      case BACKLOG_X10 -> backlogs.tenTimesTheBacklog();
      case TABLES_X10 -> backlogs.tenTimesTheTables();
    }
  }
}
