package io.tidemark.mysql.writer;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ThrottleTest {
  private static final long GB = 1L << 30;
  private static final long SECOND = 1_000_000_000;
  private static final int ENDLESS = 100_000;

  /** Chunks of 16 KiB come for a minute, and a waiting task wakes ten times a second. */
  @ParameterizedTest
  @CsvSource({
    "1, 4, 100000, 100000",
    "1, 5, 3700, 3900",
    "1, 9, 1, 1",
    "16, 16, 100000, 100000",
    "16, 17, 3700, 3900",
    "16, 21, 1, 1"
  })
  void theInputFlowsThenTricklesThenStops(long window, long waiting, int fewest, int most) {
    Throttle throttle = new Throttle(window * GB, 0);
    int chunks = 0;
    for (long now = 0; now < 60 * SECOND && chunks < ENDLESS; chunks++) {
      throttle.charge(16 << 10, now);
      while (now < 60 * SECOND && throttle.holds(waiting * GB, now)) {
        now += SECOND / 10;
      }
    }
    assertThat(chunks).isBetween(fewest, most);
  }
}
