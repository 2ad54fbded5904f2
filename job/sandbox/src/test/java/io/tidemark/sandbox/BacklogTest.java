package io.tidemark.sandbox;

import static io.tidemark.sandbox.log.LogTable.row;
import static org.assertj.core.api.Assertions.assertThat;

import io.tidemark.sandbox.log.LogTable;
import io.tidemark.sandbox.proxy.MySqlProxy;
import io.tidemark.sandbox.proxy.Trap;
import io.tidemark.sandbox.proxy.Trap.Moment;
import io.tidemark.sandbox.run.Changefeed;
import io.tidemark.sandbox.run.ProcessRun;
import io.tidemark.sandbox.run.Run;
import io.tidemark.sandbox.server.DatabaseServer;
import io.tidemark.sandbox.server.Engine;
import io.tidemark.sandbox.server.Sql;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Backlogs that are too heavy for the heap, or spread over many tables. */
class BacklogTest extends EndToEnd {
  private static final int ROWS = 60_000;
  private static final String DEFINITION = "id INT PRIMARY KEY, u INT NOT NULL UNIQUE, pad TEXT";
  private static final String WRONG_ROWS = "SELECT COUNT(*), SUM(u <> id OR id < 2) FROM d.t";

  @Override
  Engine engine() {
    return mysqlIfAvailable();
  }

  @Test
  void aKeyChainThroughAWholeTableIsSortedOnDisk() {
    logChain(ROWS, 200);

    replay(feed());

    assertRows(WRONG_ROWS, ROWS + "|0");
  }

  @Test
  void aJobKilledWhileItWritesASortedBacklogResumesFromItsCheckpoint() throws IOException {
    logChain(ROWS, 200);
    log.resolve();
    MySqlProxy proxy = proxy();
    Trap lastRow = proxy.hold(Moment.AFTER, statement("REPLACE.*\\(" + ROWS + ","));
    ProcessRun killed = startProcess(feed().sink(proxy.uri()));
    killed.await("the last rows are written", lastRow::isSprung);
    killed.awaitCheckpoint();
    killed.kill();
    lastRow.release();
    assertRows("SELECT COUNT(*) FROM d.t", "0");

    assertThat(replay(feed()).err()).contains("Resuming from");

    assertRows(WRONG_ROWS, ROWS + "|0");
  }

  @Test
  void aSmallWindowCutsBetweenTransactionsOnly() {
    logChain(ROWS, 200);

    replay(feed().sink(server.uri() + "?max-window-mb=1"));

    assertRows(WRONG_ROWS, ROWS + "|0");
  }

  @Test
  void aBacklogThatOutgrowsTheBinaryLogsCacheIsWrittenInParts() throws IOException {
    log.createDatabase("d");
    LogTable t = log.create("d.t", DEFINITION);
    String pad = "x".repeat(2_000);
    IntStream.rangeClosed(2, 1_501).forEach(id -> log.commit(t.insert(id, id, pad)));
    try (DatabaseServer logged =
            new DatabaseServer(
                Engine.MARIADB,
                "--log-bin=binlog",
                "--binlog-format=ROW",
                "--max-binlog-cache-size=2M");
        Sql sql = logged.connect()) {
      replay(feed().sink(logged.uri()));
      assertThat(sql.rows(WRONG_ROWS)).containsExactly("1500|0");

      log.commit(IntStream.range(2_000, 3_500).mapToObj(id -> t.insert(id, id, pad)).toList());
      replayFails(feed().sink(logged.uri()), "Raise the server's max_binlog_cache_size");
      sql.execute("SET GLOBAL max_binlog_cache_size = 8 << 20");
      replay(feed().sink(logged.uri()));
      assertThat(sql.rows(WRONG_ROWS)).containsExactly("3000|0");
    }
  }

  @Test
  void aTransactionTooLargeForTheHeapIsStillCheckedForConflicts() throws IOException {
    logChain(1_500, 10_000);
    log.commit(LogTable.of("d.t", DEFINITION).delete(2, 2, "other"));
    replay(feed("on-conflict = 'keep'").sink(server.uri() + "?max-window-mb=1000"));
    assertRows(WRONG_ROWS, "1500|0");
    assertRows("SELECT kind FROM tidemark.conflict", "changed");
  }

  @Test
  void theStateShrinksOnceABacklogIsApplied() throws IOException {
    log.createDatabase("d");
    LogTable t = log.create("d.t", DEFINITION.replace("TEXT", "MEDIUMTEXT"));
    log.resolve();
    String pad = "x".repeat(1 << 20);
    for (int i = 0; i < 40; i++) {
      log.commit(t.insert(1, 1, pad));
      log.commit(t.delete(1, 1, pad));
    }
    log.commit(t.insert(2, 2, ""));
    log.flush();
    // Each checkpoint adds a file, and enough of them would start a compaction anyway.
    Changefeed feed = feed().withFlinkOption("execution.checkpointing.interval", "1 h");
    succeeds(start(feed.bounded()));
    assertThat(stateBytes()).as("the rows wait for a watermark").isGreaterThan(80 << 20);

    replay(feed);

    assertRows("d.t", "2|2|");
    assertThat(stateBytes()).isLessThan(8 << 20);
  }

  @Test
  void aTableGoesOnBehindMoreParkedOnesThanOnePollAsksAbout() throws IOException {
    MySqlProxy proxy = proxy();
    proxy.hold(Moment.BEFORE, statement("CREATE DATABASE.*stuck"));
    log.createDatabase("d");
    log.createDatabase("stuck");
    IntStream.range(0, 250).forEach(i -> log.create("stuck.t" + i, ID_AND_VALUE));
    log.commit(log.create("d.last", ID_AND_VALUE).insert(1, 1));
    log.resolve();

    Run run = start(feed().sink(proxy.uri()).with("--parallelism", 1));

    awaitRows(run, "d.last", "1|1");
    assertRows("SHOW DATABASES LIKE 'stuck'");
  }

  private long stateBytes() throws IOException {
    try (Stream<Path> files = Files.walk(folder.resolve("state"))) {
      return files.mapToLong(file -> file.toFile().length()).sum();
    }
  }

  /** Each row takes both keys of the next, in one transaction. */
  private void logChain(int rows, int padding) {
    log.createDatabase("d");
    LogTable t = log.create("d.t", DEFINITION);
    String pad = "x".repeat(padding);
    IntStream.rangeClosed(1, rows).forEach(id -> log.commit(t.insert(id, id, pad)));
    log.commit(
        IntStream.rangeClosed(1, rows)
            .mapToObj(id -> t.update(row(id, id, pad), row(id + 1, id + 1, pad)))
            .toList());
  }
}
