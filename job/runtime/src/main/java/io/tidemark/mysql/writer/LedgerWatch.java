package io.tidemark.mysql.writer;

import io.tidemark.ledger.DdlJobs;
import io.tidemark.ledger.Ownership;
import io.tidemark.ledger.Positions;
import io.tidemark.mysql.Link;
import io.tidemark.mysql.Pace;
import java.util.List;
import java.util.NavigableSet;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A table subtask's side of its talk with the DDL scheduler. Flink has no edge back to the catalog,
 * so the subtask reports its progress through the ledger, and watches there for the jobs that its
 * tables wait for.
 */
final class LedgerWatch {
  private static final long REPORT_NANOS = 100_000_000;

  /** Half of what one poll asks about, however many tables wait. */
  private static final int JOBS_AT_ONCE = 100;

  private final Link link;
  private final int subtask;
  private final int subtasks;
  private final NavigableSet<Long> awaited = new ConcurrentSkipListSet<>();
  private final Pace pace = new Pace();
  private volatile long progress;
  private long sweptJob;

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
    List<Long> swept = awaited.tailSet(sweptJob, false).stream().limit(JOBS_AT_ONCE).toList();
    sweptJob = swept.size() < JOBS_AT_ONCE ? 0 : swept.get(JOBS_AT_ONCE - 1);
    return Stream.concat(awaited.stream().limit(JOBS_AT_ONCE), swept.stream())
        .collect(Collectors.toSet());
  }
}
