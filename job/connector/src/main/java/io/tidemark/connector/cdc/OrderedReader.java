package io.tidemark.connector.cdc;

import io.tidemark.bytes.ByteReader;
import io.tidemark.bytes.ByteWriter;
import io.tidemark.connector.FeedOptions;
import io.tidemark.fault.Fault;
import io.tidemark.job.Failures;
import io.tidemark.metrics.RowMetrics;
import io.tidemark.release.HeapRelease;
import io.tidemark.source.ChangeLogSource;
import io.tidemark.source.LogScan;
import io.tidemark.source.LogSplit;
import io.tidemark.source.Retention;
import io.tidemark.stream.Message;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.apache.flink.api.common.eventtime.Watermark;
import org.apache.flink.api.connector.source.ReaderOutput;
import org.apache.flink.api.connector.source.SourceEvent;
import org.apache.flink.api.connector.source.SourceOutput;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.apache.flink.cdc.common.event.Event;
import org.apache.flink.core.io.InputStatus;
import org.apache.flink.core.io.SimpleVersionedSerializer;
import org.jspecify.annotations.Nullable;

/** Runs the job's own reader over all partitions, and puts what it reads in order. */
@SuppressWarnings("try") // Flink declares close() so.
final class OrderedReader implements SourceReader<Event, WholeLog> {
  private final FeedOptions.Opened opened;
  private final Coverage coverage;
  private final SourceReader<Message, LogSplit> log;
  private final SimpleVersionedSerializer<LogSplit> positions;
  private final SchemaLock lock;
  private final EventEmitter emitter;
  private final RowMetrics metrics;
  private final Intake intake = new Intake();

  /** Those that have been given to {@link #log}, which forgets the ones that it has finished. */
  private final Set<String> partitions = new HashSet<>();

  private @Nullable WholeLog split;
  private @Nullable HeapRelease release;
  private @Nullable ReaderOutput<Event> output;
  private Retention retention = Retention.NONE;
  private int partitionCount = 1;
  private boolean noMoreSplits;
  private boolean ended;

  /** Incomplete while the reader waits for its split, a checkpoint or the lock. */
  private CompletableFuture<Void> news = new CompletableFuture<>();

  OrderedReader(
      FeedOptions.Opened opened,
      EventTypes types,
      Coverage coverage,
      ChangeLogSource source,
      SourceReaderContext context) {
    this.opened = opened;
    this.coverage = coverage;
    this.metrics = new RowMetrics(context.metricGroup().addGroup("release"), opened.feed());
    this.log = source.createReader(context);
    this.positions = source.getSplitSerializer();
    this.lock = new SchemaLock(context::sendSourceEventToCoordinator);
    this.emitter =
        new EventEmitter(
            opened.feed(),
            types,
            coverage,
            lock,
            event -> Objects.requireNonNull(output).collect(event));
  }

  @Override
  public void start() {
    log.start();
  }

  @Override
  public InputStatus pollNext(ReaderOutput<Event> events) throws Exception {
    output = events;
    try {
      if (split == null) {
        return noMoreSplits ? InputStatus.END_OF_INPUT : awaitNews();
      }
      if (release == null) {
        // Opening defines each table.
        if (!lock.tryLock()) {
          return awaitNews();
        }
        release = open(split.state());
      }
      InputStatus status = poll(release);
      // Not after a failure: the change may still be under way.
      lock.unlock();
      return status;
    } catch (Fault fault) {
      throw Failures.forFlink(fault);
    }
  }

  @Override
  public CompletableFuture<Void> isAvailable() {
    return news.isDone() ? log.isAvailable() : news;
  }

  @Override
  public void addSplits(List<WholeLog> splits) {
    splits.forEach(whole -> split = whole);
    news.complete(null);
  }

  @Override
  public void notifyNoMoreSplits() {
    noMoreSplits = true;
    news.complete(null);
  }

  @Override
  public void handleSourceEvents(SourceEvent event) {
    if (event == SchemaLock.Signal.GRANTED) {
      lock.grant();
      news.complete(null);
    }
  }

