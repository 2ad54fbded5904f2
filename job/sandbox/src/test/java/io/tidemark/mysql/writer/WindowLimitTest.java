package io.tidemark.mysql.writer;

import static org.assertj.core.api.Assertions.assertThat;

import io.tidemark.config.ChangefeedConfig;
import io.tidemark.config.MySqlUri;
import io.tidemark.mysql.Link;
import io.tidemark.sandbox.server.DatabaseServer;
import io.tidemark.sandbox.server.Engine;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WindowLimitTest {
  private static final long MB = 1 << 20;

  @ParameterizedTest
  @CsvSource({"--skip-log-bin, 16384", "--log-bin=binlog, 1280"})
  void theDefaultFollowsTheDownstream(String option, long megabytes) throws IOException {
    try (DatabaseServer server = new DatabaseServer(Engine.MARIADB, option)) {
      assertThat(limit(server.uri(), "")).isEqualTo(megabytes);
      assertThat(limit(server.uri(), "on-conflict = 'keep'")).isEqualTo(8);
      assertThat(limit(server.uri() + "?max-window-mb=5000", "")).isEqualTo(5000);
    }
  }

  @ParameterizedTest
  @CsvSource({"1000, 100000, 1000", "1000, 800, 400", "1000, 0, 16", "1, 0, 1"})
  void aWindowTakesAtMostHalfOfItsFreeDisk(long asked, long free, long allowed) {
    assertThat(new WindowLimit(asked).weight(free * MB, 16 * MB)).isEqualTo(allowed * MB);
  }

  @Test
  void rowsWaitBeyondAMinuteOnlyForAFastSource() {
    assertThat(CatchUp.isSlow(MB, Duration.ofSeconds(59))).isFalse();
    assertThat(CatchUp.isSlow(MB, Duration.ofSeconds(60))).isTrue();
    assertThat(CatchUp.isSlow(5000 * MB, Duration.ofMinutes(2))).isFalse();
    assertThat(CatchUp.isSlow(5000 * MB, Duration.ofMinutes(6))).isTrue();
  }

  private static long limit(String text, String toml) {
    MySqlUri uri = MySqlUri.parse(text, Map.of());
    ChangefeedConfig config = ChangefeedConfig.parse(toml, Map.of());
    try (Link link = Link.impatient(uri)) {
      return link.call(session -> WindowLimit.of(session, uri, config)).megabytes();
    }
  }
}
