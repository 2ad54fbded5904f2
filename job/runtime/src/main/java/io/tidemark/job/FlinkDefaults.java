package io.tidemark.job;

import static org.apache.flink.configuration.RestartStrategyOptions.RESTART_STRATEGY;
import static org.apache.flink.configuration.RestartStrategyOptions.RESTART_STRATEGY_EXPONENTIAL_DELAY_ATTEMPTS;
import static org.apache.flink.configuration.RestartStrategyOptions.RESTART_STRATEGY_EXPONENTIAL_DELAY_MAX_BACKOFF;
import static org.apache.flink.configuration.RestartStrategyOptions.RESTART_STRATEGY_EXPONENTIAL_DELAY_RESET_BACKOFF_THRESHOLD;

import java.util.List;
import java.util.Map;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.CoreOptions;
import org.apache.flink.configuration.StateBackendOptions;
import org.apache.flink.state.rocksdb.RocksDBConfigurableOptions;
import org.apache.flink.state.rocksdb.RocksDBOptions;

/** The job's Flink options. */
public final class FlinkDefaults {
  /** By option, not by key, so that one set under an older name counts as set. */
  private static final Map<ConfigOption<?>, String> DEFAULTS =
      Map.of(
          StateBackendOptions.STATE_BACKEND,
          "rocksdb",
          // Most waiting rows are gone before they sink to a deeper level.
          RocksDBConfigurableOptions.COMPRESSION_PER_LEVEL,
          "NO_COMPRESSION;NO_COMPRESSION;NO_COMPRESSION;LZ4_COMPRESSION",
          CheckpointingOptions.INCREMENTAL_CHECKPOINTS,
          "true",
          CheckpointingOptions.CHECKPOINTING_INTERVAL,
          "10 s",
          CheckpointingOptions.EXTERNALIZED_CHECKPOINT_RETENTION,
          "RETAIN_ON_CANCELLATION",
          RESTART_STRATEGY,
          "exponential-delay",
          RESTART_STRATEGY_EXPONENTIAL_DELAY_MAX_BACKOFF,
          "30 s",
          RESTART_STRATEGY_EXPONENTIAL_DELAY_RESET_BACKOFF_THRESHOLD,
          "10 min",
          RESTART_STRATEGY_EXPONENTIAL_DELAY_ATTEMPTS,
          "10");

  /** The promises rest on these. Unaligned checkpoints would let a watermark overtake rows. */
  private static final Map<String, String> REQUIRED =
      Map.of(
          "execution.runtime-mode", "STREAMING",
          "execution.checkpointing.mode", "EXACTLY_ONCE",
          "execution.checkpointing.unaligned.enabled", "false",
          "pipeline.generic-types", "false",
          "pipeline.auto-generate-uids", "false");

  private FlinkDefaults() {}

  /** The user's options, with ours for what they leave open. */
  public static Configuration under(Configuration chosen) {
    Configuration options = new Configuration(chosen);
    DEFAULTS.forEach(
        (option, value) -> {
          if (!chosen.contains(option)) {
            options.setString(option.key(), value);
          }
        });
    if (!chosen.contains(RocksDBOptions.OPTIONS_FACTORY)
        && !chosen.contains(RocksDBConfigurableOptions.LOG_DIR)) {
      options.set(RocksDBOptions.OPTIONS_FACTORY, RocksDbLogInPlace.class.getName());
    }
    REQUIRED.forEach(options::setString);
    return options;
  }

  /** Refuses a value that Flink cannot read, among the options that matter most to the job. */
  public static void check(Configuration chosen) {
    try {
      chosen.get(CoreOptions.DEFAULT_PARALLELISM);
      DEFAULTS.keySet().forEach(chosen::get);
    } catch (IllegalArgumentException e) {
      throw FlinkErrors.badOption(String.valueOf(e.getMessage()));
    }
  }

  /** A notice for each of the user's options that cannot be followed. */
  public static List<String> overruled(Configuration chosen) {
    return REQUIRED.entrySet().stream()
        .filter(
            rule ->
                !chosen.getString(rule.getKey(), rule.getValue()).equalsIgnoreCase(rule.getValue()))
        .map(rule -> rule.getKey() + " stays " + rule.getValue() + ": the guarantees rest on it.")
        .sorted()
        .toList();
  }
}
