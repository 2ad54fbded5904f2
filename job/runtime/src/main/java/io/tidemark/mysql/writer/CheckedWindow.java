package io.tidemark.mysql.writer;

import io.tidemark.config.ChangefeedConfig;
import io.tidemark.event.RowChange;
import io.tidemark.filter.RowFilter;
import io.tidemark.schema.TableSchema;
import io.tidemark.split.Identity;
import io.tidemark.split.Spill;
import io.tidemark.split.SplitAndSort;
import io.tidemark.split.Stretches;
import io.tidemark.split.Transactions;
import io.tidemark.table.Window;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Consumer;

/**
 * Takes a window to a {@link CheckedWriter} as net changes that keep their old images, on both
 * sides of thresholdTS: a REPLACE would hide the very rows that are looked for.
 */
record CheckedWindow(
    TableSchema schema,
    WindowWriter.Settings settings,
    CheckedWriter writer,
    Tally tally,
    Runnable keepAlive) {
  void write(Window window) throws SQLException {
    if (settings.fitsOnHeap(window)) {
      writeFromHeap(window);
      return;
    }
    long fromTs = window.fromTs();
    long weight = 0;
    for (Map.Entry<Long, Long> transaction : weigh(window).entrySet()) {
      long ts = transaction.getKey();
      if (weight + transaction.getValue() > settings.heapWeight()) {
        writeFromHeap(window.between(fromTs, ts - 1));
        fromTs = ts - 1;
        weight = 0;
      }
      if (transaction.getValue() > settings.heapWeight()) {
        writeFromBuckets(window.between(fromTs, ts), transaction.getValue());
        fromTs = ts;
      } else {
        weight += transaction.getValue();
      }
    }
    writeFromHeap(window.between(fromTs, window.toTs()));
  }

  private void writeFromHeap(Window window) throws SQLException {
    List<RowChange> delivered = new ArrayList<>();
    read(window, delivered::add);
    Identity identity = new Identity(schema);
    List<RowChange> changes = Transactions.withoutResends(delivered, identity);
    int resends = delivered.size() - changes.size();
    changes.removeIf(filter()::ignores);
    for (List<RowChange> net : Stretches.of(changes, identity)) {
      writer.write(1, page -> net);
    }
    count(changes, resends);
  }

  /** One transaction, which is its own net change. */
  private void writeFromBuckets(Window window, long weight) throws SQLException {
    int buckets = Math.toIntExact(2 * weight / settings.heapWeight() + 1);
    try (Spill spill =
        new Spill(new SplitAndSort(schema, filter()), settings.tempFolder(), buckets)) {
      read(window, spill::add);
      writer.write(buckets, bucket -> spill.plan(bucket).changes());
      for (int bucket = 0; bucket < buckets; bucket++) {
        SplitAndSort.Plan plan = spill.plan(bucket);
        count(plan.changes(), plan.resends());
        keepAlive.run();
      }
    }
  }

  /** Each transaction's share of the window's weight, by commit timestamp. */
  private NavigableMap<Long, Long> weigh(Window window) {
    NavigableMap<Long, Long> weights = new TreeMap<>();
    for (Window chunk : window.pieces(1)) {
      List<RowChange> changes = new ArrayList<>();
      read(chunk, changes::add);
      changes.forEach(
          each -> weights.merge(each.commitTs(), chunk.weight() / changes.size(), Long::sum));
    }
    return weights;
  }

  private void read(Window window, Consumer<RowChange> out) {
    ChangefeedConfig config = settings.config();
    for (Window piece : window.pieces(settings.heapWeight())) {
      piece.read(config, 0, Long.MAX_VALUE, out);
      keepAlive.run();
    }
  }

  private void count(List<RowChange> changes, int resends) {
    tally.add(new SplitAndSort.Plan(List.of(), changes, resends, 0));
  }

  private RowFilter filter() {
    return settings.config().filter().rowFilter(schema);
  }
}
