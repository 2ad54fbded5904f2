package io.tidemark.connector.cdc;

import static io.tidemark.sandbox.log.LogTable.row;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.tidemark.job.Failures;
import io.tidemark.sandbox.host.Wait;
import io.tidemark.sandbox.log.ChangeLog;
import io.tidemark.sandbox.log.LogTable;
import io.tidemark.sandbox.tidb.TidbCluster;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.apache.flink.cdc.common.event.TableId;
import org.apache.flink.cdc.common.schema.Schema;
import org.apache.flink.cdc.common.source.MetadataAccessor;
import org.apache.flink.cdc.common.types.DataTypes;
import org.apache.flink.core.execution.JobClient;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(300)
class PipelineTest {
  @TempDir Path folder;
  private ChangeLog log;
  private final Warehouse sink = new Warehouse();
  private final Map<String, String> options = new HashMap<>();
  private final Map<String, String> flink = new HashMap<>();

  @BeforeEach
  void open() throws IOException {
    Warehouse.current = sink;
    log = ChangeLog.inFiles(folder.resolve("log"), 3);
    log.createDatabase("shop");
    options.putAll(Map.of("source-uri", log.uri(), "bounded", "true"));
  }

  @AfterEach
  void close() throws IOException {
    log.close();
  }

  @Test
  void followsTheClusterItselfThroughAFailure() throws Exception {
    try (TidbCluster tidb = TidbCluster.start(1)) {
      tidb.execute("CREATE DATABASE shop", "CREATE TABLE shop.a (id INT PRIMARY KEY)");
      options.putAll(Map.of("source-uri", tidb.sourceUri(), "bounded", "false"));
      sink.poison.add("added");
      JobClient job = new Pipeline(options, flink).start(null);
      try {
        tidb.execute("INSERT INTO shop.a VALUES (1)");
        long written = tidb.sync();
        await(
            job,
            () -> tidb.tikv().serviceSafePoints().values().stream().anyMatch(ts -> ts > written));
        tidb.execute("ALTER TABLE shop.a ADD v TEXT", "INSERT INTO shop.a VALUES (2, 'added')");
        await(job, () -> sink.rows("shop.a").size() == 2);
      } finally {
        job.cancel().join();
      }
      assertThat(sink.failures).hasValue(1);
      assertThat(sink.rows("shop.a")).containsExactly("id=1 v=null", "id=2 v=added");
    }
  }

  @Test
  void followsTwoTablesThroughSchemaChangesAndFailures() throws Exception {
    LogTable a = log.create("shop.a", "id INT PRIMARY KEY, n INT, old INT");
    LogTable b = log.create("shop.b", "id INT PRIMARY KEY, v VARCHAR(9)");
    log.create("shop.excluded", "id INT PRIMARY KEY");
    log.commit(a.insert(1, 1, 0), a.insert(2, 2, 0), b.insert(1, "early"));
    log.commit(a.update(row(1, 1, 0), row(2, 1, 0)), a.update(row(2, 2, 0), row(3, 2, 0)));
    log.ddl("shop.a", "ALTER TABLE a ADD COLUMN note VARCHAR(9) DEFAULT 'none' AFTER id");
    a = LogTable.of("shop.a", "id INT PRIMARY KEY, note VARCHAR(9), n INT, old INT");
    log.commit(a.insert(4, "added", 4, 0));
    log.resolve();
    log.ddl("shop.a", "ALTER TABLE a RENAME COLUMN note TO remark");
    a = LogTable.of("shop.a", "id INT PRIMARY KEY, remark VARCHAR(9), n INT, old INT");
    log.ddl("shop.b", "TRUNCATE TABLE b");
    log.commit(b.insert(2, "late"));
    log.commit(a.insert(5, "renamed", 5, 0));
    log.ddl("shop.a", "ALTER TABLE a CHANGE n big BIGINT FIRST");
    a = LogTable.of("shop.a", "big BIGINT, id INT PRIMARY KEY, remark VARCHAR(9), old INT");
    log.commit(a.update(row(4, 4, "added", 0), row(1L << 40, 4, "retyped", 0)));
    log.ddl("shop.a", "ALTER TABLE a DROP COLUMN old");
    a = LogTable.of("shop.a", "big BIGINT, id INT PRIMARY KEY, remark VARCHAR(9)");
    log.commit(a.insert(6, 6, "dropped"));
    log.resolve();
    options.putAll(Map.of("bounded", "false", "tables", "shop.*, !shop.excluded"));
    // The DDL after each row waits for a checkpoint. Another table's would be under way at the
    // failure, which can stall Flink CDC 3.6 until its RPC timeout.
    sink.poison.addAll(List.of("renamed", "retyped"));

    JobClient job = new Pipeline(options, flink).start(null);
    try {
      await(job, () -> sink.rows("shop.a").size() == 5);
      assertThat(sink.rows("shop.b")).containsExactly("id=2 v=late");
      log.ddl("shop.b", "DROP TABLE b");
      log.commit(a.delete(6, 6, "dropped"));
      log.resolve();
      await(job, () -> sink.rows("shop.a").size() == 4);
    } finally {
      if (!job.getJobExecutionResult().isDone()) {
        job.cancel().join();
      }
    }
    assertThat(sink.failures).hasValue(2);
    assertThat(sink.rows("shop.a"))
        .containsExactly(
            "id=2 remark=none big=1",
            "id=3 remark=none big=2",
            "id=4 remark=retyped big=1099511627776",
            "id=5 remark=renamed big=5");
    assertThat(sink.changes.stream().filter(change -> change.startsWith("a ")))
        .containsExactly(
            "a CREATE_TABLE",
            "a ADD_COLUMN",
            "a RENAME_COLUMN",
            "a RENAME_COLUMN",
            "a ALTER_COLUMN_TYPE",
            "a DROP_COLUMN");
    // A replay may repeat a TRUNCATE, together with the rows after it.
    assertThat(sink.changes.stream().filter(change -> !change.startsWith("a ")).distinct())
        .containsExactly("b CREATE_TABLE", "b TRUNCATE_TABLE", "b DROP_TABLE");
  }

