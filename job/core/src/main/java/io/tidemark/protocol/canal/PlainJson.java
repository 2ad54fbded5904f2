package io.tidemark.protocol.canal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tidemark.event.RowMessage;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Scans the subset of JSON that has no blanks, escapes, fractions or nesting to skip. At anything
 * else it gives up: it jumps to the end, and {@link #isWhole} is false.
 */
final class PlainJson {
  private static final VarHandle WORDS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final long ONES = 0x0101010101010101L;
  private static final long HIGH_BITS = 0x8080808080808080L;
  private static final long GOLDEN = 0x9E3779B97F4A7C15L;
  private static final int SLOT_BITS = 14;
  private static final int MAX_DIGITS = 18;
  private static final int MAX_NAME_BYTES = 256;

  private final @Nullable Name[] names = new Name[1 << SLOT_BITS];
  private byte[] bytes = {};
  private int at;
  private int end;
  private boolean gaveUp;

  /** A name that has been seen, so that it is one string however often it comes. */
  private static final class Name {
    final long head;
    final long tail;
    final byte[] utf8;
    final String text;

    Name(long head, long tail, byte[] utf8) {
      this.head = head;
      this.tail = tail;
      this.utf8 = utf8;
      this.text = new String(utf8, UTF_8);
    }

    /** The first and the last eight bytes are all of a short name. */
    boolean is(long otherHead, long otherTail, byte[] other, int from, int length) {
      return head == otherHead
          && tail == otherTail
          && utf8.length == length
          && (length <= 2 * Long.BYTES
              || Arrays.equals(utf8, 0, length, other, from, from + length));
    }
  }

  /** The value that a key had in the last message. */
  static final class Memo {
    private byte[] bytes = {};
  }

  void start(byte[] source, int offset, int length) {
    bytes = source;
    at = offset;
    end = offset + length;
    gaveUp = false;
  }

  /** Whether all has been understood. A line may end in a carriage return. */
  boolean isWhole() {
    take('\r');
    return !gaveUp && at == end;
  }

  void require(boolean holds) {
    if (!holds) {
      gaveUp = true;
      at = end;
    }
  }

  void expect(char sign) {
    require(take(sign));
  }

  boolean take(char sign) {
    if (at < end && bytes[at] == sign) {
      at++;
      return true;
    }
    return false;
  }

  boolean take(String ascii) {
    if (end - at < ascii.length()) {
      return false;
    }
    for (int i = 0; i < ascii.length(); i++) {
      if (bytes[at + i] != ascii.charAt(i)) {
        return false;
      }
    }
    at += ascii.length();
    return true;
  }

  String key() {
    String key = name();
    expect(':');
    return key;
  }

  /** A short text that is likely to come again. */
  String name() {
    int from = at + 1;
    int length = skipText();
    require(length <= MAX_NAME_BYTES && from + Long.BYTES <= end);
    if (gaveUp) {
      return "";
    }
    long head =
        (long) WORDS.get(bytes, from) & ~(length < Long.BYTES ? -1L << (Byte.SIZE * length) : 0);
    long tail = length > Long.BYTES ? (long) WORDS.get(bytes, from + length - Long.BYTES) : 0;
    int slot = (int) (((head * GOLDEN + tail) * GOLDEN) >>> (Long.SIZE - SLOT_BITS));
    Name name = names[slot];
    if (name == null || !name.is(head, tail, bytes, from, length)) {
      name = new Name(head, tail, Arrays.copyOfRange(bytes, from, from + length));
      names[slot] = name;
    }
    return name.text;
  }

  void copyText(String column, RowMessage.Image image) {
    int from = at + 1;
    int length = skipText();
    if (!gaveUp) {
      image.put(column, bytes, from, length);
    }
  }

  /** Returns the text's length in bytes. */
  int skipText() {
    expect('"');
    int from = at;
    boolean ascii = true;
    for (skipPlainBytes(); at < end && bytes[at] < 0; skipPlainBytes()) {
      ascii = false;
      at++;
    }
    int length = at - from;
    expect('"');
    require(ascii || new String(bytes, from, length, UTF_8).indexOf('\uFFFD') < 0);
    return length;
  }

  long number() {
    int from = at;
    long value = 0;
    for (; at < end && bytes[at] >= '0' && bytes[at] <= '9'; at++) {
      value = 10 * value + bytes[at] - '0';
    }
    require(at > from && at - from <= MAX_DIGITS && (bytes[from] != '0' || at == from + 1));
    return value;
  }

  /** Skips what {@link #skipFlatValue} does, at once if it is what the memo has. */
  void skipRepeated(Memo memo) {
    int from = at;
    int length = memo.bytes.length;
    if (length > 0
        && length <= end - at
        && Arrays.equals(memo.bytes, 0, length, bytes, at, at + length)) {
      at += length;
      return;
    }
    skipFlatValue();
    // Only a closed object cannot be the beginning of a longer value.
    if (!gaveUp && bytes[from] == '{') {
      memo.bytes = Arrays.copyOfRange(bytes, from, at);
    }
  }

  /** Skips a scalar, or a list or an object of scalars. */
  void skipFlatValue() {
    boolean object = take('{');
    if (!object && !take('[')) {
      skipScalar();
      return;
    }
    char close = object ? '}' : ']';
    if (take(close)) {
      return;
    }
    do {
      if (object) {
        require(skipText() <= MAX_NAME_BYTES);
        expect(':');
      }
      skipScalar();
    } while (take(','));
    expect(close);
  }

  private void skipScalar() {
    if (at < end && bytes[at] == '"') {
      skipText();
    } else if (!take("null")) {
      take('-');
      number();
    }
  }

  /** Stops at a quote, a backslash, a control character or a byte beyond ASCII. */
  private void skipPlainBytes() {
    for (; at + Long.BYTES <= end; at += Long.BYTES) {
      // Each subtraction sets a byte's high bit where that byte is the one sought.
      long word = (long) WORDS.get(bytes, at);
      long quotes = (word ^ ('"' * ONES)) - ONES;
      long backslashes = (word ^ ('\\' * ONES)) - ONES;
      long found = (word | (word - ' ' * ONES) | quotes | backslashes) & HIGH_BITS;
      if (found != 0) {
        at += Long.numberOfTrailingZeros(found) / Byte.SIZE;
        return;
      }
    }
    while (at < end && bytes[at] >= ' ' && bytes[at] != '"' && bytes[at] != '\\') {
      at++;
    }
  }
}
