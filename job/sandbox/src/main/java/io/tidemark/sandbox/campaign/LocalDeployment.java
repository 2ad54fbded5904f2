package io.tidemark.sandbox.campaign;

import io.tidemark.sandbox.run.Changefeed;
import io.tidemark.sandbox.run.InProcessRun;
import io.tidemark.sandbox.run.ProcessRun;
import io.tidemark.sandbox.run.Run;
import io.tidemark.sandbox.run.WebUi;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import org.apache.flink.util.IOUtils;

/** {@code tidemark run}, again and again. */
final class LocalDeployment implements Deployment {
  private static final int MAX_PARALLELISM = 3;

  private final Changefeed feed;
  private final Path folder;
  private final BooleanSupplier willBeSignalled;
  private final List<Run> runs = new ArrayList<>();
  private int stateFolders = 1;
  private int parallelism = 2;

  /** A run that no signal awaits stays in this JVM, which is much cheaper. */
  LocalDeployment(Changefeed feed, Path folder, BooleanSupplier willBeSignalled)
      throws IOException {
    this.feed = feed;
    this.folder = folder;
    this.willBeSignalled = willBeSignalled;
    start();
  }

  void start() throws IOException {
    start(false);
  }

  /** {@code signalled} says that the strike under way has a signal for this run. */
  void start(boolean signalled) throws IOException {
    List<String> arguments =
        feed.with("--state-dir", folder.resolve("state-" + stateFolders))
            .with("--parallelism", parallelism)
            .withFlinkOption("rest.bind-port", "0")
            .arguments();
    runs.add(
        signalled || willBeSignalled.getAsBoolean()
            ? new ProcessRun(arguments, OutputStream.nullOutputStream())
            : new InProcessRun(arguments, Map.of()));
    // Or the last words of an earlier run could set off a strike that is meant for this one.
    run().webUi();
  }

  /** As on another machine. */
  void startWithoutState() throws IOException {
    stateFolders++;
    start();
  }

  /** Gives the next run another parallelism. */
  void rescale(boolean up) {
    parallelism = 1 + Math.floorMod(parallelism - 1 + (up ? 1 : -1), MAX_PARALLELISM);
  }

  /** Stops the job as Ctrl-C does. */
  void stop() {
    run().interrupt();
    if (run().exitCode() != 0) {
      throw new IllegalStateException("The job did not stop cleanly:\n" + run());
    }
  }

  ProcessRun process() {
    return (ProcessRun) run();
  }

  @Override
  public WebUi webUi() {
    return run().webUi();
  }

  @Override
  public void check() {
    if (!run().isAlive()) {
      throw new IllegalStateException("The job has ended:\n" + run());
    }
  }

  @Override
  public String warnings() {
    return runs.stream().map(Run::err).collect(Collectors.joining());
  }

  @Override
  public void close() {
    IOUtils.closeAllQuietly(runs);
  }

  private Run run() {
    return runs.get(runs.size() - 1);
  }
}
