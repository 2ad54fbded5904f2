package io.tidemark.connector.cdc;

import io.tidemark.config.ChangefeedConfig;
import io.tidemark.connector.FeedOptions;
import io.tidemark.fault.Fault;
import java.util.List;
import java.util.Set;
import org.apache.flink.cdc.common.configuration.ConfigOption;
import org.apache.flink.cdc.common.configuration.ConfigOptions;
import org.apache.flink.cdc.common.configuration.Configuration;
import org.apache.flink.cdc.common.factories.DataSourceFactory;
import org.apache.flink.cdc.common.factories.FactoryHelper;
import org.apache.flink.cdc.common.pipeline.PipelineOptions;
import org.apache.flink.cdc.common.pipeline.RuntimeExecutionMode;
import org.apache.flink.cdc.common.source.DataSource;
import org.apache.flink.cdc.common.source.EventSourceProvider;
import org.apache.flink.cdc.common.source.FlinkSourceProvider;
import org.apache.flink.cdc.common.source.MetadataAccessor;
import org.apache.flink.cdc.common.source.SupportedMetadataColumn;
import org.apache.flink.configuration.CheckpointingOptions;
import org.jspecify.annotations.Nullable;

/** {@code type: tidb}. */
public final class TidbSourceFactory implements DataSourceFactory {
  private static final ConfigOption<String> SOURCE_URI = text(FeedOptions.SOURCE_URI);
  private static final ConfigOption<String> TABLES = text("tables");
  private static final ConfigOption<String> CONFIG = text(FeedOptions.CONFIG);
  private static final ConfigOption<String> SCHEMA = text(FeedOptions.SCHEMA);
  private static final ConfigOption<Boolean> BOUNDED = flag(FeedOptions.BOUNDED);
  private static final ConfigOption<Boolean> TIMES_AS_TEXT = flag(EventTypes.TIMES_AS_TEXT);
  private static final ConfigOption<Long> START_TS =
      ConfigOptions.key(FeedOptions.START_TS).longType().defaultValue(0L);
  private static final org.apache.flink.configuration.ConfigOption<Boolean> CHAINING =
      org.apache.flink.configuration.PipelineOptions.OPERATOR_CHAINING;

  @Override
  public String identifier() {
    return "tidb";
  }

  @Override
  public Set<ConfigOption<?>> requiredOptions() {
    return Set.of(SOURCE_URI);
  }

  @Override
  public Set<ConfigOption<?>> optionalOptions() {
    return Set.of(TABLES, CONFIG, SCHEMA, BOUNDED, START_TS, TIMES_AS_TEXT);
  }

  @Override
  public DataSource createDataSource(Context context) {
    FactoryHelper.createFactoryHelper(this, context).validate();
    if (context.getPipelineConfiguration().get(PipelineOptions.PIPELINE_EXECUTION_RUNTIME_MODE)
        == RuntimeExecutionMode.BATCH) {
      throw Fault.usage(
          "execution.runtime-mode",
          "a change log needs streaming mode",
          "Take the option out. With bounded: true, the pipeline still ends with the log.");
    }
    if (!context.getFlinkConf().get(CHAINING)) {
      throw Fault.usage(
          CHAINING.key(),
          "without chaining, the source cannot keep checkpoints and schema changes apart",
          "Take the option out of Flink's configuration.");
    }
    Configuration options = context.getFactoryConfiguration();
    FeedOptions.Opened opened =
        new FeedOptions(
                options.get(SOURCE_URI),
                options.get(BOUNDED),
                options.get(START_TS),
                options.get(CONFIG),
                options.get(SCHEMA))
            .open("pipeline", config -> narrow(config, options.get(TABLES)));
    EventTypes types = new EventTypes(options.get(TIMES_AS_TEXT));
    boolean checkpointed =
        context
            .getFlinkConf()
            .getOptional(CheckpointingOptions.CHECKPOINTING_INTERVAL)
            .filter(interval -> !interval.isZero())
            .isPresent();
    OrderedSource source = new OrderedSource(opened, types, checkpointed);
    return new DataSource() {
      @Override
      public EventSourceProvider getEventSourceProvider() {
        return FlinkSourceProvider.of(source);
      }

      @Override
      public MetadataAccessor getMetadataAccessor() {
        return new LogMetadata(opened, types);
      }

      @Override
      public SupportedMetadataColumn[] supportedMetadataColumns() {
        return EventMetadata.values();
      }
    };
  }

  private static ChangefeedConfig narrow(ChangefeedConfig config, @Nullable String tables) {
    if (tables == null) {
      return config;
    }
    // Flink CDC's own spelling of "every table" is a valid rule, but would match none.
    if (tables.isBlank() || tables.contains("\\.*")) {
      throw Fault.usage(
          TABLES.key(), "it takes TiCDC's filter rules", "Write, for example: shop.*, !shop.tmp_*");
    }
    try {
      return config.withRules(List.of(tables.split(",", -1)));
    } catch (Fault fault) {
      throw fault.within(TABLES.key());
    }
  }

  private static ConfigOption<String> text(String key) {
    return ConfigOptions.key(key).stringType().noDefaultValue();
  }

  private static ConfigOption<Boolean> flag(String key) {
    return ConfigOptions.key(key).booleanType().defaultValue(false);
  }
}
