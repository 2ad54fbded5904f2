package io.tidemark.mysql.writer;

import io.tidemark.catalog.TrackedTable;
import io.tidemark.config.ChangefeedConfig;
import io.tidemark.event.RowChange;
import io.tidemark.filter.RowFilter;
import io.tidemark.mysql.Session;
import io.tidemark.schema.TableSchema;
import io.tidemark.split.SortedRuns;
import io.tidemark.split.Spill;
import io.tidemark.split.SplitAndSort;
import io.tidemark.split.Writes;
import io.tidemark.table.Window;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Plans and writes windows inside one transaction: from the heap if they fit, else from disk. */
final class WindowWriter {
  private final Session session;
  private final Settings settings;
  private final long thresholdTs;
  private final int maxRows;
  private final Tally tally = new Tally();

  /**
   * What is the same for all of a connection's transactions.
   *
   * @param heapWeight a window of up to twice this is planned on the heap
   */
  record Settings(
      ChangefeedConfig config,
      boolean safeMode,
      long heapWeight,
      Path tempFolder,
      Referee referee) {
    boolean fitsOnHeap(Window window) {
      return window.weight() <= 2 * heapWeight;
    }
  }

  WindowWriter(Session session, Settings settings, long thresholdTs, int maxRows) {
    this.session = session;
    this.settings = settings;
    this.thresholdTs = thresholdTs;
    this.maxRows = maxRows;
  }

  Tally tally() {
    return tally;
  }

  void write(Window window) throws SQLException {
    TrackedTable table = window.table();
    if (table == null) {
      // Reading rejects the first row, if there is one.
      read(window, change -> {});
      return;
    }
    TableSchema schema = table.schema();
    if (settings.config().detectsConflicts()) {
      Referee.Hearing hearing = settings.referee().open(session, schema.name(), tally);
      CheckedWriter checked =
          new CheckedWriter(session, schema, maxRows, settings.safeMode(), hearing);
      new CheckedWindow(schema, settings, checked, tally, session::keepAlive).write(window);
      return;
    }
    RowFilter filter = settings.config().filter().rowFilter(schema);
    SplitAndSort planner = new SplitAndSort(schema, filter);
    // Where rows are filtered, or may overlap a dump, the two sides differ by design.
    RowWriter writer =
        new RowWriter(session, schema, maxRows, settings.safeMode() || filter.mayIgnore());
    if (settings.fitsOnHeap(window)) {
      writeFromHeap(window, planner, writer);
    } else if (schema.hasValidIndex()) {
      writeFromRuns(window, planner, writer);
    } else {
      writeFromBuckets(window, planner, writer);
    }
    writer.flush();
  }

  private void writeFromHeap(Window window, SplitAndSort planner, RowWriter writer)
      throws SQLException {
    List<RowChange> changes = new ArrayList<>();
    read(window, changes::add);
    SplitAndSort.Plan plan = planner.plan(changes, thresholdTs);
    for (Writes step : plan.steps()) {
      writer.write(step);
    }
    tally.add(plan);
  }

  private void writeFromRuns(Window window, SplitAndSort planner, RowWriter writer)
      throws SQLException {
    try (SortedRuns runs = new SortedRuns(planner, settings.tempFolder())) {
      List<RowChange> changes = new ArrayList<>();
      for (Window piece : window.pieces(settings.heapWeight())) {
        read(piece, changes::add);
        tally.add(runs.add(changes));
        changes.clear();
        session.keepAlive();
      }
      runs.narrow(2 * settings.heapWeight(), session::keepAlive);
      for (SortedRuns.Pages pages : List.of(runs.deletes(), runs.inserts())) {
        for (Writes page = pages.next(); page != null; page = pages.next()) {
          writer.write(page);
          session.keepAlive();
        }
      }
    }
  }

  private void writeFromBuckets(Window window, SplitAndSort planner, RowWriter writer)
      throws SQLException {
    // An UPDATE may go to two buckets, and a bucket is read whole.
    int buckets = Math.toIntExact(2 * window.weight() / settings.heapWeight() + 1);
    try (Spill spill = new Spill(planner, settings.tempFolder(), buckets)) {
      for (Window piece : window.pieces(settings.heapWeight())) {
        read(piece, spill::add);
        session.keepAlive();
      }
      for (int bucket = 0; bucket < buckets; bucket++) {
        writer.delete(spill.plan(bucket).steps().get(0));
        session.keepAlive();
      }
      for (int bucket = 0; bucket < buckets; bucket++) {
        SplitAndSort.Plan plan = spill.plan(bucket);
        writer.insert(plan.steps().get(0));
        tally.add(plan);
        session.keepAlive();
      }
    }
  }

  private void read(Window window, Consumer<RowChange> out) {
    window.read(settings.config(), 0, Long.MAX_VALUE, out);
  }
}
