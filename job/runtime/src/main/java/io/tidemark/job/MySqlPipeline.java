package io.tidemark.job;

import io.tidemark.catalog.CatalogEntry;
import io.tidemark.catalog.Scope;
import io.tidemark.config.MySqlUri;
import io.tidemark.config.TikvUri;
import io.tidemark.config.WriteSource;
import io.tidemark.ledger.Changefeeds;
import io.tidemark.ledger.Conflicts;
import io.tidemark.ledger.LedgerSchema;
import io.tidemark.mysql.Link;
import io.tidemark.mysql.SchemaSource;
import io.tidemark.mysql.Session;
import io.tidemark.mysql.writer.MySqlTableOperator;
import io.tidemark.mysql.writer.WindowLimit;
import io.tidemark.scheduler.LedgerJournal;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.jspecify.annotations.Nullable;

/** A changefeed into MySQL, MariaDB or TiDB. */
public final class MySqlPipeline {
  private MySqlPipeline() {}

  /**
   * Enters the changefeed in the ledger, which proves the connection, and builds its graph.
   *
   * @param schemas null to take the starting schemas from the downstream
   */
  public static void build(
      StreamExecutionEnvironment env,
      Changefeed asked,
      MySqlUri sink,
      @Nullable GivenSchemas schemas) {
    MySqlUri uri = sink.withWriteSource(WriteSource.of(asked.sourceId(), asked.config().bdrMode()));
    Changefeeds.Entry found;
    WindowLimit windows;
    try (Link link = Link.impatient(uri)) {
      found = register(asked, link);
      windows = link.call(session -> WindowLimit.of(session, uri, asked.config()));
    }

    Changefeed feed = asked.startingAt(found.startTs());
    long replicatedTs = Math.max(found.startTs(), found.checkpointTs());
    GivenSchemas starting = GivenSchemas.choose(feed, replicatedTs, schemas).orElse(null);
    SingleOutputStreamOperator<Void> tables =
        Topology.tables(
            Topology.read(
                env, feed, replicatedTs, () -> new LedgerJournal(feed, uri, found, starting)),
            "Tables and MySQL writer",
            Types.VOID,
            new OperatorFactory<>(
                MySqlTableOperator.class,
                parameters -> new MySqlTableOperator(parameters, feed, uri, windows)));
    tables.setDescription(uri.toString());
    if (uri.globalAtomicity()) {
      tables.setParallelism(1);
    }
  }

  private static Changefeeds.Entry register(Changefeed feed, Link link) {
    long startTs = feed.range().startTs();
    link.run(LedgerSchema::create);
    if (feed.config().detectsConflicts()) {
      link.run(Conflicts::create);
    }
    long firstTs =
        feed.source() instanceof TikvUri uri && startTs == 0 ? uri.surveyed().nowTs() : startTs;
    Changefeeds.Entry found =
        link.call(
            session ->
                Changefeeds.register(
                    session, feed.id(), feed.source().identity(), firstTs, startTs));
    if (startTs != 0 && startTs < found.startTs()) {
      feed.monitor()
          .warn("--start-ts has no effect: this changefeed starts after " + found.startTs() + ".");
    }
    link.run(session -> compareScope(session, feed, found));

    return found;
  }

  /** The catalog does the same with its state, but on a cluster only the log hears of that. */
  private static void compareScope(Session session, Changefeed feed, Changefeeds.Entry found)
      throws SQLException {
    Scope scope = Scope.of(feed.config());
    Optional<Scope> before = Changefeeds.replaceScope(session, feed.id(), scope);
    if (found.checkpointTs() > found.startTs()
        && before.isPresent()
        && !before.get().equals(scope)) {
      List<CatalogEntry> downstream =
          SchemaSource.read(session, feed.config(), table -> true, unreadable -> {});
      before.get().missedHistory(feed.config(), downstream).forEach(feed.monitor()::warnOnce);
    }
  }
}
