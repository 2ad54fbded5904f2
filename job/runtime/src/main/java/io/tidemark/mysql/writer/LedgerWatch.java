package io.tidemark.mysql.writer;

import io.tidemark.ledger.DdlJobs;
import io.tidemark.ledger.Ownership;
import io.tidemark.ledger.Positions;
import io.tidemark.mysql.Link;
import io.tidemark.mysql.Pace;
import java.util.HashSet;
import java.util.List;
import java.util.NavigableSet;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.function.Consumer;

/**
 * A table subtask's side of its talk with the DDL scheduler. Flink has no edge back to the catalog,
 * so the subtask reports its progress through the ledger, and watches there for the jobs that its
 * tables wait for.
 */
final class LedgerWatch {
  private static final long REPORT_NANOS = 100_000_000;

  // These bound the cost of polling, however many tables wait.
  private static final int OLDEST_JOBS = 16;
  private static final int SWEPT_JOBS = 200;
  private static final long SWEEP_NANOS = 200_000_000;

  private final Link link;
  private final int subtask;
  private final int subtasks;
  private final NavigableSet<Long> awaited = new ConcurrentSkipListSet<>();
  private final Pace pace = new Pace();
  private volatile long progress;
  private long sweptJob;
  private long sweptAt = System.nanoTime();

  LedgerWatch(Link link, int subtask, int subtasks) {
    this.link = link;
    this.subtask = subtask;
    this.subtasks = subtasks;
  }

  void await(long job) {
    awaited.add(job);
    pace.hurry();
  }

  void report(long ts) {
    if (ts > progress) {
      progress = ts;
      pace.hurry();
    }
  }

  /** Runs until the thread is interrupted. */
  void run(Ownership owner, Consumer<Set<Long>> onPassable) {
    long reported = 0;
    long reportedAt = System.nanoTime() - REPORT_NANOS;
    while (true) {
      long ts = progress;
      if (ts > reported && System.nanoTime() - reportedAt >= REPORT_NANOS) {
        link.run(session -> Positions.report(session, owner, subtask, subtasks, ts));
        reported = ts;
        reportedAt = System.nanoTime();
      }
      Set<Long> jobs = pace.mayPoll() ? jobsToPoll() : Set.of();
      if (!jobs.isEmpty()) {
        Set<Long> passable = pace.time(() -> link.call(session -> DdlJobs.passable(session, jobs)));
        if (awaited.removeAll(passable)) {
          onPassable.accept(passable);
          pace.hurry();
        }
      }
      pace.rest();
    }
  }

  /** The oldest jobs tend to end first. Any other may, so the rest are swept in turn. */
  private Set<Long> jobsToPoll() {
    Set<Long> jobs = new HashSet<>(awaited.stream().limit(OLDEST_JOBS).toList());
    if (System.nanoTime() - sweptAt >= SWEEP_NANOS) {
      List<Long> swept = awaited.tailSet(sweptJob, false).stream().limit(SWEPT_JOBS).toList();
      sweptJob = swept.size() < SWEPT_JOBS ? 0 : swept.get(SWEPT_JOBS - 1);
      sweptAt = System.nanoTime();
      jobs.addAll(swept);
    }
    return jobs;
  }
}
