package io.tidemark.mysql.writer;

import java.util.concurrent.TimeUnit;

/**
 * Slows the input of a subtask that has too much waiting. It lets a trickle through: checkpoint
 * barriers queue behind rows, and a window may take longer than a checkpoint is given.
 */
final class Throttle {
  /** So much may always wait. The trickle stops once it has added as much again. */
  private static final long FREE_WEIGHT = 4L << 30;

  private static final long TRICKLE_WEIGHT_IN_SECOND = 1L << 20;
  private static final long SECOND_NANOS = TimeUnit.SECONDS.toNanos(1);

  private final long limit;
  private long openAt;

  /** Times are those of {@link System#nanoTime}. */
  Throttle(long maxWindowWeight, long now) {
    limit = Math.max(FREE_WEIGHT, maxWindowWeight);
    openAt = now;
  }

  boolean isOverloadedBy(long waitingWeight) {
    return waitingWeight > limit;
  }

  /** Notes rows that came in. */
  void charge(long weight, long now) {
    // Waits end late, so up to a second that was not used is kept.
    // Nor is more than a second owed for rows that were not held.
    long from = now + Math.max(-SECOND_NANOS, Math.min(openAt - now, SECOND_NANOS));
    openAt = from + weight * SECOND_NANOS / TRICKLE_WEIGHT_IN_SECOND;
  }

  boolean holds(long waitingWeight, long now) {
    return isOverloadedBy(waitingWeight)
        && (now - openAt < 0 || isOverloadedBy(waitingWeight - FREE_WEIGHT));
  }
}
