package io.tidemark.protocol.canal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.tidemark.config.CodecOptions;
import io.tidemark.event.RowMessage;
import io.tidemark.event.ValueForm;
import io.tidemark.protocol.ClaimChecks;
import io.tidemark.protocol.Events;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.api.Test;

class PlainRowsTest {
  private static final byte[] UPDATE =
      ("{\"id\":0,\"database\":\"d\",\"table\":\"注文\",\"pkNames\":[\"a\"],\"isDdl\":false,"
           + "\"type\":\"UPDATE\",\"es\":17,\"ts\":17,\"sql\":\"\",\"sqlType\":{\"a\":-5,\"b\":12},"
           + "\"mysqlType\":{\"a\":\"bigint\",\"b\":\"varchar\"},\"data\":[{\"a\":\"1\",\"b\":\"long"
           + " enough for several words, é\"}],"
           + "\"old\":[{\"a\":\"1\",\"b\":null}],\"_tidb\":{\"commitTs\":462946307407872000}}")
          .getBytes(UTF_8);
  private static final byte[] SIGNS = "\"\\{}[],:-0 n\u0001".getBytes(UTF_8);

  private final PlainRows plain = new PlainRows(ValueForm.PLAIN);
  private final CanalDecoder decoder = new CanalDecoder(CodecOptions.defaults(), ClaimChecks.NONE);

  @Test
  void takesWhatTicdcWrites() {
    assertThat(plain.read(UPDATE, 0, UPDATE.length, new RowMessage())).isTrue();
  }

  @Test
  void tellsApartNamesThatDifferInOneByteOrInLength() {
    RowMessage row = new RowMessage();
    for (int length = 1; length <= 24; length++) {
      for (int at = 0; at <= length; at++) {
        String table = ("a".repeat(at) + "b" + "a".repeat(length)).substring(0, length);
        byte[] message = new String(UPDATE, UTF_8).replace("注文", table).getBytes(UTF_8);
        assertThat(plain.read(message, 0, message.length, row)).isTrue();
        assertThat(row.table().table()).isEqualTo(table);
      }
    }
  }

  @Property(tries = 5000, seed = "7", shrinking = ShrinkingMode.OFF)
  void whateverItTakesTheParserReadsAlike(@ForAll Random random) {
    byte[] message = UPDATE.clone();
    message[random.nextInt(message.length)] =
        random.nextBoolean() ? SIGNS[random.nextInt(SIGNS.length)] : (byte) random.nextInt();
    if (plain.read(message, 0, message.length, new RowMessage())) {
      // A leading blank sends a message to the parser.
      byte[] indented = new byte[message.length + 1];
      indented[0] = ' ';
      System.arraycopy(message, 0, indented, 1, message.length);

      assertThat(chunk(message)).isEqualTo(chunk(indented));
    }
  }

  private byte[] chunk(byte[] message) {
    return new Events().read(decoder, null, message).chunks.get(0).bytes();
  }
}
