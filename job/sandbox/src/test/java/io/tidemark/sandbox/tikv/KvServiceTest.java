package io.tidemark.sandbox.tikv;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import io.tidemark.kvproto.Pdpb.LedRegion;
import io.tidemark.kvproto.TikvGrpc;
import io.tidemark.kvproto.Tikvpb.CheckSecondaryLocksRequest;
import io.tidemark.kvproto.Tikvpb.CheckSecondaryLocksResponse;
import io.tidemark.kvproto.Tikvpb.CheckTxnStatusRequest;
import io.tidemark.kvproto.Tikvpb.CheckTxnStatusResponse;
import io.tidemark.kvproto.Tikvpb.Context;
import io.tidemark.kvproto.Tikvpb.LockInfo;
import io.tidemark.kvproto.Tikvpb.ResolveLockRequest;
import io.tidemark.kvproto.Tikvpb.ResolveLockResponse;
import io.tidemark.kvproto.Tikvpb.ScanLockRequest;
import io.tidemark.kvproto.Tikvpb.ScanRequest;
import io.tidemark.kvproto.Tikvpb.ScanResponse;
import java.util.List;
import org.junit.jupiter.api.Test;

class KvServiceTest extends OnTheWire {
  private static final long SECOND = 1000L << 18;

  @Test
  void readsASnapshotWithinOneRegion() {
    long first = write("a", 1, 2, 3, 4);
    write("b", 2);
    cluster.split(key(4));
    assertThat(values(scan(first, 9))).containsExactly("a", "a", "a");
    assertThat(values(scan(cluster.tso(), 2))).containsExactly("a", "b");
    assertThat(values(scan(first - 1, 9))).isEmpty();
    assertThat(kv().kvScan(from(4).build()).getRegionError().hasKeyNotInRegion()).isTrue();

    ScanRequest stale = from(1).build();
    cluster.split(key(3));
    assertThat(kv().kvScan(stale).getRegionError().hasEpochNotMatch()).isTrue();
    cluster.misbehave(Misbehaviour.BUSY_READ);
    assertThat(scan(first, 9).getRegionError().hasServerIsBusy()).isTrue();
  }

  @Test
  void reportsALockForThePairOrThePage() {
    long before = write("a", 1, 2);
    writing("b", 1).prewrite();
    assertThat(values(scan(before, 9))).containsExactly("a", "a");
    assertThat(scan(cluster.tso(), 9).getPairs(0).getError().getLocked().getKey())
        .isEqualTo(raw(1));
    writing("c", 2).async().prewrite();
    assertThat(scan(cluster.tso(), 9).getError().getLocked().getKey()).isEqualTo(raw(2));
  }

  @Test
  void keepsASecondaryLockedUntilItIsResolved() {
    Transaction abandoned = writing("a", 1, 2).prewrite();
    long commitTs = abandoned.commitPrimary();
    cluster.tick();
    assertThat(locks())
        .map(LockInfo::getKey, LockInfo::getPrimaryLock)
        .containsExactly(tuple(raw(2), raw(1)));
    assertThat(check(status(abandoned)).getCommitVersion()).isEqualTo(commitTs);
    Feed feed = subscribed();
    resolve(abandoned, commitTs);
    assertThat(feed.described()).containsExactly("COMMIT 2 >a");
    assertThat(locks()).isEmpty();
  }

  @Test
  void rollsBackOnlyWhatHasExpiredByTheCallersClock() {
    Transaction open = writing("a", 1, 2).ttl(5000).prewrite();
    assertThat(check(status(open).setCurrentTs(open.startTs() + 5 * SECOND)).getLockTtl())
        .isEqualTo(5000);
    assertThat(check(status(open).setPrimaryKey(raw(2))).hasError()).isTrue();
    assertThat(check(status(open).setCurrentTs(open.startTs() + 6 * SECOND)).getSerializedSize())
        .isZero();
    assertThatThrownBy(open::commitPrimary).hasMessageContaining("rolled back");
    resolve(open, 0);
    assertThat(cluster.locks()).isZero();
    assertThat(cluster.get(key(2))).isNull();
  }

