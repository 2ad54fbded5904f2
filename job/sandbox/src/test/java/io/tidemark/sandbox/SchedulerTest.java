package io.tidemark.sandbox;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.tidemark.sandbox.host.Wait;
import io.tidemark.sandbox.log.LogTable;
import io.tidemark.sandbox.proxy.MySqlProxy;
import io.tidemark.sandbox.proxy.Trap;
import io.tidemark.sandbox.proxy.Trap.Moment;
import io.tidemark.sandbox.run.Run;
import io.tidemark.sandbox.server.Engine;
import io.tidemark.sandbox.server.Sql;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;

class SchedulerTest extends OnEachEngine {
  @Test
  void physicalDdlsRunTogetherButWaitForTheirTableAndHoldUpItsDatabase() throws IOException {
    MySqlProxy proxy = proxy();
    Run run = startLive(feed().sink(proxy.uri()));
    Trap indexA = proxy.hold(Moment.BEFORE, statement("ALTER.*by_a"));
    Trap indexB = proxy.hold(Moment.BEFORE, statement("ALTER.*by_b"));
    log.createDatabase("doomed");
    log.create("d.a", ID_AND_VALUE);
    log.create("doomed.b", ID_AND_VALUE);
    log.ddl("d.a", "ALTER TABLE a ADD INDEX by_a (v)");
    log.ddl("doomed.b", "ALTER TABLE b ADD INDEX by_b (v)");
    log.ddl("d.a", "ALTER TABLE a ADD COLUMN w INT");
    log.ddl("doomed", "DROP DATABASE doomed");
    log.createDatabase("doomed");
    log.commit(log.create("doomed.c", ID_AND_VALUE).insert(1, 1));
    log.commit(log.create("d.unrelated", ID_AND_VALUE).insert(1, 1));
    log.resolve();

    run.await("both indexes are sent", () -> indexA.isSprung() && indexB.isSprung());
    awaitRows(run, "d.unrelated", "1|1");
    assertThat(ddlState("ADD COLUMN")).isEqualTo("queueing");
    assertThat(ddlState("DROP DATABASE")).isEqualTo("queueing");
    assertRows("SHOW TABLES FROM doomed", "b");

    indexA.release();
    awaitDdlState(run, "ADD COLUMN", "done");
    assertThat(ddlState("DROP DATABASE")).isEqualTo("queueing");
    indexB.release();
    awaitRows(run, "doomed.c", "1|1");
    assertRows("SHOW TABLES FROM doomed", "c");
  }

  @Test
  void aDdlThatMeetsAForeignKeyWaitsForTheEarlierJobThatDropsIt() throws IOException {
    MySqlProxy proxy = proxy();
    Trap drop = proxy.hold(Moment.BEFORE, statement("ALTER.*DROP FOREIGN KEY"));
    String child = ID_AND_VALUE + ", CONSTRAINT fk FOREIGN KEY (v) REFERENCES ";
    log.createDatabase("d");
    log.create("d.parent", ID_AND_VALUE + " UNIQUE");
    log.create("d.other", ID_AND_VALUE);
    log.create("d.child", child + "parent (v)");
    // A physical job, so that it holds up no logical one.
    log.ddl("d.child", "ALTER TABLE child DROP FOREIGN KEY fk, ADD INDEX (id, v)");
    log.resolve();
    Run run = start(feed().sink(proxy.uri()));
    run.await("the foreign key's drop is sent", drop::isSprung);

    log.ddl("d.parent", "ALTER TABLE parent DROP COLUMN v");
    log.commit(log.create("d.heir", child + "other (id)").insert(1, 1));
    log.resolve();
    // The new table is tied to the child by nothing but a name, so only the server can object.
    run.await("the name is refused", () -> ddlJob("heir").path("note").asText().contains("error"));
    String obstacle = engine == Engine.MYSQL ? "earlier job on `d`.`child`" : "error";
    run.await(
        "the parent waits", () -> ddlJob("DROP COLUMN").path("note").asText().contains(obstacle));
    drop.release();

    awaitRows(run, indexesOf("d.parent"), "PRIMARY");
    awaitRows(run, "d.heir", "1|1");
  }

  @Test
  void aForeignKeysNameIsNotTakenAheadOfAnEarlierJobThatNeedsIt() throws IOException {
    MySqlProxy proxy = proxy();
    Trap slow = proxy.hold(Moment.BEFORE, statement("ALTER.*ADD INDEX"));
    String key = "CONSTRAINT fk FOREIGN KEY (v) REFERENCES ";
    log.createDatabase("d");
    for (String table : List.of("parent", "child", "other")) {
      log.create("d." + table, ID_AND_VALUE);
    }
    log.ddl("d.child", "ALTER TABLE child ADD INDEX (id, v)");
    log.ddl("d.child", "ALTER TABLE child ADD " + key + "parent (id)");
    log.ddl("d.child", "ALTER TABLE child DROP FOREIGN KEY fk");
    log.commit(log.create("d.heir", ID_AND_VALUE + ", " + key + "other (id)").insert(1, 1));
    log.commit(log.create("d.last", ID_AND_VALUE).insert(2, 2));
    log.resolve();

    Run run = start(feed().sink(proxy.uri()).bounded());
    run.await("the index is sent", slow::isSprung);
    awaitRows(run, "d.last", "2|2");
    assertThat(ddlJob("heir").path("state").asText()).isEqualTo("queueing");
    slow.release();

    succeeds(run);
    assertRows("d.heir", "1|1");
  }

