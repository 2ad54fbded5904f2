package io.tidemark.sandbox.campaign;

import com.fasterxml.jackson.databind.JsonNode;
import io.tidemark.sandbox.campaign.Findings.Kind;
import io.tidemark.sandbox.host.Child;
import io.tidemark.sandbox.host.Wait;
import io.tidemark.sandbox.proxy.Trap;
import io.tidemark.sandbox.run.ProcessRun;
import io.tidemark.sandbox.run.WebUi;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/**
 * Carries strikes out. Each first waits until the job is in the middle of a commit, so none hits a
 * job that is not at work.
 */
record Striker(
    Rig rig,
    Upstream upstream,
    Downstream downstream,
    Deployment job,
    Findings findings,
    Duration fencingLimit,
    Random random) {

  private static final int LATER_MILLIS = 700;

  /** Returns whether the fault really struck. */
  boolean strike(Strike strike) throws IOException {
    boolean backlog = strike.target() == Strike.Target.BACKLOG;
    if (backlog) {
      local().stop();
      upstream.writeBacklog();
    }
    Trap commit = downstream.hold(strike);
    try {
      if (backlog) {
        local().start(strike.kind().signalsJob());
      }
      await("the job commits", commit::isSprung);
      if (strike.timing() == Strike.Timing.LATER) {
        commit.release();
        LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(random.nextInt(LATER_MILLIS)));
      }
      return strike(strike.kind(), commit);
    } finally {
      commit.release();
    }
  }

  /** Waits, but not for a job that has ended. */
  void await(String what, BooleanSupplier condition) {
    Wait.until(
        what,
        () -> {
          job.check();
          upstream.check();
          downstream.check();
          return condition.getAsBoolean();
        });
  }

  private boolean strike(FaultKind kind, Trap commit) throws IOException {
    switch (kind) {
      case CUT_BEFORE_COMMIT, CUT_AFTER_COMMIT, CUT_AT_DDL -> commit.cut();
      case RESEND -> {
        return upstream.resend(random.nextDouble()) > 0;
      }
      case BLOCK_CHECKPOINTS -> {
        commit.release();
        blockCheckpoints();
      }
      case KILL_DATABASE -> {
        rig.database().kill();
        commit.cut();
        rig.database().start();
      }
      case KILL_BROKER -> {
        rig.broker().kill();
        commit.release();
        rig.broker().start();
      }
      case KILL_JOB -> killJob(commit);
      case FREEZE_JOB -> freezeJob(commit);
      case RESCALE -> {
        commit.release();
        local().stop();
        local().rescale(random.nextBoolean());
        local().start();
      }
      case LOSE_STATE -> {
        commit.release();
        local().stop();
        local().startWithoutState();
      }
      case KILL_TASK_MANAGER, FREEZE_TASK_MANAGER -> strikeTaskManager(kind, commit);
    }
    return true;
  }

  private void killJob(Trap commit) throws IOException {
    local().process().kill();
    commit.cut();
    if (random.nextBoolean()) {
      local().rescale(random.nextBoolean());
    }
    local().start();
  }

  /** What the proxy holds goes on only at the waking, as if the job had frozen just before it. */
  private void freezeJob(Trap commit) throws IOException {
    try (ProcessRun frozen = local().process()) {
      Child.freeze(frozen.handle());
      BooleanSupplier takeover = downstream.takeover(upstream.now());
      local().startWithoutState();
      await("the successor has taken over", takeover);
      Child.wake(frozen.handle());
      commit.release();
      long deadline = System.nanoTime() + fencingLimit.toNanos();
      await("the woken job ends", () -> !frozen.isAlive() || System.nanoTime() - deadline > 0);
      if (frozen.isAlive()) {
        findings.add(Kind.NOT_FENCED, "a woken job has gone on beside its successor");
      } else if (!frozen.err().contains("has fenced this one")) {
        findings.add(Kind.HALT, "a woken job has ended without saying why:\n" + frozen);
      }
    }
  }

  private void strikeTaskManager(FaultKind kind, Trap commit) throws IOException {
    ClusterDeployment cluster = (ClusterDeployment) job;
    List<ProcessHandle> busy = new ArrayList<>();
    await("the job runs", () -> cluster.busyTaskManager(random).map(busy::add).isPresent());
    long lastRestart = cluster.lastRestart();
    if (kind == FaultKind.KILL_TASK_MANAGER) {
      busy.get(0).destroyForcibly();
      commit.cut();
    } else {
      Child.freeze(busy.get(0));
      try {
        await("the successor has taken over", downstream.takeover(upstream.now()));
      } finally {
        Child.wake(busy.get(0));
      }
      commit.release();
    }
    await("Flink restarts the job", () -> cluster.lastRestart() > lastRestart);
  }

  /** Lasts until Flink has counted some failures, which may be enough to restart the job. */
  private void blockCheckpoints() throws IOException {
    WebUi flink = job.webUi();
    long completed = flink.checkpoints("completed");
    await("a checkpoint completes", () -> flink.checkpoints("completed") > completed);
    JsonNode checkpoints = flink.job("/checkpoints");
    String latest = checkpoints.at("/latest/completed/external_path").asText();
    long failures = checkpoints.at("/counts/failed").asLong() + 1 + random.nextInt(2);
    BlockedCheckpoints blocked = new BlockedCheckpoints(Path.of(latest.replaceFirst("^file:", "")));
    try (blocked) {
      await("checkpoints fail", () -> flink.checkpoints("failed") >= failures);
    }
  }

  private LocalDeployment local() {
    return (LocalDeployment) job;
  }
}