  @Override
  public List<WholeLog> snapshotState(long checkpointId) {
    if (release == null) {
      return Stream.ofNullable(split).toList();
    }
    coverage.snapshot(checkpointId);
    List<LogSplit> reached = log.snapshotState(checkpointId);
    reached.stream()
        .mapToLong(LogSplit::watermark)
        .min()
        .ifPresent(ts -> retention.snapshot(checkpointId, ts));
    ByteWriter out = new ByteWriter();
    out.writeList(partitions, out::writeText);
    out.writeNumber(positions.getVersion());
    out.writeList(reached, position -> out.writeBytes(encode(position)));
    out.writeBytes(emitter.encode());
    out.writeBytes(release.encode());
    return List.of(new WholeLog(out.toArray()));
  }

  @Override
  public void notifyCheckpointComplete(long checkpointId) {
    coverage.complete(checkpointId);
    retention.complete(checkpointId);
    news.complete(null);
  }

  @Override
  public void close() throws Exception {
    retention.close();
    log.close();
  }

  private HeapRelease open(byte[] state) throws IOException {
    byte[] waiting = {};
    if (state.length > 0) {
      ByteReader in = new ByteReader(state);
      partitions.addAll(in.readList(in::readText));
      int version = in.readInt();
      for (byte[] position : in.readList(in::readBytes)) {
        log.addSplits(List.of(positions.deserialize(version, position)));
      }
      emitter.restore(in.readBytes());
      waiting = in.readBytes();
    }
    discover();
    if (opened.feed().finishes()) {
      log.notifyNoMoreSplits();
    }
    HeapRelease started = new HeapRelease(opened.feed(), emitter, metrics, waiting);
    started.open(opened.schemas().entries(state.length > 0));
    retention = Retention.open(opened.feed(), 0);
    return started;
  }

  private InputStatus poll(HeapRelease ordered) throws Exception {
    if (!ordered.release()) {
      return awaitNews();
    }
    Optional<Fault> fault = ordered.fault();
    if (fault.isPresent()) {
      // All that came before it reaches the sink first, and a restore begins right here.
      if (coverage.coversAll()) {
        throw fault.get();
      }
      return awaitNews();
    }
    if (ended) {
      return InputStatus.END_OF_INPUT;
    }
    if (partitionCount > partitions.size()) {
      discover();
    }
    intake.used = false;
    InputStatus status = log.pollNext(intake);
    if (status == InputStatus.END_OF_INPUT) {
      ended = true;
      ordered.end();
      retention.finish();
    }
    return ended || intake.used ? InputStatus.MORE_AVAILABLE : status;
  }

  private void discover() throws IOException {
    List<LogSplit> unread = new ArrayList<>();
    for (LogSplit found : LogScan.splits(opened.feed())) {
      if (partitions.add(found.partition())) {
        unread.add(found);
      }
    }
    if (!unread.isEmpty()) {
      log.addSplits(unread);
    }
  }

  private InputStatus awaitNews() {
    if (news.isDone()) {
      news = new CompletableFuture<>();
    }
    return InputStatus.NOTHING_AVAILABLE;
  }

  private byte[] encode(LogSplit position) {
    try {
      return positions.serialize(position);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Takes the log's messages. Its watermarks of Flink's kind mean nothing to a pipeline. */
  private final class Intake implements ReaderOutput<Message> {
    private boolean used;

    @Override
    public void collect(Message message) {
      used = true;
      if (message instanceof Message.Resolved mark) {
        partitionCount = mark.partitions();
      }
      Objects.requireNonNull(release).accept(message);
    }

    @Override
    public void collect(Message message, long timestamp) {
      collect(message);
    }

    @Override
    public SourceOutput<Message> createOutputForSplit(String partition) {
      return this;
    }

    @Override
    public void releaseOutputForSplit(String partition) {}

    @Override
    public void emitWatermark(Watermark watermark) {}

    @Override
    public void markIdle() {}

    @Override
    public void markActive() {}
  }
}
