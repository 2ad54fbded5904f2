package io.tidemark.sandbox.campaign;

import io.tidemark.sandbox.log.CanalJson;
import io.tidemark.sandbox.log.Change;
import io.tidemark.sandbox.log.ChangeLog;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;

/** Stands in for TiDB and TiCDC: writes the workload to the log, live. */
final class Upstream implements AutoCloseable {
  static final int PARTITIONS = 3;

  private static final Duration ROUND = Duration.ofMillis(100);
  private static final int EVENTS_PER_ROUND = 4;
  private static final int LONGEST_RESEND = 200;

  private final Workload workload;
  private final ChangeLog log;
  private final BiConsumer<Long, Event> witness;
  private final List<Logged> history = new ArrayList<>();
  private final Ticker ticker;
  private boolean paused;
  private int rounds;
  private long changes;
  private long ddls;
  private long backlogs;

  private record Logged(long ts, Event event) {}

  /** {@code witness} hears of each event before the log does. */
  Upstream(Workload workload, ChangeLog log, BiConsumer<Long, Event> witness) {
    this.workload = workload;
    this.log = log;
    this.witness = witness;
    workload.begin().forEach(this::write);
    ticker = new Ticker("upstream", ROUND, this::round);
  }

  /** Stops the transactions, but not the watermarks. Returns a timestamp above all so far. */
  synchronized long pause() {
    paused = true;
    return log.resolve();
  }

  synchronized void resume() {
    paused = false;
  }

  /** A timestamp that the next watermark will pass. */
  synchronized long now() {
    return log.nextTs();
  }

  /**
   * Repeats the end of the log, as TiCDC does after a restart: some of it is below the watermark
   * and some above. Keyless tables are left out, as their resends are beyond the promise.
   *
   * @param share of the longest resend, from 0 to 1
   * @return how many messages were sent again
   */
  synchronized int resend(double share) {
    work();
    int length = Math.min(history.size(), 1 + (int) (share * LONGEST_RESEND));
    int messages = 0;
    for (Logged old : history.subList(history.size() - length, history.size())) {
      if (old.event() instanceof Event.Transaction transaction) {
        List<Change> keyed =
            transaction.changes().stream().filter(c -> !c.table().primaryKey().isEmpty()).toList();
        log.commitAt(old.ts(), keyed);
        messages += keyed.size();
      } else if (old.event() instanceof Event.Ddl ddl) {
        log.ddlAt(old.ts(), ddl.subject(), ddl.sql());
        messages++;
      }
    }
    log.flush();
    return messages;
  }

  /** Writes a backlog, and a watermark above it. */
  synchronized void writeBacklog() {
    workload.backlog().forEach(this::write);
    log.resolve();
    backlogs++;
  }

  synchronized long backlogs() {
    return backlogs;
  }

  synchronized long changes() {
    return changes;
  }

  synchronized long ddls() {
    return ddls;
  }

  void check() {
    ticker.check();
  }

  @Override
  public void close() {
    ticker.close();
  }

  private synchronized void round() {
    if (!paused) {
      work();
    }
    // Now and then one partition's watermark runs ahead of the others.
    if (++rounds % 4 == 0) {
      log.append(rounds % PARTITIONS, CanalJson.watermark(log.nextTs()));
      log.flush();
    } else {
      log.resolve();
    }
  }

  private void work() {
    for (int i = 0; i < EVENTS_PER_ROUND; i++) {
      workload.next().forEach(this::write);
    }
  }

  private void write(Event event) {
    long ts = log.nextTs();
    witness.accept(ts, event);
    history.add(new Logged(ts, event));
    if (history.size() > LONGEST_RESEND) {
      history.remove(0);
    }
    if (event instanceof Event.Transaction transaction) {
      log.commitAt(ts, transaction.changes());
      changes += transaction.changes().size();
    } else if (event instanceof Event.Ddl ddl) {
      log.ddlAt(ts, ddl.subject(), ddl.sql());
      ddls++;
    }
  }
}
