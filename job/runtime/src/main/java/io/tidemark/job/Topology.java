package io.tidemark.job;

import io.tidemark.sequencer.CatalogOperator;
import io.tidemark.sequencer.Journal;
import io.tidemark.source.ChangeLogSource;
import io.tidemark.stream.KeyGroups;
import io.tidemark.stream.Message;
import io.tidemark.stream.MessageType;
import io.tidemark.stream.Router;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** The graph that all sinks share. Savepoints find their operators by these uids, for ever. */
public final class Topology {
  private Topology() {}

  /**
   * Reads the log, and returns what the tables need: their rows, their DDL and the watermarks.
   *
   * @param replicatedTs how far the downstream is known to be; 0 for a new changefeed
   */
  public static DataStream<Message> read(
      StreamExecutionEnvironment env, Changefeed feed, long replicatedTs, Journal.Factory journal) {
    SingleOutputStreamOperator<Message> rows =
        env.fromSource(
                new ChangeLogSource(feed, replicatedTs),
                WatermarkStrategy.noWatermarks(),
                "TiDB change log",
                MessageType.INSTANCE)
            .uid("source")
            .setDescription(feed.source().toString())
            .transform(
                "Route", MessageType.INSTANCE, new OperatorFactory<>(Router.class, Router::new))
            .uid("route");
    DataStream<Message> schemaChanges =
        rows.getSideOutput(Router.TO_CATALOG)
            .global()
            .transform(
                "Catalog",
                MessageType.INSTANCE,
                new OperatorFactory<>(
                    CatalogOperator.class,
                    parameters -> new CatalogOperator(parameters, feed, journal.create())))
            .uid("catalog")
            .forceNonParallel();
    return rows.union(schemaChanges);
  }

  /** Keys that stream by table, for an operator that holds {@link io.tidemark.table.Tables}. */
  public static <O> SingleOutputStreamOperator<O> tables(
      DataStream<Message> changes,
      String name,
      TypeInformation<O> output,
      OperatorFactory<O> operator) {
    return changes
        .keyBy(Message::key, Types.STRING)
        .transform(name, output, operator)
        .uid("tables")
        .setMaxParallelism(KeyGroups.COUNT);
  }
}
