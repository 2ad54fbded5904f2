package io.tidemark.sandbox.tikv;

import com.google.protobuf.ByteString;
import io.grpc.stub.StreamObserver;
import io.tidemark.kvproto.Errorpb;
import io.tidemark.kvproto.TikvGrpc;
import io.tidemark.kvproto.Tikvpb.CheckSecondaryLocksRequest;
import io.tidemark.kvproto.Tikvpb.CheckSecondaryLocksResponse;
import io.tidemark.kvproto.Tikvpb.CheckTxnStatusRequest;
import io.tidemark.kvproto.Tikvpb.CheckTxnStatusResponse;
import io.tidemark.kvproto.Tikvpb.Context;
import io.tidemark.kvproto.Tikvpb.ResolveLockRequest;
import io.tidemark.kvproto.Tikvpb.ResolveLockResponse;
import io.tidemark.kvproto.Tikvpb.ScanLockRequest;
import io.tidemark.kvproto.Tikvpb.ScanLockResponse;
import io.tidemark.kvproto.Tikvpb.ScanRequest;
import io.tidemark.kvproto.Tikvpb.ScanResponse;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One store's unary calls: each is checked against its region, then served. */
final class KvService extends TikvGrpc.TikvImplBase {
  private final ClusterState state;
  private final int store;
  private final Reads reads;
  private final LockResolution resolution;

  KvService(ClusterState state, int store) {
    this.state = state;
    this.store = store;
    this.reads = new Reads(state.mvcc);
    this.resolution = new LockResolution(state.mvcc);
  }

  @Override
  public void kvScan(ScanRequest request, StreamObserver<ScanResponse> out) {
    serve(
        out,
        request.getContext(),
        List.of(request.getStartKey()),
        error -> ScanResponse.newBuilder().setRegionError(error).build(),
        region -> reads.scan(request, region));
  }

  @Override
  public void kvScanLock(ScanLockRequest request, StreamObserver<ScanLockResponse> out) {
    serve(
        out,
        request.getContext(),
        request.getStartKey().isEmpty() ? List.of() : List.of(request.getStartKey()),
        error -> ScanLockResponse.newBuilder().setRegionError(error).build(),
        region -> reads.scanLocks(request, region));
  }

  @Override
  public void kvCheckTxnStatus(
      CheckTxnStatusRequest request, StreamObserver<CheckTxnStatusResponse> out) {
    serve(
        out,
        request.getContext(),
        List.of(request.getPrimaryKey()),
        error -> CheckTxnStatusResponse.newBuilder().setRegionError(error).build(),
        region -> resolution.checkStatus(request));
  }

  @Override
  public void kvCheckSecondaryLocks(
      CheckSecondaryLocksRequest request, StreamObserver<CheckSecondaryLocksResponse> out) {
    serve(
        out,
        request.getContext(),
        request.getKeysList(),
        error -> CheckSecondaryLocksResponse.newBuilder().setRegionError(error).build(),
        region -> resolution.checkSecondaries(request));
  }

  @Override
  public void kvResolveLock(ResolveLockRequest request, StreamObserver<ResolveLockResponse> out) {
    serve(
        out,
        request.getContext(),
        request.getKeysList(),
        error -> ResolveLockResponse.newBuilder().setRegionError(error).build(),
        region -> resolution.resolve(request, region));
  }

  private <T> void serve(
      StreamObserver<T> out,
      Context context,
      List<ByteString> keys,
      Function<Errorpb.Error, T> refuse,
      Function<Span, T> answer) {
    out.onNext(
        state.call(
            () -> {
              Errorpb.Error refusal = refusal(context, keys);
              if (refusal != null) {
                return refuse.apply(refusal);
              }
              // A read must be repeatable, so nothing more may commit at its timestamp.
              state.oracle.next();
              return answer.apply(state.regions.get(context.getRegionId()).span());
            }));
    out.onCompleted();
  }

  private Errorpb.@Nullable Error refusal(Context context, List<ByteString> keys) {
    Errorpb.Error.Builder error = Errorpb.Error.newBuilder();
    if (state.misbehaviours.fire(Misbehaviour.BUSY_READ)) {
      return error.setServerIsBusy(Errorpb.ServerIsBusy.newBuilder().setReason("busy")).build();
    }
    if (context.getPeer().getStoreId() != store) {
      return error.setMessage("store not match").build();
    }
    Errorpb.Error refusal =
        state.regions.refusal(store, context.getRegionId(), context.getRegionEpoch());
    if (refusal != null) {
      return refusal;
    }
    Span region = state.regions.get(context.getRegionId()).span();
    return keys.stream().map(Key::of).allMatch(region::contains)
        ? null
        : error.setKeyNotInRegion(Errorpb.KeyNotInRegion.getDefaultInstance()).build();
  }
}
