package io.tidemark.sandbox.campaign;

import com.fasterxml.jackson.databind.JsonNode;
import io.tidemark.sandbox.host.Child;
import io.tidemark.sandbox.host.Loopback;
import io.tidemark.sandbox.host.Wait;
import io.tidemark.sandbox.run.Changefeed;
import io.tidemark.sandbox.run.WebUi;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** A job on {@code tidemark cluster}, started through the launcher as a user would. */
final class ClusterDeployment implements Deployment {
  private static final List<String> TASK_MANAGERS = List.of("taskmanager-1", "taskmanager-2");
  private static final Set<String> OVER = Set.of("FAILED", "CANCELED", "FINISHED");
  private static final Duration CHECK_EVERY = Duration.ofSeconds(1);
  private static final String LIGHT_JVM = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC";

  /** 137 is the exit code after SIGKILL. */
  private static final Pattern UNSTRUCK_END = Pattern.compile("ended with exit code (?!137)");

  private final Path folder;
  private final Child cluster;
  private final WebUi webUi;
  private long checkedAt = System.nanoTime();

  ClusterDeployment(Changefeed feed, Path folder) throws IOException {
    this.folder = folder;
    // First, since it may have to be built, and that has no time limit.
    String jar = jar();
    int port = Loopback.freePort();
    String address = Loopback.HOST + ":" + port;
    webUi = new WebUi(URI.create("http://" + address));
    Path output = folder.resolve("cluster.out");
    cluster =
        new Child(
            tidemark(
                    List.of(
                        "cluster",
                        "--port=" + port,
                        "--state-dir=" + folder,
                        "-Dheartbeat.interval=1s",
                        "-Dheartbeat.timeout=8s",
                        "-Dweb.refresh-interval=100ms",
                        "-Denv.java.opts.jobmanager=" + LIGHT_JVM,
                        "-Denv.java.opts.taskmanager=" + LIGHT_JVM))
                .redirectErrorStream(true)
                .redirectOutput(output.toFile()));
    try {
      Wait.until(
          "the cluster is up",
          () -> !cluster.process().isAlive() || read(output).contains("Flink is up"));
      if (!cluster.process().isAlive()) {
        throw new IOException("The cluster did not start:\n" + read(output));
      }
      List<String> submit = new ArrayList<>(List.of("flink", "run", "-d", "-m", address, jar));
      submit.addAll(feed.with("--parallelism", 2).arguments());
      Child.run(tidemark(submit));
    } catch (IOException | RuntimeException e) {
      close();
      throw e;
    }
  }

  /** The process of a TaskManager that runs part of the job, once all of the job runs. */
  Optional<ProcessHandle> busyTaskManager(Random random) {
    List<JsonNode> subtasks = new ArrayList<>();
    for (JsonNode vertex : webUi.job("").path("vertices")) {
      webUi.job("/vertices/" + vertex.path("id").asText()).path("subtasks").forEach(subtasks::add);
    }
    if (subtasks.isEmpty()
        || !subtasks.stream().allMatch(each -> each.path("status").asText().equals("RUNNING"))) {
      return Optional.empty();
    }
    String id = subtasks.get(random.nextInt(subtasks.size())).path("taskmanager-id").asText();
    return TASK_MANAGERS.stream()
        .filter(name -> read(log(name)).contains("ResourceID: " + id))
        .flatMap(name -> cluster.process().children().filter(child -> logsTo(child, log(name))))
        .findFirst();
  }

  long lastRestart() {
    return webUi.job("").at("/timestamps/RESTARTING").asLong();
  }

  @Override
  public WebUi webUi() {
    return webUi;
  }

  @Override
  public void check() {
    if (System.nanoTime() - checkedAt < CHECK_EVERY.toNanos()) {
      return;
    }
    checkedAt = System.nanoTime();
    String output = read(folder.resolve("cluster.out"));
    if (UNSTRUCK_END.matcher(output).find()) {
      throw new IllegalStateException("A process of Flink has ended by itself:\n" + output);
    }
    if (!cluster.process().isAlive() || OVER.contains(webUi.job("").path("state").asText())) {
      throw new IllegalStateException(
          "The job has ended:\n"
              + output
              + webUi.job("/exceptions").at("/exceptionHistory/entries/0/stacktrace").asText());
    }
  }

  @Override
  public String warnings() {
    return TASK_MANAGERS.stream().map(name -> read(log(name))).collect(Collectors.joining());
  }

  /** The cluster's processes end with it. */
  @Override
  public void close() {
    cluster.terminate();
    cluster.exitCode();
  }

  private String jar() throws IOException {
    Path output = folder.resolve("jar.out");
    Child.run(tidemark(List.of("jar")).redirectOutput(output.toFile()));
    // The progress of a build comes before the path.
    return read(output).lines().reduce("", (earlier, last) -> last);
  }

  private ProcessBuilder tidemark(List<String> arguments) {
    List<String> command = new ArrayList<>(arguments);
    command.add(0, Objects.requireNonNull(System.getProperty("tidemark.launcher"), "no launcher"));
    ProcessBuilder builder = new ProcessBuilder(command);
    builder.environment().put("FLINK_LOG_DIR", folder.resolve("log").toString());
    return builder;
  }

  private Path log(String process) {
    return folder.resolve("log").resolve(process + ".log");
  }

  private static boolean logsTo(ProcessHandle process, Path log) {
    return process.info().commandLine().orElse("").contains("-Dlog.file=" + log);
  }

  private static String read(Path file) {
    try {
      return new String(Files.readAllBytes(file), StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
