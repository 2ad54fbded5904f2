package io.tidemark.sandbox.campaign;

import static io.tidemark.sandbox.campaign.FaultKind.BLOCK_CHECKPOINTS;
import static io.tidemark.sandbox.campaign.FaultKind.CUT_AFTER_COMMIT;
import static io.tidemark.sandbox.campaign.FaultKind.CUT_AT_DDL;
import static io.tidemark.sandbox.campaign.FaultKind.CUT_BEFORE_COMMIT;
import static io.tidemark.sandbox.campaign.FaultKind.FREEZE_JOB;
import static io.tidemark.sandbox.campaign.FaultKind.FREEZE_TASK_MANAGER;
import static io.tidemark.sandbox.campaign.FaultKind.KILL_BROKER;
import static io.tidemark.sandbox.campaign.FaultKind.KILL_DATABASE;
import static io.tidemark.sandbox.campaign.FaultKind.KILL_JOB;
import static io.tidemark.sandbox.campaign.FaultKind.KILL_TASK_MANAGER;
import static io.tidemark.sandbox.campaign.FaultKind.LOSE_STATE;
import static io.tidemark.sandbox.campaign.FaultKind.RESCALE;
import static io.tidemark.sandbox.campaign.FaultKind.RESEND;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;

/** A way to run the changefeed. */
enum Stage {
  /** {@code tidemark run}. */
  RUN,
  /** {@code tidemark run} with {@code transaction-atomicity=global}. */
  GLOBAL,
  /** {@code flink run} on {@code tidemark cluster}. */
  CLUSTER;

  /** Of the faults that interrupt a writer, one in so many meets a backlog. */
  private static final int FAULTS_PER_BACKLOG = 4;

  enum Sink {
    MYSQL,
    KAFKA
  }

  /** Deals from a deck that is shuffled whenever it runs out, so that no kind is left to luck. */
  List<Strike> deal(Sink sink, int count, Random random) {
    List<FaultKind> kinds = new ArrayList<>();
    while (kinds.size() < count) {
      List<FaultKind> deck = deck(sink);
      Collections.shuffle(deck, random);
      kinds.addAll(deck);
    }
    // Only MySQL takes large windows, and not with global atomicity. They need a stopped job.
    boolean backlogs = sink == Sink.MYSQL && this == RUN;
    List<Strike> strikes = new ArrayList<>();
    int interruptions = 0;
    for (FaultKind kind : kinds.subList(0, count)) {
      Strike strike = Strike.random(kind, random);
      boolean due = backlogs && kind.interruptsRows() && ++interruptions % FAULTS_PER_BACKLOG == 0;
      strikes.add(due ? strike.atBacklog() : strike);
    }
    return strikes;
  }

  /** Cheap faults come more often than those that start a process. */
  List<FaultKind> deck(Sink sink) {
    List<FaultKind> deck = new ArrayList<>(List.of(KILL_BROKER));
    deck.addAll(Collections.nCopies(5, CUT_BEFORE_COMMIT));
    deck.addAll(Collections.nCopies(5, CUT_AFTER_COMMIT));
    deck.addAll(List.of(RESEND, RESEND, RESEND, RESEND, BLOCK_CHECKPOINTS, BLOCK_CHECKPOINTS));
    deck.addAll(
        this == CLUSTER
            ? List.of(KILL_TASK_MANAGER, KILL_TASK_MANAGER, FREEZE_TASK_MANAGER)
            : List.of(KILL_JOB, KILL_JOB, RESCALE));
    if (sink == Sink.MYSQL) {
      deck.addAll(List.of(CUT_AT_DDL, CUT_AT_DDL, CUT_AT_DDL, KILL_DATABASE));
      // Both start a job without state, which only a ledger makes safe.
      deck.addAll(this == CLUSTER ? List.of() : List.of(FREEZE_JOB, LOSE_STATE));
    }
    return deck;
  }
}
