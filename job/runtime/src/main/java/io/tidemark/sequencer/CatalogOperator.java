package io.tidemark.sequencer;

import io.tidemark.bytes.ByteReader;
import io.tidemark.bytes.ByteWriter;
import io.tidemark.catalog.CatalogEntry;
import io.tidemark.catalog.Scope;
import io.tidemark.catalog.TableChange;
import io.tidemark.catalog.TrackedTable;
import io.tidemark.config.TikvUri;
import io.tidemark.event.DdlId;
import io.tidemark.event.Tso;
import io.tidemark.fault.Fault;
import io.tidemark.job.Changefeed;
import io.tidemark.job.Failures;
import io.tidemark.job.RunMonitor;
import io.tidemark.metrics.CatalogMetrics;
import io.tidemark.sequencer.Journal.Halt;
import io.tidemark.source.Retention;
import io.tidemark.stream.Broadcast;
import io.tidemark.stream.Frontier;
import io.tidemark.stream.Message;
import io.tidemark.stream.Message.SchemaChange;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.typeutils.base.array.BytePrimitiveArraySerializer;
import org.apache.flink.runtime.execution.Environment;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.apache.flink.runtime.state.StateSnapshotContext;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.BoundedOneInput;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.api.operators.StreamOperatorParameters;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.jspecify.annotations.Nullable;

/**
 * The job's one catalog. It tells the tables of each DDL, and only then lets them pass its
 * timestamp. It also decides when a run is over: at the log's end or at a fault, once the
 * downstream holds all that came before.
 */
