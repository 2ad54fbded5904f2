package io.tidemark.connector.cdc;

import java.time.Duration;
import java.util.function.Consumer;
import org.apache.flink.api.connector.source.SourceEvent;
import org.apache.flink.util.FlinkRuntimeException;

/**
 * Keeps schema changes and checkpoints apart; this is the reader's side.
 *
 * <p>Flink CDC stores its schemas when a checkpoint begins, even halfway through a change, and the
 * reader stores its position later. Restored with a change between the two, a pipeline drops the
 * new columns' values in silence. So no checkpoint begins while the reader holds this lock. Nor
 * does the grant overtake one that has begun: Flink holds it back until the reader's snapshot.
 */
final class SchemaLock {
  private final Consumer<Signal> toKeeper;
  private boolean wanted;
  private boolean granted;

  enum Signal implements SourceEvent {
    WANTED,
    GRANTED,
    RETURNED
  }

  SchemaLock(Consumer<Signal> toKeeper) {
    this.toKeeper = toKeeper;
  }

  /** Whether the lock is held. If not, it has been asked for. */
  boolean tryLock() {
    if (!wanted) {
      wanted = true;
      toKeeper.accept(Signal.WANTED);
    }
    return granted;
  }

  void grant() {
    granted = true;
  }

  /** Flink CDC's schema operator is chained to the reader, so what was emitted has been applied. */
  void unlock() {
    if (granted) {
      wanted = false;
      granted = false;
      toKeeper.accept(Signal.RETURNED);
    }
  }

  /** The enumerator's side. A reader that fails with the lock takes it again when it starts. */
  static final class Keeper {
    /** Flink CDC's snapshot precedes the enumerator's, so it may have met a change just ended. */
    private static final Duration GRACE = Duration.ofMillis(250);

    private boolean held;
    private long returnedAt = System.nanoTime() - GRACE.toNanos();

    void accept(Signal signal, Consumer<Signal> toReader) {
      held = signal == Signal.WANTED;
      if (held) {
        toReader.accept(Signal.GRANTED);
      } else {
        returnedAt = System.nanoTime();
      }
    }

    /** Flink gives up the checkpoint, and does not count that against the job. */
    void refuseCheckpointIfHeld() {
      if (held || System.nanoTime() - returnedAt < GRACE.toNanos()) {
        throw new FlinkRuntimeException(
            "The pipeline is changing a schema, and Flink CDC could not restore a snapshot taken"
                + " now. The next checkpoint will follow; ask for a savepoint again.");
      }
    }
  }
}
