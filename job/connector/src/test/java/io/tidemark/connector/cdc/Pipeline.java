package io.tidemark.connector.cdc;

import io.tidemark.local.Loopback;
import io.tidemark.sandbox.host.Wait;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.cdc.common.configuration.Configuration;
import org.apache.flink.cdc.common.event.Event;
import org.apache.flink.cdc.common.factories.DataSourceFactory;
import org.apache.flink.cdc.common.factories.Factory;
import org.apache.flink.cdc.common.factories.FactoryHelper;
import org.apache.flink.cdc.common.pipeline.RouteMode;
import org.apache.flink.cdc.common.pipeline.SchemaChangeBehavior;
import org.apache.flink.cdc.common.sink.DefaultDataChangeEventHashFunctionProvider;
import org.apache.flink.cdc.common.source.DataSource;
import org.apache.flink.cdc.common.source.FlinkSourceProvider;
import org.apache.flink.cdc.common.source.SupportedMetadataColumn;
import org.apache.flink.cdc.runtime.operators.schema.regular.SchemaOperatorFactory;
import org.apache.flink.cdc.runtime.operators.sink.DataSinkWriterOperatorFactory;
import org.apache.flink.cdc.runtime.operators.transform.PostTransformOperator;
import org.apache.flink.cdc.runtime.operators.transform.PreTransformOperator;
import org.apache.flink.cdc.runtime.partitioning.EventPartitioner;
import org.apache.flink.cdc.runtime.partitioning.PartitioningEventKeySelector;
import org.apache.flink.cdc.runtime.partitioning.PostPartitionProcessor;
import org.apache.flink.cdc.runtime.partitioning.RegularPrePartitionOperator;
import org.apache.flink.cdc.runtime.typeutils.EventTypeInfo;
import org.apache.flink.cdc.runtime.typeutils.PartitioningEventTypeInfo;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.runtime.jobgraph.OperatorID;
import org.apache.flink.streaming.api.connector.sink2.CommittableMessageTypeInfo;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.graph.StreamGraphHasherV2;

/** Flink CDC's runtime operators, in the order in which its composer puts them. */
final class Pipeline {
  static final Duration CHECKPOINT_INTERVAL = Duration.ofMillis(50);

  private static final String SCHEMA_UID = "schema-operator";

  /**
   * After a failure, Flink CDC may stand still for so long. A test must be able to sit that out.
   */
  private static final Duration RPC_TIMEOUT = Wait.LIMIT.dividedBy(6);

  private final org.apache.flink.configuration.Configuration flink =
      new org.apache.flink.configuration.Configuration();
  private final DataSource source;

  Pipeline(Map<String, String> sourceOptions, Map<String, String> flinkOptions) {
    Loopback.options().forEach(flink::setString);
    flink.setString("parallelism.default", "2");
    flink.setString("execution.checkpointing.interval", CHECKPOINT_INTERVAL.toMillis() + " ms");
    flink.setString("execution.buffer-timeout.interval", "1 ms");
    flink.setString("restart-strategy.type", "fixed-delay");
    flink.setString("restart-strategy.fixed-delay.attempts", "8");
    flink.setString("restart-strategy.fixed-delay.delay", "10 ms");
    flink.setString("pipeline.generic-types", "false");
    flinkOptions.forEach(flink::setString);
    DataSourceFactory factory =
        ServiceLoader.load(Factory.class).stream()
            .map(ServiceLoader.Provider::get)
            .filter(found -> found.identifier().equals("tidb"))
            .map(DataSourceFactory.class::cast)
            .findFirst()
            .orElseThrow();
    source =
        factory.createDataSource(
            new FactoryHelper.DefaultContext(
                Configuration.fromMap(sourceOptions),
                new Configuration(),
                getClass().getClassLoader(),
                flink));
  }

  DataSource source() {
    return source;
  }

  /** {@code projection} is that of a transform over all tables, or null for none. */
  JobClient start(String projection) throws Exception {
    StreamExecutionEnvironment env = StreamExecutionEnvironment.getExecutionEnvironment(flink);
    DataStream<Event> events =
        env.fromSource(
                ((FlinkSourceProvider) source.getEventSourceProvider()).getSource(),
                WatermarkStrategy.noWatermarks(),
                "source",
                new EventTypeInfo())
            .uid("source");
    OperatorID schemas = new OperatorID(StreamGraphHasherV2.generateUserSpecifiedHash(SCHEMA_UID));
    (projection == null ? events : transform(events, projection))
        .transform(
            "schema",
            new EventTypeInfo(),
            new SchemaOperatorFactory(
                new Warehouse.Applier(),
                List.of(),
                RouteMode.ALL_MATCH,
                RPC_TIMEOUT,
                SchemaChangeBehavior.EVOLVE,
                "UTC"))
        .uid(SCHEMA_UID)
        .transform(
            "partition",
            new PartitioningEventTypeInfo(),
            new RegularPrePartitionOperator(
                schemas, env.getParallelism(), new DefaultDataChangeEventHashFunctionProvider()))
        .uid("pre-partition")
        .partitionCustom(new EventPartitioner(), new PartitioningEventKeySelector())
        .map(new PostPartitionProcessor(), new EventTypeInfo())
        .uid("post-partition")
        .transform(
            "sink",
            CommittableMessageTypeInfo.noOutput(),
            new DataSinkWriterOperatorFactory<>(new Warehouse.Writer(), false, schemas))
        .uid("sink");
    return env.executeAsync();
  }

  private DataStream<Event> transform(DataStream<Event> events, String projection) {
    SupportedMetadataColumn[] metadata = source.supportedMetadataColumns();
    String all = "shop.\\.*";
    return events
        .transform(
            "pre-transform",
            new EventTypeInfo(),
            PreTransformOperator.newBuilder()
                .addTransform(all, projection, null, null, null, null, null, metadata)
                .build())
        .transform(
            "post-transform",
            new EventTypeInfo(),
            PostTransformOperator.newBuilder()
                .addTransform(all, projection, null, null, null, null, null, metadata)
                .addTimezone("UTC")
                .build());
  }
}
