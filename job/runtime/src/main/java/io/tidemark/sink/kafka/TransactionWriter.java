package io.tidemark.sink.kafka;

import io.tidemark.config.KafkaUri;
import io.tidemark.job.Changefeed;
import io.tidemark.job.Failures;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import org.apache.flink.api.common.operators.MailboxExecutor;
import org.apache.flink.api.connector.sink2.CommittingSinkWriter;
import org.apache.flink.api.connector.sink2.StatefulSinkWriter;
import org.apache.flink.api.connector.sink2.WriterInitContext;
import org.apache.flink.connector.kafka.sink.KafkaCommittable;
import org.apache.flink.connector.kafka.sink.KafkaWriterState;
import org.apache.flink.connector.kafka.sink.TwoPhaseCommittingStatefulSink;
import org.apache.flink.connector.kafka.sink.TwoPhaseCommittingStatefulSink.PrecommittingStatefulSinkWriter;
import org.apache.flink.util.function.ThrowingRunnable;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/**
 * Unpacks parcels into the connector's writer. Where that fails for good, the job stops: a restart
 * would only take the changefeed back from the copy that has fenced this one.
 */
final class TransactionWriter
    implements StatefulSinkWriter<byte[], KafkaWriterState>,
        CommittingSinkWriter<byte[], Transaction> {
  private final Changefeed feed;
  private final KafkaUri uri;
  private final Claim claim;
  private final PrecommittingStatefulSinkWriter<
          ProducerRecord<byte[], byte[]>, KafkaWriterState, KafkaCommittable>
      writer;
  private @Nullable Instant expiresAt;

  TransactionWriter(
      Changefeed feed,
      KafkaUri uri,
      TwoPhaseCommittingStatefulSink<
              ProducerRecord<byte[], byte[]>, KafkaWriterState, KafkaCommittable>
          connector,
      WriterInitContext context,
      Collection<KafkaWriterState> states)
      throws IOException {
    this.feed = feed;
    this.uri = uri;
    states.forEach(state -> requireOwn(state, feed, uri));
    this.claim = new Claim(feed, uri, context.getTaskInfo().getIndexOfThisSubtask());
    try {
      claim.take(context.getRestoredCheckpointId().orElse(0));
      writer =
          connector.restoreWriter(
              withMailbox(context, new Mailbox(context.getMailboxExecutor())), states);
    } catch (RuntimeException e) {
      claim.close();
      throw explain(e);
    }
  }

  @Override
  public void write(byte[] parcel, Context context) throws InterruptedException {
    if (expiresAt == null) {
      expiresAt = Instant.now().plus(uri.transactionTimeout());
    }
    try {
      for (ProducerRecord<byte[], byte[]> record :
          Records.unpack((Parcel.Delivery) Parcel.decode(parcel))) {
        writer.write(record, context);
      }
    } catch (IOException | RuntimeException e) {
      throw explain(e);
    }
  }

  @Override
  public void flush(boolean endOfInput) throws InterruptedException {
    try {
      writer.flush(endOfInput);
      claim.verify();
    } catch (IOException | RuntimeException e) {
      throw explain(e);
    }
    // Until the checkpoint, the changes of a transaction that has expired can still be sent again.
    if (hasExpired()) {
      throw Failures.forFlink(KafkaFaults.expiredEarly(uri));
    }
  }

  @Override
  public Collection<Transaction> prepareCommit() throws IOException, InterruptedException {
    List<Transaction> written =
        writer.prepareCommit().stream()
            .map(each -> new Transaction(each, Objects.requireNonNull(expiresAt)))
            .toList();
    expiresAt = null;
    return written;
  }

  @Override
  public List<KafkaWriterState> snapshotState(long checkpointId) throws IOException {
    return writer.snapshotState(checkpointId);
  }

  /** Every error of a send that counts has come from {@link #flush}. */
  @Override
  public void close() {
    claim.close();
    Failures.closeInTask(writer);
  }

  /** Another topic would get only what the state has not yet counted as sent. */
  private static void requireOwn(KafkaWriterState state, Changefeed feed, KafkaUri uri) {
    if (!state.getTransactionalIdPrefix().equals(KafkaOutput.idPrefix(feed, uri))) {
      throw Failures.forFlink(KafkaFaults.foreignState(feed, state.getTransactionalIdPrefix()));
    }
  }

  private boolean hasExpired() {
    return expiresAt != null && !Instant.now().isBefore(expiresAt);
  }

  private RuntimeException explain(Exception error) {
    return Failures.forFlink(
        KafkaFaults.ofWrite(feed, uri, hasExpired(), error)
            .<Exception>map(fault -> fault)
            .orElse(error));
  }

  private static WriterInitContext withMailbox(WriterInitContext context, MailboxExecutor mailbox) {
    return (WriterInitContext)
        Proxy.newProxyInstance(
            WriterInitContext.class.getClassLoader(),
            new Class<?>[] {WriterInitContext.class},
            (proxy, method, arguments) ->
                method.getName().equals("getMailboxExecutor")
                    ? mailbox
                    : method.invoke(context, arguments));
  }

  /** The connector throws the error of a send from a mail, past the methods above. */
  private final class Mailbox implements MailboxExecutor {
    private final MailboxExecutor task;

    Mailbox(MailboxExecutor task) {
      this.task = task;
    }

    @Override
    public void execute(
        MailOptions options,
        ThrowingRunnable<? extends Exception> mail,
        String format,
        Object... arguments) {
      task.execute(
          options,
          () -> {
            try {
              mail.run();
            } catch (Exception e) {
              throw explain(e);
            }
          },
          format,
          arguments);
    }

    @Override
    public void yield() throws InterruptedException {
      task.yield();
    }

    @Override
    public boolean tryYield() {
      return task.tryYield();
    }

    @Override
    public boolean shouldInterrupt() {
      return task.shouldInterrupt();
    }
  }
}