public final class CatalogOperator extends AbstractStreamOperator<Message>
    implements OneInputStreamOperator<Message, Message>, BoundedOneInput {
  private static final long serialVersionUID = 1L;
  private static final int VERSION = 1;
  private static final long TICK_MILLIS = 50;

  /** How long a fault waits for earlier work that has stopped moving. */
  private static final Duration GRACE = Duration.ofSeconds(30);

  /** How long a partition may hold the watermark back before it is named. */
  private static final Duration STALL = Duration.ofSeconds(30);

  private final Changefeed feed;
  private final transient Journal journal;
  private final transient Broadcast tables;
  private final transient RunMonitor monitor;
  private final transient CatalogMetrics feedMetrics;
  private final transient Sequencer sequencer;
  private final transient Frontier frontier = new Frontier();
  private final transient Stillness watermark = new Stillness();
  private final transient Stillness downstream = new Stillness();
  private transient ListState<byte[]> state;
  private transient Message.@Nullable Unreadable unreadable;
  private transient @Nullable Halt halt;
  private transient byte[] storedJournal = {};
  private transient @Nullable Scope storedScope;
  private transient Journal.Restored restored;
  private transient Retention retention = Retention.NONE;
  private long epoch;
  private long releasedTs = -1;
  private boolean drained;

  public CatalogOperator(
      StreamOperatorParameters<Message> parameters, Changefeed feed, Journal journal) {
    super(parameters);
    this.feed = feed;
    this.journal = journal;
    this.restored = new Journal.Restored(feed.id(), 0, 0);
    this.tables = new Broadcast(output, getContainingTask().getEnvironment());
    this.monitor = feed.monitor();
    this.feedMetrics = new CatalogMetrics(getMetricGroup(), feed);
    this.sequencer = new Sequencer(feed.config(), feed.range().startTs(), monitor::warnOnce);
  }

  @Override
  public void initializeState(StateInitializationContext context) throws Exception {
    state =
        context
            .getOperatorStateStore()
            .getListState(
                new ListStateDescriptor<>("catalog", BytePrimitiveArraySerializer.INSTANCE));
    for (byte[] stored : state.get()) {
      guarded(() -> restore(new ByteReader(stored)));
    }
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // Flink fails the task if a timer throws.
  public void open() {
    retention = Retention.open(feed, safeTs(restored.checkpointTs()));
    Environment task = getContainingTask().getEnvironment();

    guarded(
        () -> {
          Set<String> contradicted = sequencer.contradicted(frontier.resolvedTs());
          journal.attach(
              new Journal.Host(
                  task, storedJournal, sequencer.entries(), contradicted, tables::send));
          Journal.History history = journal.open(restored, sequencer.last());
          epoch = history.epoch();
          history.statements().forEach(sequencer::add);
          for (CatalogEntry entry : history.startingSchemas()) {
            if (sequencer.start(entry) && entry instanceof TrackedTable table) {
              emit(new SchemaChange(table.name(), SchemaChange.START, table, 0));
            }
          }
        });
    if (storedScope != null) {
      storedScope.missedHistory(feed.config(), sequencer.entries()).forEach(monitor::warnOnce);
    }
    getProcessingTimeService().scheduleWithFixedDelay(time -> guarded(this::tick), 0, TICK_MILLIS);
  }

  @Override
  public void processElement(StreamRecord<Message> record) {
    Message message = record.getValue();
    if (message instanceof Message.Ddl ddl) {
      sequencer.add(ddl.ddl());
    } else if (message instanceof Message.Sighted sighted) {
      sequencer.add(sighted.sighting());
    } else if (message instanceof Message.Unreadable broken) {
      unreadable = unreadable == null ? broken : unreadable;
    } else if (frontier.advance((Message.Resolved) message)) {
      guarded(this::release);
    }
  }

  /** Flink's end of input proves nothing about the log: the work ends at the watermark. */
  @Override
  public void endInput() throws InterruptedException {
    drained = true;
    guarded(this::release);
    while (!isOver()) {
      guarded(this::tick);
      Thread.sleep(TICK_MILLIS);
    }
    guarded(this::tick);
    retention.finish();
  }

  @Override
  public void snapshotState(StateSnapshotContext context) throws Exception {
    ByteWriter out = new ByteWriter();
    out.writeNumber(VERSION);
    out.writeText(feed.id());
    out.writeNumber(epoch);
    long checkpointTs = Math.max(restored.checkpointTs(), journal.checkpointTs());
    out.writeNumber(checkpointTs);
    out.writeBytes(frontier.encode());
    out.writeBytes(sequencer.encode());
    out.writeBytes(journal.snapshot());
    out.writeBytes(Scope.of(feed.config()).encode());
    state.update(List.of(out.toArray()));
    retention.snapshot(context.getCheckpointId(), safeTs(checkpointTs));
  }

  @Override
  public void notifyCheckpointComplete(long checkpointId) {
    retention.complete(checkpointId);
  }

  @Override
  public void close() throws Exception {
    retention.close();
    journal.close();
    super.close();
  }

  private void restore(ByteReader in) {
    in.readVersion("catalog", VERSION);
    restored = new Journal.Restored(in.readText(), in.readNumber(), in.readNumber());
    frontier.restore(in.readBytes());
    sequencer.restore(in.readBytes());
    storedJournal = in.readBytes();
    storedScope = Scope.decode(in.readBytes());
  }

  /** A restart needs no change up to here, whether it finds this state or only the ledger. */
  private long safeTs(long checkpointTs) {
    return Math.max(feed.range().startTs(), Math.min(frontier.resolvedTs(), checkpointTs) - 1);
  }

  private void release() {
    if (halt != null) {
      return;
    }
    long targetTs = feed.range().targetTs();
    long ts = Math.min(frontier.resolvedTs(), targetTs);
    List<Judged> statements = new ArrayList<>();
    Optional<Halt> stopped =
        sequencer.advance(ts, hasEnded() || frontier.resolvedTs() > targetTs, statements::add);
    List<Long> jobs = journal.record(statements);
    statements.forEach(statement -> feedMetrics.passed(statement.decision().verdict()));
    for (int i = 0; i < statements.size(); i++) {
      DdlId id = statements.get(i).decision().id();
      for (TableChange table : statements.get(i).tables()) {
        emit(new SchemaChange(table.name(), id, table.after(), jobs.get(i)));
      }
    }
    ts = stopped.map(Halt::afterTs).orElse(ts);
    journal.resolve(ts);
    if (ts > releasedTs) {
      releasedTs = ts;
      tables.send(new Message.Release(ts, epoch, false));
    }
    stopped.ifPresent(this::halt);
  }

  private void tick() {
    journal.halt().ifPresent(this::halt);
    monitor.reach(journal.checkpointTs());
    feedMetrics.reach(journal.checkpointTs(), frontier.resolvedTs());
    Duration stall = watermark.since(frontier.resolvedTs());
    if (unreadable != null
        && (frontier.hasReached(unreadable.partition()) || stall.compareTo(GRACE) > 0)) {
      halt(new Halt(releasedTs, unreadable.fault()));
    }
    if (halt != null) {
      // No checkpoint can pass this task while it handles the end of its input.
      if ((drained ? journal.isSettled(halt.afterTs()) : journal.isCommitted(halt.afterTs()))
          || downstream.since(journal.checkpointTs()).compareTo(GRACE) > 0) {
        throw halt.fault();
      }
    } else if (isOver()) {
      if (releasedTs == 0) {
        monitor.warnOnce(
            "A partition has no watermark, so nothing in the log is known to be whole.");
      }
      monitor.reachEnd();
    } else if (stall.compareTo(STALL) > 0 && !hasEnded()) {
      frontier.laggard().ifPresent(this::nameLaggard);
    }
  }

  private void nameLaggard(Message.Resolved mark) {
    monitor.warnOnce(
        mark.partition()
            + " holds the changefeed back: "
            + (mark.ts() == 0
                ? "it has had no watermark."
                : "its last watermark is " + Tso.describe(mark.ts()) + ".")
            + (feed.source() instanceof TikvUri ? "" : " Check that TiCDC writes to it."));
  }

  private void halt(Halt cause) {
    if (halt == null) {
      tables.send(new Message.Release(Math.max(releasedTs, 0), epoch, true));
    }
    if (halt == null || cause.afterTs() < halt.afterTs()) {
      halt = cause;
    }
  }

  private boolean hasEnded() {
    return drained || frontier.hasEnded();
  }

  private boolean isOver() {
    return hasEnded() && halt == null && unreadable == null && journal.isSettled(releasedTs);
  }

  private void emit(Message message) {
    output.collect(new StreamRecord<>(message));
  }

  private static void guarded(Runnable work) {
    try {
      work.run();
    } catch (Fault fault) {
      throw Failures.forFlink(fault);
    }
  }

  /** Measures how long a value has not changed. */
  private static final class Stillness {
    private long value = -1;
    private long changedAt;

    Duration since(long current) {
      if (current != value) {
        value = current;
        changedAt = System.nanoTime();
      }
      return Duration.ofNanos(System.nanoTime() - changedAt);
    }
  }
}
