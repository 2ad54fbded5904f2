package io.tidemark.sink.kafka;

import io.tidemark.config.KafkaUri;
import io.tidemark.fault.Fault;
import io.tidemark.job.Changefeed;
import io.tidemark.job.Failures;
import java.io.IOException;
import java.util.Collection;
import java.util.List;
import org.apache.flink.api.connector.sink2.Committer;
import org.apache.flink.connector.kafka.sink.KafkaCommittable;

/**
 * The connector's committer, except that a commit which Kafka refuses stops the job; the connector
 * would log it and go on. After a restore Flink asks for the last transactions again, and Kafka can
 * tell what became of them, since no later one uses their ids.
 */
record StrictCommitter(
    Committer<KafkaCommittable> connector, Changefeed feed, KafkaUri uri, boolean assumeCommitted)
    implements Committer<Transaction> {
  @Override
  public void commit(Collection<CommitRequest<Transaction>> requests)
      throws IOException, InterruptedException {
    for (CommitRequest<Transaction> request : requests) {
      if (request.getCommittable().isRestored() && isCommitted(request.getCommittable())) {
        request.signalAlreadyCommitted();
      } else {
        connector.commit(List.of(new Request(this, request)));
      }
    }
  }

  @Override
  public void close() {
    Failures.closeInTask(connector);
  }

  /** Since Kafka 4.0 a commit ends the producer's epoch, so a second one would be fenced. */
  private boolean isCommitted(Transaction transaction) {
    try (Brokers brokers = new Brokers(uri)) {
      return brokers.transactions(List.of(transaction.id())).stream()
          .anyMatch(transaction::isCommittedIn);
    } catch (Fault fault) {
      throw Failures.forFlink(fault);
    }
  }

  private void failed(CommitRequest<Transaction> request, Throwable error, boolean forGood) {
    Transaction transaction = request.getCommittable();
    if (KafkaFaults.isForgotten(error)) {
      if (!assumeCommitted) {
        throw Failures.forFlink(KafkaFaults.forgotten(uri, transaction));
      }
      feed.monitor()
          .warn(
              "Kafka no longer knows transaction "
                  + transaction.id()
                  + "; it is taken as committed.");
      request.signalAlreadyCommitted();
    } else if (!forGood && !KafkaFaults.isAborted(error)) {
      request.signalFailedWithUnknownReason(error);
    } else if (isCommitted(transaction)) {
      // The last attempt's own commit was still on its way.
      request.signalAlreadyCommitted();
    } else {
      throw Failures.forFlink(KafkaFaults.ofCommit(feed, uri, transaction));
    }
  }

  private record Request(StrictCommitter committer, CommitRequest<Transaction> flink)
      implements CommitRequest<KafkaCommittable> {
    @Override
    public KafkaCommittable getCommittable() {
      return flink.getCommittable().committable();
    }

    @Override
    public int getNumberOfRetries() {
      return flink.getNumberOfRetries();
    }

    @Override
    public void signalFailedWithKnownReason(Throwable error) {
      committer.failed(flink, error, true);
    }

    @Override
    public void signalFailedWithUnknownReason(Throwable error) {
      committer.failed(flink, error, false);
    }

    @Override
    public void retryLater() {
      flink.retryLater();
    }

    @Override
    public void updateAndRetryLater(KafkaCommittable committable) {
      flink.updateAndRetryLater(new Transaction(committable, flink.getCommittable().expiresAt()));
    }

    @Override
    public void signalAlreadyCommitted() {
      flink.signalAlreadyCommitted();
    }

    @Override
    public String toString() {
      return flink.getCommittable().id();
    }
  }
}
