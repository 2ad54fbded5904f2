package io.tidemark.stream;

import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.api.operators.StreamOperatorParameters;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.util.OutputTag;

/** Sends rows to their tables, the rest to the catalog, and watermarks to both. */
public final class Router extends AbstractStreamOperator<Message>
    implements OneInputStreamOperator<Message, Message> {
  public static final OutputTag<Message> TO_CATALOG =
      new OutputTag<>("catalog", MessageType.INSTANCE);

  private static final long serialVersionUID = 1L;

  private final transient Broadcast tables;

  public Router(StreamOperatorParameters<Message> parameters) {
    super(parameters);
    tables = new Broadcast(output, getContainingTask().getEnvironment());
  }

  @Override
  public void processElement(StreamRecord<Message> record) {
    Message message = record.getValue();
    if (message instanceof Message.Rows) {
      output.collect(record);
      return;
    }
    output.collect(TO_CATALOG, record);
    if (message instanceof Message.Resolved) {
      tables.send(message);
    }
  }
}
