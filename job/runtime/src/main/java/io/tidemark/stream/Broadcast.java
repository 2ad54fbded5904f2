package io.tidemark.stream;

import java.util.List;
import org.apache.flink.runtime.execution.Environment;
import org.apache.flink.runtime.io.network.api.writer.ResultPartitionWriter;
import org.apache.flink.streaming.api.operators.Output;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;

/**
 * Sends a message to every table subtask. A watermark must not overtake the rows that it covers, as
 * it could on a second input; so it goes the rows' own way, with a key for each subtask.
 */
public final class Broadcast {
  private final Output<StreamRecord<Message>> output;
  private final List<ResultPartitionWriter> writers;
  private final List<String> keys;

  /** The output must be the end of its task's chain. */
  public Broadcast(Output<StreamRecord<Message>> output, Environment task) {
    this.output = output;
    this.writers = List.of(task.getAllWriters());
    this.keys = KeyGroups.oneKeyForEachReader(task);
  }

  /** Rows wait for this message, so neither it nor what came before waits for a full buffer. */
  public void send(Message message) {
    keys.forEach(key -> output.collect(new StreamRecord<>(new Message.Addressed(key, message))));
    writers.forEach(ResultPartitionWriter::flushAll);
  }
}
