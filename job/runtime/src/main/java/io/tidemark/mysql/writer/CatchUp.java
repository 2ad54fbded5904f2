package io.tidemark.mysql.writer;

import io.tidemark.catalog.TrackedTable;
import io.tidemark.table.Backlog;
import io.tidemark.table.Tables;
import java.time.Duration;

/**
 * Compacts a backlog. MySQL spends far more on a row than the job does, so behind thresholdTS it
 * pays to read far ahead, and write each key only once. A keyless table has little to compact.
 */
final class CatchUp {
  /** How long rows wait for more, so that a slow source still shows progress. */
  private static final Duration PATIENCE = Duration.ofMinutes(1);

  /**
   * About what one connection writes. While the source is faster, reading on is the quicker way.
   */
  private static final long WEIGHT_IN_SECOND = 16L << 20;

  private final Tables tables;
  private final long maxWeight;
  private long heldSince;
  private long arrivedBefore;

  CatchUp(Tables tables, long maxWeight) {
    this.tables = tables;
    this.maxWeight = maxWeight;
  }

  /** Whether a table should leave its rows waiting. A DDL never waits for this. */
  boolean holds(Backlog table) {
    return isKeyed(table) && !table.isChangeDue(tables.releasedTs()) && tables.isCatchingUp();
  }

  /** Notes that the first table is being held. */
  void begin() {
    heldSince = System.nanoTime();
    arrivedBefore = tables.arrivedWeight();
  }

  /** Whether the tables that are held should now go. */
  boolean isDue() {
    return !tables.isCatchingUp()
        || tables.weight() >= maxWeight
        || isSlow(
            tables.arrivedWeight() - arrivedBefore,
            Duration.ofNanos(System.nanoTime() - heldSince));
  }

  /** Whether a source that gave so much in a time is not worth waiting for. */
  static boolean isSlow(long weight, Duration held) {
    return held.compareTo(PATIENCE) >= 0 && weight < held.toSeconds() * WEIGHT_IN_SECOND;
  }

  /** Where a table's next window ends, if its rows above the threshold may weigh so much. */
  long windowEnd(Backlog table, long heapWeight) {
    long liveEnd = table.windowEnd(tables.releasedTs(), Math.min(heapWeight, maxWeight));
    long lastBelow = Math.min(tables.releasedTs(), tables.thresholdTs() - 1);
    return isKeyed(table) ? Math.max(liveEnd, table.windowEnd(lastBelow, maxWeight)) : liveEnd;
  }

  private static boolean isKeyed(Backlog table) {
    TrackedTable tracked = table.table();
    return tracked != null && tracked.schema().hasValidIndex();
  }
}
