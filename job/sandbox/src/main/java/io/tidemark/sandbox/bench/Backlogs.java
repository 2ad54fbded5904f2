package io.tidemark.sandbox.bench;

import static io.tidemark.sandbox.bench.Bench.report;
import static io.tidemark.sandbox.bench.Bench.tidemark;

import io.tidemark.sandbox.bench.Contestant.Cost;
import io.tidemark.sandbox.log.ChangeLog;
import io.tidemark.sandbox.server.Sql;
import java.io.IOException;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;

/** Workloads that catch up with a log in Kafka, into MySQL. */
record Backlogs(Bench bench) {
  private static final int MILLION = 1_000_000;
  private static final String SMALL_HEAP = "-Xmx512m";

  void oneTable(boolean withPeer) throws IOException {
    Sysbench upstream = new Sysbench(1, bench.scaled(MILLION));
    report("One table, %,d inserts and as many updates, Kafka to MySQL", upstream.rows());
    String topic = log(upstream, false);
    Cost ours = catchUp("Tidemark", topic, upstream, true);
    if (withPeer) {
      String sink = FlinkSqlPeer.jdbcSink(bench.mysql.port(), upstream.tables().get(0).name());
      Cost peer = bench.intoMySql("Flink SQL", bench.peer(topic, sink), upstream, true);
      String title = "Kafka to MySQL, " + upstream.changesInWords();
      report(
          "  %.2f times the peer's speed, with %.2f times its CPU",
          bench.compare(title + ": time", ours.seconds(), peer.seconds()),
          1 / bench.compare(title + ": the job's CPU time", ours.cpuSeconds(), peer.cpuSeconds()));
    }
  }

  void manyTables() throws IOException {
    Sysbench upstream = new Sysbench(64, bench.scaled(MILLION));
    report("64 tables, %,d inserts and as many updates", upstream.rows());
    catchUp("Tidemark", log(upstream, false), upstream, true);
  }

  void tenTimesTheBacklog() throws IOException {
    report("Ten times the backlog, with %s", SMALL_HEAP);
    double[] seconds = new double[2];
    for (int i = 0; i < 2; i++) {
      Sysbench upstream = new Sysbench(1, bench.scaled(i == 0 ? MILLION : 10 * MILLION));
      String label = upstream.changesInWords();
      seconds[i] = catchUp(label, log(upstream, false), upstream, true, SMALL_HEAP).seconds();
    }
    report("  %.1f times the time", seconds[1] / seconds[0]);
  }

  void tenTimesTheTables() throws IOException {
    report(
        "Ten times the tables, each created by the log and given 40 changes, with %s", SMALL_HEAP);
    double[] seconds = new double[2];
    for (int i = 0; i < 2; i++) {
      int tables = bench.scaled(i == 0 ? 1_000 : 10_000);
      Sysbench upstream = new Sysbench(tables, 20 * tables);
      seconds[i] =
          catchUp(tables + " tables", log(upstream, true), upstream, false, SMALL_HEAP).seconds();
    }
    report("  %.1f times the time", seconds[1] / seconds[0]);
  }

  /** A reader watches the first and the last row, which must appear together. */
  void oneTransaction() throws IOException {
    Sysbench upstream = new Sysbench(1, bench.scaled(MILLION));
    report("One transaction of %,d rows, with %s", upstream.rows(), SMALL_HEAP);
    String topic = bench.newName();
    try (ChangeLog log = bench.newLog(topic)) {
      long ts = log.nextTs();
      for (int first = 0; first < upstream.rows(); first += 1000) {
        log.commitAt(ts, upstream.inserts(first, 1000));
      }
      log.resolve();
    }
    Set<Long> seen = new TreeSet<>();
    AtomicBoolean over = new AtomicBoolean();
    try (Sql sql = bench.mysql.connect()) {
      upstream.reset(sql, true);
      String count =
          "SELECT COUNT(*) FROM %s WHERE id BETWEEN 1 AND 500 OR id > %d"
              .formatted(upstream.tables().get(0).qualifiedName(), upstream.rows() - 500);
      CompletableFuture<Void> reader =
          CompletableFuture.runAsync(
              () -> {
                do {
                  LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(100));
                  seen.add(sql.number(count));
                } while (!over.get());
              });
      Cost cost;
      try {
        cost = tidemark(bench.changefeed(topic).bounded(), SMALL_HEAP).run();
      } finally {
        over.set(true);
        reader.join();
      }
      upstream.verify(sql);
      if (!seen.equals(Set.of(0L, 1000L))) {
        throw new IllegalStateException("A reader counted " + seen + " of 1000 sample rows");
      }
      report("  %.1f s; a reader saw none of 1,000 sample rows, then all", cost.seconds());
    }
  }

  private Cost catchUp(
      String label, String topic, Sysbench upstream, boolean create, String... jvmOptions)
      throws IOException {
    return bench.intoMySql(
        label, tidemark(bench.changefeed(topic).bounded(), jvmOptions), upstream, create);
  }

  String log(Sysbench upstream, boolean withDdl) throws IOException {
    String topic = bench.newName();
    try (ChangeLog log = bench.newLog(topic)) {
      if (withDdl) {
        upstream.tables().forEach(table -> log.ddl(table.qualifiedName(), table.createStatement()));
      }
      upstream.logBacklog(log);
    }
    return topic;
  }
}
