package io.tidemark.split;

import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import io.tidemark.bytes.ByteReader;
import io.tidemark.bytes.ByteWriter;
import io.tidemark.event.Origin;
import io.tidemark.event.Row;
import io.tidemark.event.RowChange;
import io.tidemark.split.KeyOrder.Half;
import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * {@link LastState} for more changes than the heap holds: an external merge sort. Each piece of the
 * input is reduced and written to a file in key order; merging the pieces gives each key's last
 * state. The pieces may be cut anywhere, inside a transaction too.
 */
public final class SortedRuns implements AutoCloseable {
  private static final int BLOCK_BYTES = 32 << 10;
  private static final int PAGE_BYTES = 1 << 20;

  /** A merge gives up to two runs, so it must take more. */
  private static final int MIN_MERGED = 4;

  private final SplitAndSort planner;
  private final KeyOrder order;
  private final FileChannel file;
  private final Queue<Run> runs = new ArrayDeque<>();
  private final List<Origin> origins = new ArrayList<>();
  private final Map<Origin, Integer> originIds = new HashMap<>();

  private record Block(long position, int length) {}

  /** The deletes of some pieces, or their inserts. */
  private record Run(List<Block> blocks, boolean inserts) {
    /** What it takes of the heap while it is merged. A block has at least one whole row. */
    long widestBlock() {
      return blocks.stream().mapToLong(Block::length).max().orElse(0);
    }
  }

  /** The table must have a valid index. */
  public SortedRuns(SplitAndSort planner, Path tempFolder) {
    this.planner = planner;
    this.order = planner.keyOrder();
    try {
      Path path = Files.createTempFile(tempFolder, "tidemark-runs-", "");
      this.file = FileChannel.open(path, READ, WRITE, DELETE_ON_CLOSE);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Takes in one piece, and returns its plan for the figures in it. */
  public SplitAndSort.Plan add(List<RowChange> piece) {
    SplitAndSort.Plan plan = planner.plan(piece, Long.MAX_VALUE);
    for (Writes writes : plan.steps()) {
      addRun(store(writes.deletes(), false), false);
      addRun(store(writes.inserts(), true), true);
    }
    return plan;
  }

  /** Merges runs into longer ones, until a block of each fits in so much heap. */
  public void narrow(long maxBytes, Runnable afterPage) {
    while (runs.size() > MIN_MERGED && runs.stream().mapToLong(Run::widestBlock).sum() > maxBytes) {
      List<Run> oldest = new ArrayList<>();
      for (long bytes = 0; oldest.size() < MIN_MERGED || bytes < maxBytes; ) {
        oldest.add(runs.remove());
        bytes += oldest.get(oldest.size() - 1).widestBlock();
      }
      for (boolean inserts : List.of(false, true)) {
        List<Block> blocks = new ArrayList<>();
        Pages pages = new Pages(oldest, inserts);
        for (Writes page = pages.next(); page != null; page = pages.next()) {
          blocks.addAll(store(inserts ? page.inserts() : page.deletes(), inserts));
          afterPage.run();
        }
        addRun(blocks, inserts);
      }
    }
  }

  /** The keys that end without a row. All must be deleted before any row is inserted. */
  public Pages deletes() {
    return new Pages(runs, false);
  }

  public Pages inserts() {
    return new Pages(runs, true);
  }

  @Override
  public void close() {
    try {
      file.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** One pass through the merged runs. */
  public final class Pages {
    private final boolean inserts;
    private final Queue<Cursor> cursors =
        new PriorityQueue<>((a, b) -> order.compare(a.head, b.head));

    private Pages(Collection<Run> merged, boolean inserts) {
      this.inserts = inserts;
      if (merged.stream().anyMatch(run -> run.inserts() == inserts)) {
        merged.forEach(run -> cursors.add(new Cursor(run)));
      }
    }

    /** The next writes, which may be none; null at the end. */
    public @Nullable Writes next() {
      if (cursors.isEmpty()) {
        return null;
      }
      List<RowChange> page = new ArrayList<>();
      for (int bytes = 0; bytes < PAGE_BYTES && !cursors.isEmpty(); ) {
        Half last = cursors.element().head;
        while (!cursors.isEmpty() && order.compare(last, cursors.element().head) == 0) {
          Cursor cursor = cursors.remove();
          last = later(last, cursor.head);
          bytes += cursor.headBytes;
          if (cursor.advance()) {
            cursors.add(cursor);
          }
        }
        if (last.inserts() == inserts) {
          page.add(last.change());
        }
      }
      return new Writes(inserts ? List.of() : page, List.of(), inserts ? page : List.of(), true);
    }
  }

  /** Within a transaction, the insert comes after the delete. */
  private static Half later(Half a, Half b) {
    long difference = b.change().commitTs() - a.change().commitTs();
    return difference > 0 || (difference == 0 && b.inserts()) ? b : a;
  }

  private void addRun(List<Block> blocks, boolean inserts) {
    if (!blocks.isEmpty()) {
      runs.add(new Run(blocks, inserts));
    }
  }

  private List<Block> store(List<RowChange> changes, boolean inserts) {
    List<Block> blocks = new ArrayList<>();
    ByteWriter out = new ByteWriter();
    for (Iterator<RowChange> rest = changes.iterator(); rest.hasNext(); ) {
      RowChange change = rest.next();
      if (originIds.putIfAbsent(change.origin(), origins.size()) == null) {
        origins.add(change.origin());
      }
      out.writeNumber(change.commitTs());
      out.writeNumber(originIds.getOrDefault(change.origin(), 0));
      out.writeNumber(change.offset());
      (inserts ? change.newRow() : change.oldRow()).writeTo(out);
      if (out.size() >= BLOCK_BYTES || !rest.hasNext()) {
        blocks.add(append(out));
        out.truncate(0);
      }
    }
    return blocks;
  }

  private Block append(ByteWriter out) {
    try {
      Block block = new Block(file.position(), out.size());
      for (ByteBuffer rest = ByteBuffer.wrap(out.array(), 0, out.size()); rest.hasRemaining(); ) {
        file.write(rest);
      }
      return block;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private byte[] load(Block block) {
    byte[] bytes = new byte[block.length()];
    try {
      for (ByteBuffer rest = ByteBuffer.wrap(bytes); rest.hasRemaining(); ) {
        if (file.read(rest, block.position() + rest.position()) < 0) {
          throw new EOFException();
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes;
  }

  private final class Cursor {
    private final Iterator<Block> blocks;
    private final boolean inserts;
    private byte[] block = {};
    private ByteReader in = new ByteReader(block);
    private Half head;
    private int headBytes;

    Cursor(Run run) {
      blocks = run.blocks().iterator();
      inserts = run.inserts();
      head = read();
    }

    boolean advance() {
      if (in.position() == block.length && !blocks.hasNext()) {
        return false;
      }
      head = read();
      return true;
    }

    private Half read() {
      if (in.position() == block.length) {
        block = load(blocks.next());
        in = new ByteReader(block);
      }
      int start = in.position();
      long commitTs = in.readNumber();
      Origin origin = origins.get(in.readInt());
      long offset = in.readNumber();
      Row row = Row.readFrom(in, block);
      headBytes = in.position() - start;
      return order.half(
          new RowChange(commitTs, inserts ? null : row, inserts ? row : null, origin, offset, 0),
          inserts);
    }
  }
}
