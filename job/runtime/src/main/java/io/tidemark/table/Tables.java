package io.tidemark.table;

import io.tidemark.event.Chunk;
import io.tidemark.schema.TableName;
import io.tidemark.stream.Frontier;
import io.tidemark.stream.Message;
import io.tidemark.stream.Message.SchemaChange;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.Function;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.typeutils.base.array.BytePrimitiveArraySerializer;
import org.apache.flink.runtime.state.KeyedStateBackend;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.jspecify.annotations.Nullable;

/**
 * One subtask's tables, whatever the sink. They take the job's messages in, and give them out in
 * commit order: as windows of rows, with schema changes between. Only the task's thread calls it.
 */
public final class Tables {
  private final TableStore store;
  private final ListState<byte[]> storedFrontier;
  private final Frontier frontier = new Frontier();
  private final Map<String, Backlog> all = new HashMap<>();
  private final Set<Backlog> active = new LinkedHashSet<>();
  private Message.Release release = new Message.Release(0, 0, false);
  private long weight;
  private long arrivedWeight;

  public Tables(
      StateInitializationContext context, KeyedStateBackend<String> backend, long maxCachedBytes)
      throws Exception {
    store = new TableStore(backend, context.getKeyedStateStore(), maxCachedBytes);
    storedFrontier =
        context
            .getOperatorStateStore()
            .getUnionListState(
                new ListStateDescriptor<>("watermarks", BytePrimitiveArraySerializer.INSTANCE));
    storedFrontier.get().forEach(frontier::restore);
    for (Backlog backlog : store.restore()) {
      all.put(backlog.key(), backlog);
      weight += backlog.weight();
      touch(backlog);
    }
  }

  /** Takes a message in, and returns the tables that may now have something to give. */
  public List<Backlog> accept(Message message) throws Exception {
    if (message instanceof Message.Rows rows) {
      Chunk chunk = rows.chunk();
      Backlog backlog = backlog(chunk.table());
      if (chunk.maxTs() > backlog.position()) {
        store.put(backlog, backlog.add(chunk.minTs(), chunk.maxTs(), chunk.weight()), chunk);
        weight += chunk.weight();
        arrivedWeight += chunk.weight();
        active.add(backlog);
      }
      // Rows arrive before the watermark that covers them.
      return List.of();
    }
    if (message instanceof SchemaChange change) {
      Backlog backlog = backlog(change.name());
      backlog.add(change);
      touch(backlog);
      return List.of(backlog);
    }
    long before = releasedTs();
    Message content = ((Message.Addressed) message).content();
    if (content instanceof Message.Resolved resolved) {
      frontier.advance(resolved);
    } else {
      release = (Message.Release) content;
    }
    return releasedTs() > before ? List.copyOf(active) : List.of();
  }

  /** All rows up to here have arrived, and all DDL that comes before any of them. */
  public long releasedTs() {
    return Math.min(frontier.resolvedTs(), release.ts());
  }

  public long thresholdTs() {
    return frontier.thresholdTs();
  }

  public boolean isCatchingUp() {
    return frontier.isCatchingUp() && !release.halting();
  }

  /** This attempt's epoch; 0 until the catalog has spoken. */
  public long epoch() {
    return release.epoch();
  }

  public Collection<Backlog> all() {
    return Collections.unmodifiableCollection(all.values());
  }

  /** The tables that have something waiting. */
  public Collection<Backlog> active() {
    return Collections.unmodifiableSet(active);
  }

  /** About how much heap all waiting rows would take. */
  public long weight() {
    return weight;
  }

  /** The weight of all rows that this attempt has taken in. */
  public long arrivedWeight() {
    return arrivedWeight;
  }

  /** All up to here has been given out. */
  public long progress() {
    long lowest = active.stream().mapToLong(Backlog::progress).min().orElse(Long.MAX_VALUE);
    return Math.max(0, Math.min(releasedTs(), lowest));
  }

  /**
   * A table's rows up to a timestamp. They stay in state until {@link #complete}.
   *
   * @param onTaskThread runs a read of the state for whichever thread reads the window
   */
  public Window window(Backlog backlog, long toTs, Function<Callable<Chunk>, Chunk> onTaskThread) {
    List<Window.Part> chunks =
        backlog.chunksUpTo(toTs).stream()
            .sorted(Comparator.comparingLong(ChunkRef::number))
            .map(
                ref ->
                    new Window.Part(
                        ref.minTs(),
                        ref.maxTs(),
                        ref.weight(),
                        () -> store.get(backlog, ref, onTaskThread)))
            .toList();
    return new Window(backlog.name(), backlog.table(), backlog.position(), toTs, chunks);
  }

  /** Lets go of a window's rows, which the sink has for good. */
  public Backlog complete(Window window) throws Exception {
    Backlog backlog = Objects.requireNonNull(all.get(window.name().key()));
    for (ChunkRef used : backlog.advanceTo(window.toTs())) {
      store.remove(backlog, used);
      weight -= used.weight();
    }
    touch(backlog);
    return backlog;
  }

  /** Takes a table's next schema change if it is due. One with a job parks the table. */
  public @Nullable SchemaChange pass(Backlog backlog) {
    SchemaChange change = backlog.pass(releasedTs());
    if (change != null) {
      touch(backlog);
    }
    return change;
  }

  public void unpark(Backlog backlog) {
    backlog.unpark();
    touch(backlog);
  }

  public void snapshot() throws Exception {
    store.flush();
    storedFrontier.update(List.of(frontier.encode()));
  }

  private Backlog backlog(TableName name) {
    return all.computeIfAbsent(name.key(), key -> new Backlog(name));
  }

  private void touch(Backlog backlog) {
    store.markChanged(backlog);
    if (!backlog.isIdle()) {
      active.add(backlog);
      return;
    }
    active.remove(backlog);
    if (backlog.table() == null) {
      all.remove(backlog.key());
      store.forget(backlog);
    }
  }
}
