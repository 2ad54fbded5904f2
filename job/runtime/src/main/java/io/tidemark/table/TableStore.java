package io.tidemark.table;

import io.tidemark.event.Chunk;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.flink.api.common.state.KeyedStateStore;
import org.apache.flink.api.common.state.MapState;
import org.apache.flink.api.common.state.MapStateDescriptor;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.api.common.typeutils.base.LongSerializer;
import org.apache.flink.api.common.typeutils.base.array.BytePrimitiveArraySerializer;
import org.apache.flink.runtime.state.KeyedStateBackend;
import org.apache.flink.runtime.state.VoidNamespace;
import org.apache.flink.state.rocksdb.RocksDBKeyedStateBackend;

/**
 * The tables' keyed state, behind a write-back cache. Most chunks are applied within moments, so
 * one goes to RocksDB only at a checkpoint, or when the cache is full.
 */
final class TableStore {
  private static final String TABLE = "table";

  /** A larger backlog will meet a checkpoint, and until then only keep the collector busy. */
  private static final long MAX_CACHED_BYTES = 64L << 20;

  /** Less than this is left to RocksDB's own compactions. */
  private static final long MIN_DEAD_WEIGHT = 64L << 20;

  /** A compaction holds up a checkpoint, so it must have little to rewrite. */
  private static final long MAX_LIVE_WEIGHT = 32L << 20;

  private final KeyedStateBackend<String> backend;
  private final ValueState<byte[]> table;
  private final MapState<Long, byte[]> index;
  private final MapStateDescriptor<Long, byte[]> chunksDescriptor;
  private final MapState<Long, byte[]> chunks;
  private final long maxCachedBytes;
  private final NavigableMap<Address, Chunk> cached = new ConcurrentSkipListMap<>(Address.ORDER);
  private final Set<Backlog> changed = new HashSet<>();
  private long cachedBytes;
  private long storedWeight;
  private long deadWeight;

  private record Address(String key, ChunkRef chunk) {
    static final Comparator<Address> ORDER =
        Comparator.comparing(Address::key).thenComparingLong(address -> address.chunk().number());

    /** None of the same table comes before it. */
    Address first() {
      return new Address(key, new ChunkRef(0, 0, 0, 0));
    }
  }

  TableStore(KeyedStateBackend<String> backend, KeyedStateStore states, long maxCachedBytes) {
    this.backend = backend;
    this.maxCachedBytes = Math.min(maxCachedBytes, MAX_CACHED_BYTES);
    BytePrimitiveArraySerializer bytes = BytePrimitiveArraySerializer.INSTANCE;
    table = states.getState(new ValueStateDescriptor<>(TABLE, bytes));
    index = states.getMapState(new MapStateDescriptor<>("index", LongSerializer.INSTANCE, bytes));
    chunksDescriptor = new MapStateDescriptor<>("chunks", LongSerializer.INSTANCE, bytes);
    chunks = states.getMapState(chunksDescriptor);
  }

  List<Backlog> restore() throws Exception {
    List<String> keys;
    try (Stream<String> stored = backend.getKeys(TABLE, VoidNamespace.INSTANCE)) {
      keys = stored.toList();
    }
    List<Backlog> backlogs = new ArrayList<>();
    for (String key : keys) {
      backend.setCurrentKey(key);
      Backlog backlog = Backlog.decode(table.value());
      for (Map.Entry<Long, byte[]> entry : index.entries()) {
        backlog.add(ChunkRef.decode(entry.getKey(), entry.getValue()));
      }
      storedWeight += backlog.weight();
      backlogs.add(backlog);
    }
    return backlogs;
  }

  void put(Backlog backlog, ChunkRef ref, Chunk chunk) throws Exception {
    changed.add(backlog);
    Address address = new Address(backlog.key(), ref);
    if (backlog.weight() > maxCachedBytes) {
      // Its older chunks go first: RocksDB would rewrite all files that a late one overlaps.
      writeBack(cached.subMap(address.first(), address));
      write(address, chunk);
    } else if (cachedBytes + chunk.bytes().length > maxCachedBytes) {
      // The newest is the one to leave out: it will be needed last.
      write(address, chunk);
    } else {
      cached.put(address, chunk);
      cachedBytes += chunk.bytes().length;
    }
  }

  /** Any thread may call this. A chunk leaves the cache only once it is in the state. */
  Chunk get(Backlog backlog, ChunkRef ref, Function<Callable<Chunk>, Chunk> onTaskThread) {
    Chunk chunk = cached.get(new Address(backlog.key(), ref));
    if (chunk != null) {
      return chunk;
    }
    return onTaskThread.apply(
        () -> {
          backend.setCurrentKey(backlog.key());
          return new Chunk(Objects.requireNonNull(chunks.get(ref.number())));
        });
  }

  void remove(Backlog backlog, ChunkRef ref) throws Exception {
    Chunk chunk = cached.remove(new Address(backlog.key(), ref));
    if (chunk != null) {
      cachedBytes -= chunk.bytes().length;
    } else {
      backend.setCurrentKey(backlog.key());
      index.remove(ref.number());
      chunks.remove(ref.number());
      storedWeight -= ref.weight();
      deadWeight += ref.weight();
    }
  }

  void markChanged(Backlog backlog) {
    changed.add(backlog);
  }

  void forget(Backlog backlog) {
    changed.remove(backlog);
    backend.setCurrentKey(backlog.key());
    table.clear();
  }

  void flush() throws Exception {
    dropDeadChunks();
    writeBack(cached);
    for (Backlog backlog : changed) {
      backend.setCurrentKey(backlog.key());
      table.update(backlog.encode());
    }
    changed.clear();
  }

  /**
   * RocksDB drops removed values only as new ones come, and few come once a backlog is applied. All
   * later checkpoints and savepoints would carry that backlog.
   */
  private void dropDeadChunks() throws Exception {
    if (deadWeight >= MIN_DEAD_WEIGHT
        && storedWeight <= MAX_LIVE_WEIGHT
        && backend instanceof RocksDBKeyedStateBackend<String> rocksDb) {
      rocksDb.compactState(chunksDescriptor);
      deadWeight = 0;
    }
  }

  /**
   * In the order of their keys, RocksDB's files do not overlap, and sink without being rewritten.
   */
  private void writeBack(Map<Address, Chunk> part) throws Exception {
    for (Map.Entry<Address, Chunk> entry : part.entrySet()) {
      write(entry.getKey(), entry.getValue());
      cachedBytes -= entry.getValue().bytes().length;
    }
    part.clear();
  }

  private void write(Address address, Chunk chunk) throws Exception {
    backend.setCurrentKey(address.key());
    index.put(address.chunk().number(), address.chunk().encode());
    chunks.put(address.chunk().number(), chunk.bytes());
    storedWeight += address.chunk().weight();
  }
}
