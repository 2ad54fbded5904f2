package io.tidemark.sandbox.tikv;

import com.google.protobuf.ByteString;
import io.tidemark.kvproto.Tikvpb.KeyError;
import io.tidemark.kvproto.Tikvpb.KvPair;
import io.tidemark.kvproto.Tikvpb.ScanLockRequest;
import io.tidemark.kvproto.Tikvpb.ScanLockResponse;
import io.tidemark.kvproto.Tikvpb.ScanRequest;
import io.tidemark.kvproto.Tikvpb.ScanResponse;
import org.jspecify.annotations.Nullable;

/** Snapshot reads. Like TiKV's, one below the GC safe point silently gets whatever is left. */
final class Reads {
  private final Mvcc mvcc;

  Reads(Mvcc mvcc) {
    this.mvcc = mvcc;
  }

  /** An async commit's lock fails the page, as while it is in memory; any other only its pair. */
  ScanResponse scan(ScanRequest request, Span region) {
    Span span = new Span(Key.of(request.getStartKey()), Key.of(request.getEndKey()));
    long ts = signed(request.getVersion());
    ScanResponse.Builder response = ScanResponse.newBuilder();
    mvcc.visit(
        span.intersect(region),
        cell -> {
          if (response.getPairsCount() >= Integer.toUnsignedLong(request.getLimit())) {
            return false;
          }
          Lock lock = cell.lock();
          ByteString value = valueAt(cell, ts);
          if (lock == null || !lock.blocksReadAt(ts)) {
            if (value != null) {
              response.addPairs(KvPair.newBuilder().setKey(cell.key().raw()).setValue(value));
            }
          } else if (lock.isAsync()) {
            response.clearPairs().setError(locked(lock));
          } else {
            // The key is only in the lock.
            response.addPairs(KvPair.newBuilder().setError(locked(lock)));
          }
          return !response.hasError();
        });
    return response.build();
  }

  ScanLockResponse scanLocks(ScanLockRequest request, Span region) {
    Span span = new Span(Key.of(request.getStartKey()), Key.of(request.getEndKey()));
    return ScanLockResponse.newBuilder()
        .addAllLocks(
            mvcc.locks(span.intersect(region)).stream()
                .filter(lock -> lock.startTs() <= signed(request.getMaxVersion()))
                .limit(request.getLimit() > 0 ? request.getLimit() : Integer.MAX_VALUE)
                .map(Lock::info)
                .toList())
        .build();
  }

  /** Timestamps on the wire are unsigned, and the highest means the newest. */
  private static long signed(long ts) {
    return ts < 0 ? Long.MAX_VALUE : ts;
  }

  private static @Nullable ByteString valueAt(Mvcc.Cell cell, long ts) {
    Version version = cell.newest() == null ? null : cell.newest().at(ts);
    return version == null ? null : version.value;
  }

  private static KeyError locked(Lock lock) {
    return KeyError.newBuilder().setLocked(lock.info()).build();
  }
}
