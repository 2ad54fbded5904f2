package io.tidemark.sandbox;

import static io.tidemark.sandbox.log.LogTable.row;
import static org.assertj.core.api.Assertions.assertThat;

import io.tidemark.config.ChangefeedConfig;
import io.tidemark.config.SourceUri;
import io.tidemark.sandbox.log.CanalJson;
import io.tidemark.sandbox.log.LogTable;
import io.tidemark.sandbox.run.Changefeed;
import io.tidemark.sandbox.run.Run;
import io.tidemark.sandbox.server.Engine;
import io.tidemark.sandbox.server.KafkaBroker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.api.common.JobID;
import org.apache.flink.client.program.rest.RestClusterClient;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.RestOptions;
import org.apache.flink.core.execution.SavepointFormatType;
import org.apache.flink.util.FileUtils;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Resumes from savepoints and a ledger that earlier builds wrote, so a failure here is a broken
 * upgrade. No set is ever changed; {@code .ci/add-stored-state} adds one.
 */
class StoredStateTest extends EndToEnd {
  private static final Path STORED = Path.of("src/test/stored-state").toAbsolutePath();
  private static final String LOG = "log";
  private static final String MYSQL_SAVEPOINT = "mysql-savepoint";
  private static final String KAFKA_SAVEPOINT = "kafka-savepoint";
  private static final String LEDGER = "ledger.sql";
  private static final String ALTER = "ALTER TABLE keyless ADD COLUMN w INT DEFAULT 7";

  @Override
  Engine engine() {
    return Engine.MARIADB;
  }

  static IntStream sets() throws IOException {
    try (Stream<Path> stored = Files.list(STORED)) {
      return IntStream.rangeClosed(1, (int) stored.count() + (Boolean.getBoolean("store") ? 1 : 0));
    }
  }

  @ParameterizedTest
  @MethodSource("sets")
  void storedSavepointsAndAStoredLedgerResume(int number) throws Exception {
    Path set = STORED.resolve(Integer.toString(number));
    if (Boolean.getBoolean("store") && Files.notExists(set)) {
      store(set);
      servers.emptyDatabase(engine());
    }
    db.execute(Files.readAllLines(set.resolve(LEDGER)).toArray(String[]::new));
    SourceUri source =
        SourceUri.parse(
            set.resolve(LOG).toUri().toString(), ChangefeedConfig.defaults(), environment);
    db.rows("UPDATE tidemark.changefeed SET source = ?", source.identity());

    resume(feed(FORCE_REPLICATE), set, MYSQL_SAVEPOINT);
    assertRows("d.keyless", "before|7", "before|7", "state|7", "ahead|8", "after|9");
    assertRows("d.old", "1|state", "2|after");

    // This broker has never seen the savepoint's transactions.
    KafkaBroker broker = own(new KafkaBroker(Map.of()));
    resume(
        toKafka(broker).withFlinkOption("tidemark.kafka.assume-committed", "true"),
        set,
        KAFKA_SAVEPOINT);
    assertThat(new TopicReader(broker.address(), "stored").events())
        .containsExactlyInAnyOrder(
            "INSERT keyless state",
            ALTER,
            "INSERT keyless ahead|8",
            "INSERT keyless after|9",
            "UPDATE old 1|state",
            "INSERT old 2|after");
  }

  private void resume(Changefeed feed, Path set, String savepoint) {
    succeeds(
        start(
            feed.source(set.resolve(LOG).toUri().toString())
                .bounded()
                .withFlinkOption("tidemark.source-moved", "true")
                .withFlinkOption(
                    "execution.state-recovery.path", "file://" + set.resolve(savepoint))));
  }

  private Changefeed toKafka(KafkaBroker broker) throws IOException {
    return feed(FORCE_REPLICATE)
        .with("--changefeed-id", "stored")
        .with("--state-dir", folder.resolve("kafka-state"))
        .sink(broker.uri("stored"));
  }

  /** The savepoints hold waiting rows and a waiting DDL. The ledger is a little ahead of them. */
  private void store(Path set) throws Exception {
    LogTable old = LogTable.of("d.old", "id INT PRIMARY KEY, v VARCHAR(9)");
    db.execute("CREATE DATABASE d", old.createStatement());
    LogTable keyless = log.create("d.keyless", "v VARCHAR(9)");
    LogTable wider = keyless.plus("w INT");
    log.commit(keyless.insert("before"), keyless.insert("before"), old.insert(1, "before"));
    log.resolve();
    log.commit(keyless.insert("state"));
    log.ddl("d.keyless", ALTER);
    log.commit(wider.insert("ahead", 8));
    long aheadTs = log.nextTs();
    log.commit(old.update(row(1, "before"), row(1, "state")));
    log.flush();

    try (KafkaBroker other = new KafkaBroker(Map.of())) {
      Run run = start(toKafka(other).with("--schema", server.uri()));
      run.await("it runs", () -> run.err().contains("3 rows"));
      takeSavepoint(run, set.resolve(KAFKA_SAVEPOINT));
      stop(run);
    }

    Run run = start(feed(FORCE_REPLICATE));
    awaitRows(run, "d.keyless", "before", "before");
    takeSavepoint(run, set.resolve(MYSQL_SAVEPOINT));
    log.append(0, CanalJson.watermark(aheadTs));
    log.append(1, CanalJson.watermark(aheadTs));
    log.flush();
    awaitRows(run, "d.keyless", "before|7", "before|7", "state|7", "ahead|8");
    stop(run);
    storeLedger(set.resolve(LEDGER));

    log.commit(wider.insert("after", 9), old.insert(2, "after"));
    log.resolve();
    storeLog(set.resolve(LOG));
  }

  private void takeSavepoint(Run run, Path target) throws Exception {
    run.awaitCheckpoint();
    Configuration address = new Configuration();
    address.set(RestOptions.ADDRESS, run.webUi().address().getHost());
    address.set(RestOptions.PORT, run.webUi().address().getPort());
    JobID job = JobID.fromHexString(run.webUi().job("").path("jid").asText());
    try (RestClusterClient<String> client = new RestClusterClient<>(address, "local")) {
      String taken =
          client.triggerSavepoint(job, "file://" + folder, SavepointFormatType.CANONICAL).get();
      FileUtils.copy(
          new org.apache.flink.core.fs.Path(taken),
          new org.apache.flink.core.fs.Path(target.toUri()),
          false);
    }
  }

  private void storeLedger(Path target) throws IOException {
    db.execute("UPDATE tidemark.changefeed SET source = '', owner = ''");
    List<String> lines = new ArrayList<>(SqlDump.of(db, "tidemark"));
    lines.addAll(SqlDump.of(db, "d"));
    Files.write(target, lines);
  }

  /** With a word changed, so that a job which reads these lines again gives itself away. */
  private void storeLog(Path target) throws IOException {
    Files.createDirectories(target);
    try (Stream<Path> partitions = Files.list(folder.resolve("log"))) {
      for (Path partition : partitions.toList()) {
        String lines = Files.readString(partition).replace("\"state\"", "\"again\"");
        Files.writeString(target.resolve(partition.getFileName()), lines);
      }
    }
  }
}
