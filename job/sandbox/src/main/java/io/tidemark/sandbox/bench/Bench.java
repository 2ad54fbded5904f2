package io.tidemark.sandbox.bench;

import io.tidemark.cli.Tidemark;
import io.tidemark.sandbox.host.ScratchFolder;
import io.tidemark.sandbox.log.ChangeLog;
import io.tidemark.sandbox.run.Changefeed;
import io.tidemark.sandbox.server.DatabaseServer;
import io.tidemark.sandbox.server.Engine;
import io.tidemark.sandbox.server.KafkaBroker;
import io.tidemark.sandbox.server.Sql;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The servers that the workloads share. */
final class Bench implements AutoCloseable {
  static final int PARTITIONS = 2;

  final KafkaBroker kafka;
  final DatabaseServer mysql;
  final List<Comparison> comparisons = new ArrayList<>();
  private final ScratchFolder folder = new ScratchFolder("bench");
  private final double scale;
  private final String sinkQuery;
  private int names;

  /** {@code scale} multiplies every workload's size, and {@code sinkQuery} ends the MySQL URI. */
  Bench(double scale, String sinkQuery) throws Exception {
    this.scale = scale;
    this.sinkQuery = sinkQuery;
    kafka = new KafkaBroker(Map.of());
    mysql =
        new DatabaseServer(
            Engine.MYSQL, "--innodb-buffer-pool-size=4G", "--innodb-log-file-size=1G");
  }

  static void report(String format, Object... figures) {
    System.out.println(String.format(Locale.ROOT, format, figures));
  }

  /** Notes two figures in seconds for the chart, and returns the peer's over ours. */
  double compare(String title, double ours, double peer) {
    comparisons.add(new Comparison(title, ours, peer));
    return peer / ours;
  }

  /** A multiple of four, which is the size of a transaction. */
  int scaled(int size) {
    return Math.max(4, (int) (size * scale) / 4 * 4);
  }

  String newName() {
    return "bench-" + ++names;
  }

  Path newFolder() {
    return folder.resolve(newName());
  }

  ChangeLog newLog(String topic) {
    return ChangeLog.inKafka(kafka, topic, PARTITIONS);
  }

  Changefeed changefeed(String topic) {
    return Changefeed.of(newName(), kafka.uri(topic), mysql.uri() + sinkQuery, newFolder())
        .with("--parallelism", PARTITIONS);
  }

  static Contestant tidemark(Changefeed feed, String... jvmOptions) {
    return new Contestant(Tidemark.class, List.of(jvmOptions), feed.arguments());
  }

  Contestant peer(String topic, String sinkOptions) {
    return new Contestant(
        FlinkSqlPeer.class,
        // Flink leaves files there.
        List.of("-Djava.io.tmpdir=" + folder.path()),
        List.of(
            newFolder().toString(), FlinkSqlPeer.kafkaSource(kafka.address(), topic), sinkOptions));
  }

  /** Runs a contestant against empty tables, checks the result, and prints its cost. */
  Contestant.Cost intoMySql(String label, Contestant contestant, Sysbench upstream, boolean create)
      throws IOException {
    try (Sql sql = mysql.connect()) {
      upstream.reset(sql, create);
      double cpuBefore = mysql.cpuSeconds();
      Contestant.Cost cost = contestant.run();
      double mysqlCpu = mysql.cpuSeconds() - cpuBefore;
      upstream.verify(sql);
      report(
          "  %-28s %7.1f s   job CPU %6.1f s   MySQL CPU %6.1f s",
          label, cost.seconds(), cost.cpuSeconds(), mysqlCpu);
      return cost;
    }
  }

  @Override
  public void close() throws IOException {
    try (folder;
        mysql) {
      kafka.close();
    }
  }
}
