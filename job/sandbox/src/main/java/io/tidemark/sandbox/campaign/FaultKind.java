package io.tidemark.sandbox.campaign;

/** What can strike. */
enum FaultKind {
  CUT_BEFORE_COMMIT("connection cut just before COMMIT"),
  CUT_AFTER_COMMIT("connection cut just after COMMIT"),
  CUT_AT_DDL("connection cut just before or after a DDL"),
  RESEND("upstream resend"),
  BLOCK_CHECKPOINTS("checkpoint folder cannot be written"),
  KILL_DATABASE("SIGKILL of the database"),
  KILL_BROKER("SIGKILL of the broker"),
  KILL_JOB("SIGKILL of the job"),
  FREEZE_JOB("frozen job wakes after its successor started"),
  RESCALE("rescale"),
  LOSE_STATE("state folder lost"),
  KILL_TASK_MANAGER("SIGKILL of a TaskManager"),
  FREEZE_TASK_MANAGER("frozen TaskManager wakes after its successor started");

  final String description;

  FaultKind(String description) {
    this.description = description;
  }

  /** Whether it sends a signal to {@code tidemark run}, which so needs a process of its own. */
  boolean signalsJob() {
    return this == KILL_JOB || this == FREEZE_JOB;
  }

  boolean replacesJob() {
    return signalsJob() || this == RESCALE || this == LOSE_STATE;
  }

  /** Whether it makes {@code tidemark run} take up a transaction of rows again. */
  boolean interruptsRows() {
    return replacesJob()
        || this == CUT_BEFORE_COMMIT
        || this == CUT_AFTER_COMMIT
        || this == KILL_DATABASE;
  }
}