  @Test
  void logicalDdlsRunOneAfterAnother() throws IOException {
    MySqlProxy proxy = proxy();
    AtomicInteger running = new AtomicInteger();
    AtomicInteger most = new AtomicInteger();
    proxy.rewrite(
        (database, sql) -> {
          if (sql.matches("(?s)" + statement("CREATE TABLE `d`.*"))) {
            most.accumulateAndGet(running.incrementAndGet(), Math::max);
            LockSupport.parkNanos(Duration.ofMillis(100).toNanos());
            running.decrementAndGet();
          }
          return sql;
        });
    log.createDatabase("d");
    List.of("d.a", "d.b", "d.c", "d.e").forEach(table -> log.create(table, ID_AND_VALUE));

    replay(feed().sink(proxy.uri()));

    assertThat(most).hasValue(1);
    assertRows("SHOW TABLES FROM d", "a", "b", "c", "e");
  }

  @Test
  void aConnectionLostAroundADdlRunsItOnce() throws IOException {
    MySqlProxy proxy = proxy();
    List<Trap> traps = new ArrayList<>();
    List<Runnable> checks = new ArrayList<>();
    log.createDatabase("d");
    for (Moment moment : List.of(Moment.BEFORE, Moment.AFTER)) {
      for (UnrepeatableDdl ddl : UnrepeatableDdl.values()) {
        String name = "t" + traps.size();
        ddl.log(log, name);
        traps.add(proxy.cut(moment, ddl.pattern(name)));
        checks.add(() -> ddl.assertRanOnce(this, name));
      }
    }

    replay(feed().sink(proxy.uri()));

    assertThat(traps).allMatch(Trap::isSprung);
    checks.forEach(Runnable::run);
  }

  @Test
  void anIndexThatOutlastsTheReadTimeoutIsAddedOnce() throws InterruptedException {
    Run run = startLive(feed().sink(server.uri() + "?read-timeout=1s"));
    Sql reader = lockMetadata("d.started");
    log.ddl("d.started", "ALTER TABLE started ADD INDEX (v)");
    log.resolve();
    run.await("the ALTER is blocked", () -> !blockedAlters().isEmpty());

    Thread.sleep(2_500);
    reader.execute("COMMIT");

    awaitDdlState(run, "ADD INDEX", "done");
    stop(run);
    assertRows(indexesOf("d.started"), "PRIMARY", "v");
  }

  @Test
  void theDdlCommandsShowAndCancelAJob() {
    Run run = startLive(feed());
    Sql reader = lockMetadata("d.started");
    long ts = log.ddl("d.started", "ALTER TABLE started ADD INDEX by_v (v)");
    log.resolve();
    run.await("the ALTER is blocked", () -> !blockedAlters().isEmpty());

    JsonNode job = ddlJob("by_v");
    String id = job.path("id").asText();
    assertThat(job.path("changefeed").asText()).isEqualTo("test");
    assertThat(job.path("commitTs").asLong()).isEqualTo(ts);
    assertThat(job.path("state").asText()).isEqualTo("running");
    JsonNode owner = jsonLines(succeeds(ddl("show", "--json"))).get(0);
    assertThat(owner.path("alive").asBoolean()).isTrue();
    assertThat(owner.path("runningJobs").asText()).isEqualTo(id);
    assertThat(succeeds(ddl("queries", id)).out())
        .contains("ADD INDEX by_v")
        .doesNotContain("CREATE");
    assertThat(ddl("cancel", ddlJob("CREATE DATABASE").path("id").asText()).toString())
        .contains("not found");

    succeeds(ddl("cancel", id));
    Wait.until("the ALTER is gone", () -> blockedAlters().isEmpty());
    reader.execute("COMMIT");
    Wait.until("the job is cancelled", () -> ddlState("by_v").equals("cancelled"));
    assertRows(indexesOf("d.started"), "PRIMARY");
  }

  private Run ddl(String... words) {
    List<String> arguments = new ArrayList<>(List.of("ddl"));
    arguments.addAll(List.of(words));
    arguments.addAll(List.of("--sink-uri", server.uri()));
    return command(arguments.toArray());
  }

  @Test
  void aSecondCopyFencesTheFirstAndTakesOverItsJob() throws IOException {
    MySqlProxy proxy = proxy();
    Run first = startLive(feed(FORCE_REPLICATE).sink(proxy.uri()));
    Trap held = proxy.hold(Moment.BEFORE, statement("ALTER"));
    LogTable t = log.create("d.t", "v INT");
    log.ddl("d.t", "ALTER TABLE t ADD INDEX (v)");
    log.commit(t.insert(1));
    log.resolve();
    first.await("the ALTER is sent", held::isSprung);

    Run second = start(feed(FORCE_REPLICATE).with("--state-dir", folder.resolve("second")));
    awaitRows(second, "d.t", "1");
    held.release();
    log.commit(t.insert(2));
    log.resolve();

    fails(first, "test");
    awaitRows(second, "d.t", "1", "2");
    stop(second);
    assertRows("d.t", "1", "2");
    assertRows(indexesOf("d.t"), "v");
  }
}
