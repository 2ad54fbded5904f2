package io.tidemark.connector.cdc;

import io.tidemark.bytes.ByteReader;
import io.tidemark.bytes.ByteWriter;
import io.tidemark.connector.FeedOptions;
import io.tidemark.source.ChangeLogSource;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.api.connector.source.Boundedness;
import org.apache.flink.api.connector.source.Source;
import org.apache.flink.api.connector.source.SourceEvent;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.apache.flink.api.connector.source.SplitEnumerator;
import org.apache.flink.api.connector.source.SplitEnumeratorContext;
import org.apache.flink.cdc.common.event.Event;
import org.apache.flink.core.io.SimpleVersionedSerializer;
import org.jspecify.annotations.Nullable;

/** TiDB's changes in commit order, from one subtask. The others have nothing to read. */
final class OrderedSource implements Source<Event, WholeLog, List<WholeLog>> {
  private static final long serialVersionUID = 1L;

  private final ChangeLogSource log;
  private final FeedOptions.Opened opened;
  private final EventTypes types;
  private final boolean checkpointed;

  OrderedSource(FeedOptions.Opened opened, EventTypes types, boolean checkpointed) {
    this.log = new ChangeLogSource(opened.feed(), opened.feed().range().startTs());
    this.opened = opened;
    this.types = types;
    this.checkpointed = checkpointed;
  }

  @Override
  public Boundedness getBoundedness() {
    return log.getBoundedness();
  }

  @Override
  public SourceReader<Event, WholeLog> createReader(SourceReaderContext context) {
    return new OrderedReader(opened, types, new Coverage(checkpointed), log, context);
  }

  @Override
  public SplitEnumerator<WholeLog, List<WholeLog>> createEnumerator(
      SplitEnumeratorContext<WholeLog> context) {
    return restoreEnumerator(context, List.of(new WholeLog(new byte[0])));
  }

  @Override
  public SplitEnumerator<WholeLog, List<WholeLog>> restoreEnumerator(
      SplitEnumeratorContext<WholeLog> context, List<WholeLog> unassigned) {
    return new Enumerator(
        context, new ArrayList<>(unassigned), opened.feed().finishes(), new SchemaLock.Keeper());
  }

  @Override
  public SimpleVersionedSerializer<WholeLog> getSplitSerializer() {
    return new WholeLog.Serializer();
  }

  @Override
  public SimpleVersionedSerializer<List<WholeLog>> getEnumeratorCheckpointSerializer() {
    return new UnassignedSerializer();
  }

  /** Gives the split to the first subtask, and keeps its lock. */
  private record Enumerator(
      SplitEnumeratorContext<WholeLog> context,
      List<WholeLog> unassigned,
      boolean bounded,
      SchemaLock.Keeper lock)
      implements SplitEnumerator<WholeLog, List<WholeLog>> {
    @Override
    public void start() {}

    @Override
    public void handleSplitRequest(int subtask, @Nullable String host) {}

    @Override
    public void addSplitsBack(List<WholeLog> splits, int subtask) {
      unassigned.addAll(splits);
    }

    @Override
    public void addReader(int subtask) {
      if (subtask == 0) {
        unassigned.forEach(split -> context.assignSplit(split, subtask));
        unassigned.clear();
      }
      if (bounded) {
        context.signalNoMoreSplits(subtask);
      }
    }

    @Override
    public void handleSourceEvent(int subtask, SourceEvent event) {
      lock.accept(
          (SchemaLock.Signal) event, answer -> context.sendEventToSourceReader(subtask, answer));
    }

    @Override
    public List<WholeLog> snapshotState(long checkpointId) {
      lock.refuseCheckpointIfHeld();
      return List.copyOf(unassigned);
    }

    @Override
    public void close() {}
  }

  private static final class UnassignedSerializer
      implements SimpleVersionedSerializer<List<WholeLog>> {
    private final WholeLog.Serializer splits = new WholeLog.Serializer();

    @Override
    public int getVersion() {
      return splits.getVersion();
    }

    @Override
    public byte[] serialize(List<WholeLog> unassigned) {
      ByteWriter out = new ByteWriter();
      out.writeList(unassigned, split -> out.writeBytes(splits.serialize(split)));
      return out.toArray();
    }

    @Override
    public List<WholeLog> deserialize(int version, byte[] bytes) {
      ByteReader in = new ByteReader(bytes);
      return in.readList(() -> splits.deserialize(version, in.readBytes()));
    }
  }
}
