package io.tidemark.split;

import static org.assertj.core.api.Assertions.assertThat;

import io.tidemark.catalog.Catalog;
import io.tidemark.config.ChangefeedConfig;
import io.tidemark.event.Row;
import io.tidemark.event.RowChange;
import io.tidemark.schema.TableName;
import io.tidemark.schema.TableSchema;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SortedRunsTest {
  private static final int KEYS = 200;
  private static final int PIECE = 7;

  @ParameterizedTest
  @CsvSource({"0, true", "1000, true", "10000, true", "1000000, false"})
  void anyNumberOfPassesGivesEachKeysLastState(long heapBytes, boolean merges, @TempDir Path temp) {
    SplitAndSort planner = planner();
    List<RowChange> changes = history(new Random(heapBytes));
    Writes expected = planner.splitAll(changes);
    AtomicInteger mergedPages = new AtomicInteger();

    try (SortedRuns runs = new SortedRuns(planner, temp)) {
      for (int from = 0; from < changes.size(); from += PIECE) {
        runs.add(changes.subList(from, Math.min(from + PIECE, changes.size())));
      }
      runs.narrow(heapBytes, mergedPages::incrementAndGet);

      assertThat(mergedPages.get() > 0).isEqualTo(merges);
      assertThat(texts(all(runs.deletes(), Writes::deletes), RowChange::oldRow))
          .isNotEmpty()
          .isEqualTo(texts(expected.deletes(), RowChange::oldRow));
      assertThat(texts(all(runs.inserts(), Writes::inserts), RowChange::newRow))
          .isNotEmpty()
          .isEqualTo(texts(expected.inserts(), RowChange::newRow));
    }
  }

  private static SplitAndSort planner() {
    ChangefeedConfig config = ChangefeedConfig.defaults();
    Catalog catalog = new Catalog(config);
    catalog.declare("d", "CREATE TABLE t (id INT PRIMARY KEY, v INT)");
    TableSchema schema = catalog.table(new TableName("d", "t")).orElseThrow().schema();
    return new SplitAndSort(schema, config.filter().rowFilter(schema));
  }

  private static List<RowChange> history(Random random) {
    Row[] rows = new Row[KEYS];
    List<RowChange> changes = new ArrayList<>();
    for (int ts = 1; ts <= 3_000; ts++) {
      int id = random.nextInt(KEYS);
      Row after = rows[id] != null && random.nextBoolean() ? null : Row.of("" + id, "" + ts);
      changes.add(RowChange.of(ts, rows[id], after));
      rows[id] = after;
    }
    return changes;
  }

  private static List<RowChange> all(SortedRuns.Pages pages, Function<Writes, List<RowChange>> of) {
    return Stream.generate(pages::next)
        .takeWhile(Objects::nonNull)
        .flatMap(page -> of.apply(page).stream())
        .toList();
  }

  private static List<String> texts(List<RowChange> changes, Function<RowChange, Row> image) {
    return changes.stream().map(image).map(Row::toString).toList();
  }
}