  @Test
  void aSchemaChangeThatOutlastsTheCheckpointIntervalSurvivesARestore() throws Exception {
    LogTable a = log.create("shop.a", "id INT PRIMARY KEY, n INT");
    LogTable b = log.create("shop.b", "id INT PRIMARY KEY");
    log.commit(a.insert(1, 1));
    log.ddl("shop.a", "ALTER TABLE a RENAME COLUMN n TO m, ADD v INT DEFAULT 7");
    log.commit(b.insert(1));
    log.ddl("shop.b", "TRUNCATE TABLE b");
    log.commit(LogTable.of("shop.a", "id INT PRIMARY KEY, m INT, v INT").insert(2, 2, 8));
    log.resolve();
    sink.slow.add("a RENAME_COLUMN");
    sink.poison.add("b TRUNCATE_TABLE");

    new Pipeline(options, flink).start(null).getJobExecutionResult().join();
    assertThat(sink.failures).hasValue(1);
    assertThat(sink.rows("shop.a")).containsExactly("id=1 m=1 v=7", "id=2 m=2 v=8");
  }

  @Test
  void aSchemaChangeThatFailsAtTheVeryStartIsMadeAgain() throws Exception {
    log.create("shop.a", "id INT PRIMARY KEY");
    log.ddl("shop.a", "ALTER TABLE a ADD v INT");
    log.commit(LogTable.of("shop.a", "id INT PRIMARY KEY, v INT").insert(1, 2));
    log.resolve();
    // No checkpoint comes before the log is read.
    flink.put("execution.checkpointing.min-pause", "2 s");
    sink.poison.add("a ADD_COLUMN");

    new Pipeline(options, flink).start(null).getJobExecutionResult().join();
    assertThat(sink.failures).hasValue(1);
    assertThat(sink.rows("shop.a")).containsExactly("id=1 v=2");
  }

  @Test
  void aClusterWithoutChainingIsRefused() {
    flink.put("pipeline.operator-chaining.enabled", "false");
    assertThatThrownBy(() -> new Pipeline(options, flink))
        .hasMessageContaining("pipeline.operator-chaining.enabled");
  }

