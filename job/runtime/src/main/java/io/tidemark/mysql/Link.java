package io.tidemark.mysql;

import io.tidemark.config.MySqlUri;
import io.tidemark.fault.Fault;
import java.sql.SQLException;
import java.time.Duration;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.apache.flink.util.concurrent.ExecutorThreadFactory;
import org.apache.flink.util.function.FunctionWithException;
import org.apache.flink.util.function.ThrowingConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A connection that is made again when it breaks. Work given to it may run more than once, and a
 * commit whose answer was lost may have happened. One thread uses it; any may close it.
 */
public final class Link implements AutoCloseable {
  private static final long FIRST_PAUSE_MILLIS = 50;
  private static final long LONGEST_PAUSE_MILLIS = 5_000;
  private static final Duration LONG_RUN = Duration.ofMinutes(5);
  private static final long CLOSE_MILLIS = 100;
  private static final ThreadFactory CLOSERS = new ExecutorThreadFactory("tidemark-closer");

  private final MySqlUri uri;
  private final Session.Purpose purpose;
  private final Duration patience;
  private final Consumer<String> warnings;
  private volatile @Nullable Session session;
  private volatile boolean closed;

  /** A link that retries for as long as the URI's {@code retry-timeout}. */
  public Link(MySqlUri uri, Session.Purpose purpose, Consumer<String> warnings) {
    this(uri, purpose, uri.retryTimeout(), warnings);
  }

  private Link(
      MySqlUri uri, Session.Purpose purpose, Duration patience, Consumer<String> warnings) {
    this.uri = uri;
    this.purpose = purpose;
    this.patience = patience;
    this.warnings = warnings;
  }

  /** A link for a command, whose user is waiting for an answer. */
  public static Link impatient(MySqlUri uri) {
    return new Link(uri, Session.Purpose.LEDGER, Duration.ZERO, warning -> {});
  }

  public void run(ThrowingConsumer<Session, SQLException> work) {
    call(
        open -> {
          work.accept(open);
          return open;
        });
  }

  /**
   * Does some work, again and with back-off after each error that may pass.
   *
   * @throws Fault for any other error, and when patience has run out
   */
  public <T> T call(FunctionWithException<Session, T, SQLException> work) {
    long firstFailure = 0;
    for (long pause = 0; ; pause = Math.min(2 * pause + FIRST_PAUSE_MILLIS, LONGEST_PAUSE_MILLIS)) {
      long began = System.nanoTime();
      try {
        return work.apply(session());
      } catch (SQLException e) {
        drop();
        requireOpen();
        // A DDL that ran for hours between two errors has not been failing for hours.
        boolean ranLong =
            purpose == Session.Purpose.DDL && System.nanoTime() - began > LONG_RUN.toNanos();
        firstFailure = pause == 0 || ranLong ? System.nanoTime() : firstFailure;
        // The first retry is silent and free: the server drops idle connections.
        boolean exhausted = pause > 0 && System.nanoTime() - firstFailure > patience.toNanos();
        if (!SqlErrors.isPassing(e) || exhausted) {
          throw SqlErrors.toFault(uri, e);
        }
        if (pause > 0) {
          warnings.accept(uri + ": " + SqlErrors.describe(e) + "; trying again.");
          sleep(pause);
        }
      }
    }
  }

  /** Waits, unless the thread is told to stop. */
  public static void sleep(long millis) {
    try {
      Thread.sleep(millis);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException();
    }
  }

  /** Never waits for a silent server: Flink ends the TaskManager of a task that does not stop. */
  @Override
  public void close() {
    closed = true;
    if (session != null) {
      CompletableFuture.runAsync(this::drop, task -> CLOSERS.newThread(task).start())
          .completeOnTimeout(null, CLOSE_MILLIS, TimeUnit.MILLISECONDS)
          .join();
    }
  }

  private Session session() throws SQLException {
    requireOpen();
    Session open = session;
    if (open == null) {
      open = Session.open(uri, purpose);
      session = open;
      requireOpen();
    }
    return open;
  }

  private void requireOpen() {
    if (closed) {
      drop();
      throw new CancellationException();
    }
  }

  private void drop() {
    Session open = session;
    session = null;
    if (open != null) {
      open.abort();
    }
  }
}
