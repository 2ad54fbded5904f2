package io.tidemark.sandbox;

import static org.assertj.core.api.Assertions.assertThat;

import io.tidemark.sandbox.log.Change;
import io.tidemark.sandbox.log.LogTable;
import io.tidemark.sandbox.run.Changefeed;
import io.tidemark.sandbox.run.ProcessRun;
import io.tidemark.sandbox.run.Run;
import io.tidemark.sandbox.server.KafkaBroker;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.apache.flink.util.IOUtils;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.AlterConfigOp.OpType;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.TransactionState;
import org.apache.kafka.common.config.ConfigResource;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** What becomes of a changefeed whose transactions Kafka does not commit. */
class KafkaTransactionTest extends ToKafka {
  private static final String IMPATIENT = "partition-num=1&transaction-timeout=4s";

  private static CommitGate gate;
  private static KafkaBroker broker;
  private static Admin admin;

  @BeforeAll
  static void startBroker() throws Exception {
    gate = new CommitGate();
    broker =
        new KafkaBroker(
            Map.of(
                "advertised.listeners",
                "PLAINTEXT://" + gate.address(),
                "transaction.abort.timed.out.transaction.cleanup.interval.ms",
                "200"));
    gate.forwardTo(broker.address());
    admin = Admin.create(Map.of("bootstrap.servers", gate.address()));
  }

  @AfterAll
  static void stopBroker() throws Exception {
    IOUtils.closeAll(admin, broker, gate);
  }

  @AfterEach
  void openGate() {
    gate.open();
  }

  @Override
  String brokers() {
    return gate.address();
  }

  @Test
  void oneThatExpiresAfterItsCheckpointStopsEveryRunUntilTheRemedy() throws IOException {
    LogTable t = table();
    Run run = startWith(t.insert(1, 1), toKafka(IMPATIENT));
    gate.shut();
    log.commit(t.insert(2, 2));
    log.resolve();
    run.await("the commit is held", gate::isHolding);
    run.await("Kafka aborts it", () -> has(TransactionState.COMPLETE_ABORT));
    gate.open();
    fails(run, "expired before its commit", "--start-ts");
    replayFails(toKafka(""), "expired before its commit");
    assertThat(rowEvents()).containsExactly("INSERT t 1|1");

    deleteState();
    replay(
        toKafka("")
            .with("--start-ts", topic.assertOrdered("canal-json"))
            .with("--schema", file("then.sql", t.createStatement())));
    assertThat(rowEvents()).containsExactly("INSERT t 1|1", "INSERT t 2|2");
  }

  @Test
  void oneThatExpiresBeforeItsCheckpointLosesNothing() {
    LogTable t = table();
    Run run = start(toKafka(IMPATIENT).withFlinkOption("execution.checkpointing.min-pause", "1h"));
    for (int key = 1; run.isAlive() && key < 1_000; key++) {
      log.commit(t.insert(key, key));
      log.resolve();
      LockSupport.parkNanos(Duration.ofMillis(100).toNanos());
    }
    fails(run, "expired before its checkpoint", "Nothing is lost");
    log.commit(t.insert(0, 0));
    replay(toKafka(""));
    List<String> rows = rowEvents();
    assertThat(rows)
        .isEqualTo(
            IntStream.rangeClosed(1, rows.size())
                .map(i -> i % rows.size())
                .mapToObj(key -> "INSERT t " + key + "|" + key)
                .toList());
  }

  @Test
  void oneThatAKillLeftOpenIsCommittedByTheNextRun() throws IOException {
    LogTable t = table();
    log.commit(t.insert(1, 1));
    log.resolve();
    gate.shut();
    Changefeed feed = toKafka("partition-num=1");
    ProcessRun run = startProcess(feed);
    run.await("the commit is held", gate::isHolding);
    run.kill();
    gate.discard();
    assertThat(topic.records()).isEmpty();

    replay(feed.with("--parallelism", 1));
    assertThat(topic.events())
        .containsExactly("CREATE DATABASE d", t.createStatement(), "INSERT t 1|1");
  }

  @Test
  void oneThatCannotBeAbortedAfterAFailureDoesNotPreventTheRestart() throws Exception {
    LogTable t = table();
    Run run = startWith(t.insert(1, 1), toKafka("partition-num=1"));
    gate.spoilAbort();
    // A compacted topic refuses canal-json's messages, which have no key.
    setCleanupPolicy("compact");
    run.await(
        "the abort is refused",
        () -> {
          log.resolve();
          return gate.hasSpoiled();
        });
    setCleanupPolicy("delete");
    log.commit(t.insert(2, 2));
    log.resolve();
    run.await("it writes again", () -> rowEvents().size() > 1);
    stop(run);
    assertThat(rowEvents()).containsExactly("INSERT t 1|1", "INSERT t 2|2");
  }

  @Test
  void aSecondCopyFencesTheFirstEvenWhileThatIsIdle() {
    LogTable t = table();
    Run first = startWith(t.insert(1, 1), toKafka("partition-num=1"));
    first.awaitCheckpoint();
    Run second = start(toKafka("partition-num=1").with("--state-dir", folder.resolve("other")));
    fails(first, "another copy", "--changefeed-id");
    log.commit(t.insert(2, 2));
    log.resolve();
    second.await("it writes", () -> rowEvents().contains("INSERT t 2|2"));
    assertThat(warnings(stop(second))).singleElement().asString().contains("may get changes twice");
  }

  @Test
  void aNamesakeWithAnotherTopicIsNoCopy() {
    LogTable t = table();
    Run first = startWith(t.insert(1, 1), toKafka("partition-num=1"));
    Changefeed namesake =
        toKafka("").sink(topic.uri() + "-other").with("--state-dir", folder.resolve("other"));
    assertThat(warnings(succeeds(start(namesake.bounded())))).isEmpty();
    log.commit(t.insert(2, 2));
    log.resolve();
    first.await("it writes on", () -> rowEvents().contains("INSERT t 2|2"));
    stop(first);
  }

  @Test
  void oneThatKafkaDoesNotKnowNeedsTheUsersWord() throws Exception {
    LogTable t = table();
    log.commit(t.insert(1, 1));
    replay(toKafka("").withFlinkOption("execution.checkpointing.interval", "5min"));
    // Other brokers know of it as little as the same ones would after a week.
    topic = new TopicReader(servers.kafka().address(), id);
    log.commit(t.insert(2, 2));
    replayFails(toKafka(""), "no longer knows", "tidemark.kafka.assume-committed=true");
    replay(toKafka("").withFlinkOption("tidemark.kafka.assume-committed", "true"));
    assertThat(rowEvents()).containsExactly("INSERT t 2|2");
  }

  private Run startWith(Change first, Changefeed feed) {
    log.commit(first);
    long resolved = log.resolve();
    Run run = start(feed);
    run.await(
        "the row is committed",
        () -> !rowEvents().isEmpty() && topic.assertOrdered("canal-json") == resolved);
    return run;
  }

  private void setCleanupPolicy(String policy) throws Exception {
    var change = new AlterConfigOp(new ConfigEntry("cleanup.policy", policy), OpType.SET);
    var ofTopic = new ConfigResource(ConfigResource.Type.TOPIC, id);
    admin.incrementalAlterConfigs(Map.of(ofTopic, List.of(change))).all().get();
  }

  private boolean has(TransactionState state) {
    return admin.listTransactions().all().toCompletionStage().toCompletableFuture().join().stream()
        .anyMatch(each -> each.transactionalId().contains(id) && each.state() == state);
  }
}