  @Test
  void carriesEveryKindOfValueAndTheCommitTimestampThroughATransform() throws Exception {
    LogTable t =
        LogTable.of(
            "shop.t",
            "id BIGINT UNSIGNED PRIMARY KEY, v INT AS (1) VIRTUAL, f BIT, m DECIMAL(5,2), d DATE, h"
                + " TIME(3), dt DATETIME(6), ts TIMESTAMP, e ENUM('x','y'), b BLOB");
    options.put(
        "schema", Files.writeString(folder.resolve("schema.sql"), t.createStatement()).toString());
    long ts =
        log.commit(
            t.insert(
                "18446744073709551615",
                1,
                "-1.50",
                "1969-12-31",
                "01:02:03.400",
                "2024-01-02 03:04:05.000006",
                "2024-01-02 03:04:05",
                2,
                new byte[] {0, -1}));
    log.resolve();

    new Pipeline(options, flink).start("*, commit_ts AS tso").getJobExecutionResult().join();
    assertThat(sink.rows("shop.t"))
        .containsExactly(
            "id=18446744073709551615 f=true m=-1.50 d=1969-12-31 h=01:02:03.400"
                + " dt=2024-01-02T03:04:05.000006 ts=2024-01-02T03:04:05 e=y b=[0, -1] tso="
                + ts);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "RENAME TABLE t TO u                              | it moves the rows of `shop`.`t`",
        "ALTER TABLE t RENAME COLUMN id TO k              | it changes the key",
        "ALTER TABLE t ADD c BIT(8) DEFAULT 0x01          | what existing rows get in column `c`",
        "DROP TABLE t;CREATE TABLE t (id INT PRIMARY KEY) | for the second time"
      })
  void whatFlinkCdcCannotExpressStopsThePipeline(String statements, String problem) {
    log.create("shop.t", "id INT PRIMARY KEY");
    Stream.of(statements.split(";")).forEach(sql -> log.ddl("shop.t", sql));
    log.resolve();
    assertThat(fault()).contains(problem, "filter.ignore-txn-start-ts");
  }

  @Test
  void afterTheRemedyItResumesWithAnotherParallelism() throws Exception {
    LogTable t =
        log.create("shop.t", "id INT PRIMARY KEY, d DATE", "PARTITION BY HASH (id) PARTITIONS 2");
    log.commit(t.insert(1, "0000-00-00"));
    long ts = log.ddl("shop.t", "ALTER TABLE t TRUNCATE PARTITION p0");
    log.commit(t.insert(3, "2024-01-01"));
    log.resolve();
    Warehouse.current = new Warehouse();
    assertThat(fault()).contains("column `d`", "times-as-text");

    Warehouse.current = sink;
    options.put("times-as-text", "true");
    Path checkpoints = folder.resolve("checkpoints");
    flink.put("execution.checkpointing.dir", checkpoints.toUri().toString());
    flink.put(
        "execution.checkpointing.externalized-checkpoint-retention", "RETAIN_ON_CANCELLATION");
    assertThat(fault()).contains("it removes a partition's rows", "add " + ts);
    assertThat(sink.rows("shop.t")).containsExactly("id=1 d=0000-00-00");

    try (Stream<Path> files = Files.walk(checkpoints)) {
      Path last = files.filter(file -> file.endsWith("_metadata")).findFirst().orElseThrow();
      flink.putAll(
          Map.of("execution.state-recovery.path", last.toString(), "parallelism.default", "3"));
    }
    String skip = "[filter]\nignore-txn-start-ts = [" + ts + "]";
    options.put("config", Files.writeString(folder.resolve("feed.toml"), skip).toString());
    sink.poison.add("0000-00-00");
    new Pipeline(options, flink).start(null).getJobExecutionResult().join();
    assertThat(sink.rows("shop.t")).containsExactly("id=1 d=0000-00-00", "id=3 d=2024-01-01");
    assertThat(sink.failures).as("rows written again").hasValue(0);
  }

  @Test
  void theMetadataIsThatAtTheEndOfTheLog() {
    log.create("shop.a", "id INT PRIMARY KEY");
    log.create("shop.gone", "id INT PRIMARY KEY");
    log.create("shop.keyless", "id INT");
    log.ddl("shop.gone", "DROP TABLE gone");
    log.ddl("shop.a", "ALTER TABLE a ADD v VARCHAR(3)");
    log.resolve();
    options.put("bounded", "false");

    MetadataAccessor metadata = new Pipeline(options, flink).source().getMetadataAccessor();
    assertThat(metadata.listSchemas(null)).containsExactly("shop");
    assertThat(metadata.listTables(null, "shop")).containsExactly(TableId.parse("shop.a"));
    assertThat(metadata.getTableSchema(TableId.parse("shop.a")))
        .isEqualTo(
            Schema.newBuilder()
                .physicalColumn("id", DataTypes.INT().notNull())
                .physicalColumn("v", DataTypes.VARCHAR(3))
                .primaryKey("id")
                .build());
  }

  @Test
  void flinkCdcsOwnPatternIsRefusedInsteadOfMatchingNothing() {
    options.put("tables", "shop.\\.*");
    assertThatThrownBy(() -> new Pipeline(options, flink))
        .hasMessageContaining("TiCDC's filter rules");
  }

  private String fault() {
    Throwable error =
        catchThrowable(
            () -> new Pipeline(options, flink).start(null).getJobExecutionResult().join());
    assertThat(error).isNotNull();
    return Failures.faultOf(error).orElseThrow(() -> new AssertionError(error)).getMessage();
  }

  private static void await(JobClient job, BooleanSupplier condition) {
    Wait.until(
        "the sink has caught up",
        () -> job.getJobExecutionResult().getNow(null) != null || condition.getAsBoolean());
  }
}
