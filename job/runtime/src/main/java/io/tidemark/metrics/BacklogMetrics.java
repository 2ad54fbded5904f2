package io.tidemark.metrics;

import io.tidemark.catalog.TrackedTable;
import io.tidemark.job.Changefeed;
import io.tidemark.rules.RowVerdict;
import io.tidemark.table.Backlog;
import io.tidemark.table.Tables;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;

/** What waits in one table subtask. Only its thread may read the tables, so it takes samples. */
public final class BacklogMetrics {
  private static final long SAMPLE_MILLIS = 1_000;

  private volatile long bytesWaiting;
  private volatile long tablesParked;
  private volatile long tablesSkipped;

  private BacklogMetrics() {}

  /** Registers the gauges, which last as long as the operator. */
  @SuppressWarnings("FutureReturnValueIgnored") // Flink fails the task if a timer throws.
  public static void watch(AbstractStreamOperator<?> operator, Changefeed feed, Tables tables) {
    BacklogMetrics last = new BacklogMetrics();
    MetricGroup group = FeedGroup.of(operator.getMetricGroup(), feed);
    group.gauge("bytesWaiting", () -> last.bytesWaiting);
    group.gauge("tablesParked", () -> last.tablesParked);
    group.gauge("tablesSkipped", () -> last.tablesSkipped);
    operator
        .getProcessingTimeService()
        .scheduleWithFixedDelay(time -> last.sample(feed, tables), 0, SAMPLE_MILLIS);
  }

  private void sample(Changefeed feed, Tables tables) {
    bytesWaiting = tables.weight();
    tablesParked = tables.active().stream().filter(Backlog::isParked).count();
    tablesSkipped = tables.all().stream().filter(table -> isSkipped(feed, table)).count();
  }

  private static boolean isSkipped(Changefeed feed, Backlog backlog) {
    TrackedTable table = backlog.table();
    // Asking the filter about every table would take longer than all else here.
    return table != null
        && !table.schema().hasValidIndex()
        && table.rows(feed.config()) == RowVerdict.NO_VALID_INDEX;
  }
}
