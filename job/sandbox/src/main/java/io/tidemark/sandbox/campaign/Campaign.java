package io.tidemark.sandbox.campaign;

import io.tidemark.sandbox.campaign.Findings.Kind;
import io.tidemark.sandbox.campaign.Stage.Sink;
import io.tidemark.sandbox.log.ChangeLog;
import io.tidemark.sandbox.run.Changefeed;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.EnumMap;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;

/** Runs one changefeed through its plan, up to the first broken promise. */
final class Campaign {
  /** Later writes cover damage up, so the model is compared along the way too. */
  private static final int FAULTS_PER_AUDIT = 5;

  /** Quick checkpoints and restarts, and no end to the restarts. */
  private static final Map<String, String> FLINK_OPTIONS =
      Map.of(
          "execution.checkpointing.interval", "700 ms",
          "execution.checkpointing.tolerable-failed-checkpoints", "1",
          "restart-strategy.type", "fixed-delay",
          "restart-strategy.fixed-delay.attempts", "1000000",
          "restart-strategy.fixed-delay.delay", "300 ms",
          "web.refresh-interval", "100 ms",
          "web.checkpoints.history", "1");

  private final Rig rig;
  private final Plan plan;
  private final String name;
  private final Path folder;
  private final Consumer<String> progress;
  private final Workload workload;
  private final Deque<Strike> strikes;
  private final Findings findings = new Findings();
  private final Map<FaultKind, Integer> struck = new EnumMap<>(FaultKind.class);
  private int audits;

  /** State and logs go below {@code folder}. */
  Campaign(Rig rig, Plan plan, Path folder, Consumer<String> progress) throws IOException {
    this.rig = rig;
    this.plan = plan;
    this.progress = progress;
    name = rig.newName();
    this.folder = Files.createDirectories(folder.resolve(name));
    workload = new Workload(name, plan.seed(), plan.changesSchemas());
    strikes = new ArrayDeque<>(plan.strikes());
  }

  Outcome run() throws IOException {
    try (Downstream downstream =
            plan.sink() == Sink.MYSQL
                ? new MySqlDownstream(rig.database(), name, plan, findings)
                : new KafkaDownstream(rig, name, findings);
        ChangeLog log = ChangeLog.inKafka(rig.broker(), name, Upstream.PARTITIONS);
        Upstream upstream = new Upstream(workload, log, downstream::expect);
        Deployment job = deploy(log, downstream)) {
      Random random = new Random(plan.seed());
      try {
        fight(new Striker(rig, upstream, downstream, job, findings, plan.fencingLimit(), random));
      } catch (IllegalStateException stuck) {
        findings.add(Kind.HALT, String.valueOf(stuck.getMessage()));
      }
      // The job mends such a row, which would hide it from the audits.
      job.warnings()
          .lines()
          .filter(line -> line.contains("did not have this row"))
          .forEach(line -> findings.add(Kind.DIFFERENCE, line));
      String work =
          "%,d changes, %,d DDLs, %d backlogs, %d audits; %s"
              .formatted(
                  upstream.changes(),
                  upstream.ddls(),
                  upstream.backlogs(),
                  audits,
                  downstream.observations());
      return new Outcome(struck, findings.all(), work);
    }
  }

  private void fight(Striker striker) throws IOException {
    for (int count = 1; !strikes.isEmpty() && findings.all().isEmpty(); count++) {
      Strike strike = strikes.remove();
      progress.accept(count + " of " + plan.strikes().size() + ": " + strike.kind().description);
      if (striker.strike(strike)) {
        struck.merge(strike.kind(), 1, Integer::sum);
      }
      boolean due = count % FAULTS_PER_AUDIT == 0 || strike.target() == Strike.Target.BACKLOG;
      if (due && !strikes.isEmpty()) {
        audit(striker);
      }
    }
    audit(striker);
  }

  private void audit(Striker striker) {
    long ts = striker.upstream().pause();
    striker.await("the job has caught up", () -> striker.downstream().hasReached(ts));
    striker.downstream().audit(workload.tables());
    audits++;
    striker.upstream().resume();
  }

  private Deployment deploy(ChangeLog log, Downstream downstream) throws IOException {
    Changefeed feed =
        Changefeed.of(name, log.uri() + "?" + Rig.PATIENCE, downstream.uri(), folder)
            .with("--config", Files.writeString(folder.resolve("feed.toml"), downstream.config()));
    for (Map.Entry<String, String> option : FLINK_OPTIONS.entrySet()) {
      feed = feed.withFlinkOption(option.getKey(), option.getValue());
    }
    return plan.stage() == Stage.CLUSTER
        ? new ClusterDeployment(feed, folder)
        : new LocalDeployment(feed, folder, this::willBeSignalled);
  }

  private boolean willBeSignalled() {
    return strikes.stream()
        .map(Strike::kind)
        .filter(FaultKind::replacesJob)
        .limit(1)
        .anyMatch(FaultKind::signalsJob);
  }
}
