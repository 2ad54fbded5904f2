package io.tidemark.cluster;

import io.tidemark.fault.Fault;
import java.io.IOException;
import java.io.InputStream;
import java.net.Proxy;
import java.net.URI;
import java.net.URLConnection;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** Runs a JobManager and its TaskManagers, and replaces a TaskManager that dies. */
public final class LocalCluster implements AutoCloseable {
  private static final String JOB_MANAGER = "jobmanager";
  private static final int POLL_MILLIS = 200;
  private static final int REST_TIMEOUT_MILLIS = 2_000;

  private final ClusterPlan plan;
  private final int taskManagers;
  private final Consumer<String> warnings;
  private final Map<String, Member> members = new LinkedHashMap<>();

  public LocalCluster(ClusterPlan plan, int taskManagers, Consumer<String> warnings) {
    this.plan = plan;
    this.taskManagers = taskManagers;
    this.warnings = warnings;
  }

  /**
   * Runs until {@code stop} completes.
   *
   * @param onReady called once, when all slots are there
   * @throws Fault if the JobManager ends, or a TaskManager cannot start
   */
  public void run(CompletableFuture<Void> stop, Runnable onReady) throws IOException {
    members.put(JOB_MANAGER, new Member(plan.jobManager(JOB_MANAGER)));
    for (int i = 1; i <= taskManagers; i++) {
      members.put("taskmanager-" + i, new Member(plan.taskManager("taskmanager-" + i)));
    }
    boolean ready = false;
    while (!stop.isDone()) {
      for (Map.Entry<String, Member> member : members.entrySet()) {
        if (!member.getValue().isAlive()) {
          member.setValue(replace(member.getKey(), member.getValue(), ready));
        }
      }
      // For some seconds Flink also counts a dead one, so a replacement may get a few more tries.
      if (!members.values().stream().allMatch(Member::hasJoined) && allRegistered()) {
        members.values().forEach(Member::markJoined);
        if (!ready) {
          ready = true;
          onReady.run();
        }
      }
      stop.copy().completeOnTimeout(null, POLL_MILLIS, TimeUnit.MILLISECONDS).join();
    }
  }

  @Override
  public void close() {
    members.values().forEach(Member::terminate);
    members.values().forEach(Member::awaitEnd);
  }

  private Member replace(String name, Member dead, boolean ready) throws IOException {
    String ended = "it ended with exit code " + dead.awaitEnd();
    if (!ready || name.equals(JOB_MANAGER) || dead.failedToStart()) {
      throw Fault.replication(
          name, ended, "See " + plan.logs().resolve(name) + ".log and .out for the cause.");
    }
    warnings.accept(name + ": " + ended + "; starting another.");
    return new Member(plan.taskManager(name));
  }

  private boolean allRegistered() {
    try {
      URLConnection rest =
          URI.create("http://" + plan.address() + "/overview")
              .toURL()
              .openConnection(Proxy.NO_PROXY);
      rest.setConnectTimeout(REST_TIMEOUT_MILLIS);
      rest.setReadTimeout(REST_TIMEOUT_MILLIS);
      try (InputStream body = rest.getInputStream()) {
        return new String(body.readAllBytes(), StandardCharsets.UTF_8)
            .contains("\"taskmanagers\":" + taskManagers + ",");
      }
    } catch (IOException notUpYet) {
      return false;
    }
  }
}
