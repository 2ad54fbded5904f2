package io.tidemark.sandbox;

import static io.tidemark.sandbox.log.LogTable.row;
import static org.assertj.core.api.Assertions.assertThat;

import io.tidemark.sandbox.log.LogTable;
import io.tidemark.sandbox.proxy.MySqlProxy;
import io.tidemark.sandbox.proxy.Trap;
import io.tidemark.sandbox.proxy.Trap.Moment;
import io.tidemark.sandbox.run.Changefeed;
import io.tidemark.sandbox.run.Run;
import io.tidemark.sandbox.server.Certificate;
import io.tidemark.sandbox.server.Sql;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class ConnectionTest extends OnEachEngine {
  private static final int DEADLOCK = 1213;
  private static final String PASSWORD = "p@ss:w/rd#1";

  @Test
  void aConnectionLostAroundCommitNeitherLosesNorRepeatsRows() throws IOException {
    MySqlProxy proxy = proxy();
    Run run = startLive(feed(FORCE_REPLICATE).sink(proxy.uri()));
    LogTable t = log.create("d.t", "v INT");
    int written = 0;

    for (Moment moment : Moment.values()) {
      Trap trap = proxy.cut(moment, statement("INSERT INTO `d`.`t`"));
      log.commit(t.insert(++written));
      log.resolve();
      run.await("the connection is cut " + trap, trap::isSprung);
      awaitRows(run, "SELECT MAX(v) FROM d.t", "" + written);
    }
    log.commit(t.insert(++written));
    log.resolve();
    awaitRows(run, "SELECT MAX(v) FROM d.t", "" + written);

    stop(run);
    assertRows("d.t", "1", "2", "3", "4", "5");
  }

  @Test
  void aServerThatFallsSilentDuringADdlDoesNotHoldUpAStop() throws IOException {
    MySqlProxy proxy = proxy();
    Run run = startLive(feed().sink(proxy.uri()));
    Trap silence = proxy.hold(Moment.BEFORE, statement("CREATE TABLE `d`.`t`"));
    own(silence::cut);
    proxy.rewrite((database, sql) -> sql.startsWith("KILL") ? "DO 0" : sql);
    log.commit(log.create("d.t", ID_AND_VALUE).insert(1, 1));
    log.resolve();
    run.await("the DDL is under way", silence::isSprung);

    stop(run);
    replay(feed());
    assertRows("d.t", "1|1");
  }

  @Test
  void theServersOwnDefaultsChangeNothing() {
    own(() -> db.execute("SET GLOBAL autocommit = 1, explicit_defaults_for_timestamp = 1"));
    db.execute("SET GLOBAL autocommit = 0, explicit_defaults_for_timestamp = 0");
    log.createDatabase("d");
    log.commit(log.create("d.t", "id INT PRIMARY KEY, seen TIMESTAMP").insert(1, null));

    replay(feed());

    assertRows("SELECT id FROM d.t WHERE seen IS NULL", "1");
  }

  @Test
  void aDeadlockIsRetried() throws IOException {
    MySqlProxy proxy = proxy();
    Run run = startLive(feed().sink(proxy.uri()));
    LogTable t = log.create("d.t", ID_AND_VALUE);
    log.commit(t.insert(1, 1), t.insert(2, 2));
    log.resolve();
    awaitRows(run, "d.t", "1|1", "2|2");
    Sql rival = own(server.connect());
    rival.execute("CREATE TABLE d.ballast (v INT)", "BEGIN");
    // InnoDB rolls back the smaller transaction, which must be the job's.
    rival.execute("INSERT INTO d.ballast VALUES (0)" + ", (0)".repeat(100));
    rival.execute("SELECT * FROM d.t WHERE id = 2 FOR UPDATE");

    // Deletes go first. Two updates would lock their rows in either order.
    log.commit(t.delete(1, 1), t.update(row(2, 2), row(2, 20)));
    log.resolve();
    awaitRows(
        run,
        "SHOW GLOBAL STATUS LIKE 'Innodb_row_lock_current_waits'",
        "Innodb_row_lock_current_waits|1");
    rival.execute("SELECT * FROM d.t WHERE id = 1 FOR UPDATE", "ROLLBACK");

    awaitRows(run, "d.t", "2|20");
    assertThat(proxy.errors()).contains(DEADLOCK);
  }

  @Test
  void theJobRidesOutAServerCrash() throws IOException {
    db.execute("SET GLOBAL innodb_flush_log_at_trx_commit = 1");
    Run run = startLive(feed());

    server.kill();
    log.commit(log.create("d.t", ID_AND_VALUE).insert(1, 1));
    log.resolve();
    server.start();

    db = own(server.connect());
    awaitRows(run, "d.t", "1|1");
    stop(run);
  }

  @Test
  void anUnreachableServerIsNotRetriedForEver() throws IOException {
    MySqlProxy proxy = proxy();
    Changefeed feed = feed().sink(proxy.uri() + "?retry-timeout=1s&timeout=1s");
    String address = "127.0.0.1:" + proxy.port();
    Run run = startLive(feed);

    proxy.setReachable(false);
    log.commit(LogTable.of("d.started", ID_AND_VALUE).insert(2, 2));
    log.resolve();
    fails(run, address);
    replayFails(feed, address);

    proxy.setReachable(true);
    replay(feed);
    assertRows("d.started", "1|1", "2|2");
  }

  @Test
  void aWrongPasswordIsRefusedAndNeverPrinted() {
    String uri = createUser("");
    log.createDatabase("d");

    environment.put("SINK_PASSWORD", "not-the-password");
    Run refused = replayFails(feed().sink(uri), "password", "replicator");
    assertThat(refused.toString()).doesNotContain("not-the-password");

    environment.put("SINK_PASSWORD", PASSWORD);
    assertThat(replay(feed().sink(uri)).toString()).doesNotContain(PASSWORD);
    assertRows("SHOW DATABASES LIKE 'd'", "d");
  }

  @Test
  void tlsIsUsedAndTheServersCertificateIsChecked() throws Exception {
    String uri = createUser("REQUIRE SSL");
    environment.put("SINK_PASSWORD", PASSWORD);
    log.createDatabase("d");
    log.commit(log.create("d.t", ID_AND_VALUE).insert(1, 1));

    replayFails(feed().sink(uri), "replicator");
    Certificate stranger = Certificate.generate(folder, "stranger");
    replayFails(feed().sink(uri + "?ssl-ca=" + stranger.certificate()), "ssl-ca");

    replay(feed().sink(uri + "?ssl-ca=" + servers.certificate().certificate()));
    assertRows("d.t", "1|1");
  }

  /** Returns the user's sink URI, which takes the password from the environment. */
  private String createUser(String requirement) {
    db.execute(
        "DROP USER IF EXISTS replicator",
        "CREATE USER replicator IDENTIFIED BY '" + PASSWORD + "' " + requirement,
        "GRANT ALL ON *.* TO replicator");
    return server.uri().replace("root@", "replicator:${SINK_PASSWORD}@");
  }
}