  @Test
  void barsAMissingPrimary() {
    Transaction headless = writing("a", 1, 2).prewriteSecondaries();
    assertThat(check(status(headless)).getError().hasTxnNotFound()).isTrue();
    assertThat(check(status(headless).setRollbackIfNotExist(true)).hasError()).isFalse();
    assertThatThrownBy(headless::prewritePrimary).hasMessageContaining("rolled back");
  }

  @Test
  void leavesAnAsyncCommitToItsSecondaries() {
    Transaction whole = writing("a", 1, 2).async().ttl(1).prewrite();
    LockInfo primary = check(status(whole).setCurrentTs(whole.startTs() + SECOND)).getLockInfo();
    assertThat(primary.getSecondariesList()).containsExactly(raw(2));
    long highest = secondaries(whole, 2).getLocks(0).getMinCommitTs();
    assertThat(highest).isGreaterThan(primary.getMinCommitTs());
    assertThat(resolve(whole, highest).hasError()).isFalse();
    assertThat(secondaries(whole, 2).getCommitTs()).isEqualTo(highest);

    Transaction half = writing("b", 1, 2).async().prewritePrimary();
    assertThat(secondaries(half, 2).getSerializedSize()).isZero();
    assertThatThrownBy(half::prewriteSecondaries).hasMessageContaining("rolled back");
  }

  @Test
  void losesCollectedVersionsInSilence() {
    long first = write("a", 1, 2);
    write("b", 1);
    long safePoint = cluster.begin().delete(key(2)).commit(CommitStyle.TWO_PHASE);
    write("c", 1);
    cluster.gc(safePoint);
    assertThat(scan(first, 9).getSerializedSize()).isZero();
    assertThat(values(scan(safePoint, 9))).containsExactly("b");
    assertThat(Feed.describe(feed().send(request(key(1))).scan()))
        .containsExactly("COMMITTED 1 b>c", "COMMITTED 1 >b", "INITIALIZED");
    assertThat(cluster.scan(key(0), key(9)).values()).containsExactly(bytes("c"));
  }

  private TikvGrpc.TikvBlockingStub kv() {
    return TikvGrpc.newBlockingStub(leaderOf(key(1)));
  }

  private Context context() {
    LedRegion led = regionOf(key(1));
    return Context.newBuilder()
        .setRegionId(led.getRegion().getId())
        .setRegionEpoch(led.getRegion().getRegionEpoch())
        .setPeer(led.getLeader())
        .build();
  }

  private ScanResponse scan(long ts, int limit) {
    return kv().kvScan(from(0).setVersion(ts).setLimit(limit).build());
  }

  private ScanRequest.Builder from(long handle) {
    return ScanRequest.newBuilder().setContext(context()).setStartKey(raw(handle));
  }

  private static List<String> values(ScanResponse response) {
    return response.getPairsList().stream().map(pair -> pair.getValue().toStringUtf8()).toList();
  }

  private List<LockInfo> locks() {
    return kv().kvScanLock(
            ScanLockRequest.newBuilder().setContext(context()).setMaxVersion(cluster.tso()).build())
        .getLocksList();
  }

  private CheckTxnStatusRequest.Builder status(Transaction transaction) {
    return CheckTxnStatusRequest.newBuilder()
        .setContext(context())
        .setPrimaryKey(raw(1))
        .setLockTs(transaction.startTs())
        .setVerifyIsPrimary(true);
  }

  private CheckTxnStatusResponse check(CheckTxnStatusRequest.Builder request) {
    return kv().kvCheckTxnStatus(request.build());
  }

  private CheckSecondaryLocksResponse secondaries(Transaction transaction, long handle) {
    return kv().kvCheckSecondaryLocks(
            CheckSecondaryLocksRequest.newBuilder()
                .setContext(context())
                .setStartVersion(transaction.startTs())
                .addKeys(raw(handle))
                .build());
  }

  private ResolveLockResponse resolve(Transaction transaction, long commitTs) {
    return kv().kvResolveLock(
            ResolveLockRequest.newBuilder()
                .setContext(context())
                .setStartVersion(transaction.startTs())
                .setCommitVersion(commitTs)
                .build());
  }
}
