package io.tidemark.mysql.writer;

import io.tidemark.config.MySqlUri;
import io.tidemark.event.Chunk;
import io.tidemark.job.Changefeed;
import io.tidemark.job.Failures;
import io.tidemark.job.RunMonitor;
import io.tidemark.ledger.Ownership;
import io.tidemark.metrics.BacklogMetrics;
import io.tidemark.metrics.RowMetrics;
import io.tidemark.metrics.SendMetrics;
import io.tidemark.mysql.Link;
import io.tidemark.mysql.Session;
import io.tidemark.stream.Message;
import io.tidemark.table.Backlog;
import io.tidemark.table.HeapBudget;
import io.tidemark.table.Tables;
import io.tidemark.table.Window;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.apache.flink.api.common.TaskInfo;
import org.apache.flink.api.common.operators.MailboxExecutor;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.apache.flink.runtime.state.StateSnapshotContext;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.api.operators.StreamOperatorParameters;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.util.concurrent.ExecutorThreadFactory;

/**
 * Keeps each table's changes until they may go, and writes them to MySQL.
 *
 * <p>The two jobs share an operator so that rows leave the state only after MySQL has committed
 * them. A checkpoint therefore never waits for the downstream, and a table that waits for a DDL
 * holds up no other. Connections work on threads of their own, and answer through the mailbox.
 */
public final class MySqlTableOperator extends AbstractStreamOperator<Void>
    implements OneInputStreamOperator<Message, Void> {
  private static final long serialVersionUID = 1L;

  private static final long PROGRESS_MILLIS = 100;

  private final Changefeed feed;
  private final MySqlUri uri;
  private final long maxWindowWeight;
  private final transient MailboxExecutor mailbox;
  private final transient HeapBudget budget;
  private final transient ExecutorService threads =
      Executors.newCachedThreadPool(new ExecutorThreadFactory("tidemark-writer"));
  private final transient List<AutoCloseable> connections = new ArrayList<>();
  private final transient Deque<BatchWriter> idleWriters = new ArrayDeque<>();
  private final transient Map<Long, List<Backlog>> parked = new HashMap<>();
  private final transient LedgerWatch watch;
  private final transient Throttle throttle;
  private transient Tables tables;
  private transient Batches batches;
  private boolean watching;
  private long weightUnderWay;
  private volatile boolean closed;

  public MySqlTableOperator(
      StreamOperatorParameters<Void> parameters,
      Changefeed feed,
      MySqlUri uri,
      WindowLimit windowLimit) {
    super(parameters);
    this.feed = feed;
    this.uri = uri;
    this.mailbox = parameters.getMailboxExecutor();
    this.budget = HeapBudget.of(getContainingTask().getEnvironment());
    RunMonitor monitor = feed.monitor();
    Link link = new Link(uri, Session.Purpose.LEDGER, monitor::warn);
    TaskInfo task = getRuntimeContext().getTaskInfo();
    watch = new LedgerWatch(link, task.getIndexOfThisSubtask(), task.getNumberOfParallelSubtasks());
    connections.add(link);
    Path tempFolder =
        getContainingTask().getEnvironment().getIOManager().getSpillingDirectories()[0].toPath();
    maxWindowWeight =
        windowLimit.weight(
            tempFolder.toFile().getUsableSpace() / budget.slots(), budget.windowWeight());
    throttle = new Throttle(maxWindowWeight, System.nanoTime());
    RowMetrics rows = new RowMetrics(getMetricGroup(), feed);
    SendMetrics sends = new SendMetrics(getMetricGroup());
    Referee referee = new Referee(feed, uri.retryTimeout());
    for (int i = 0; i < uri.workerCount(); i++) {
      idleWriters.add(
          new BatchWriter(
              feed,
              uri,
              budget.windowWeight(),
              tempFolder,
              referee,
              tally -> tally.addTo(rows, sends)));
    }
    connections.addAll(idleWriters);
  }

  @Override
  public void initializeState(StateInitializationContext context) throws Exception {
    tables = new Tables(context, getKeyedStateBackend(), budget.cachedBytes());
    batches =
        new Batches(
            tables,
            new CatchUp(tables, maxWindowWeight),
            budget.windowWeight(),
            this::onTaskThread);
    tables.active().stream().filter(Backlog::isParked).forEach(this::park);
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // Flink fails the task if a timer throws.
  public void open() {
    BacklogMetrics.watch(this, feed, tables);
    getProcessingTimeService().scheduleWithFixedDelay(time -> tick(), 0, PROGRESS_MILLIS);
  }

  @Override
  public void processElement(StreamRecord<Message> record) throws Exception {
    List<Backlog> stirred = tables.accept(record.getValue());
    if (!watching && tables.epoch() != 0) {
      // Not earlier: the catalog first puts the jobs of the last attempt in order.
      watching = true;
      Ownership owner = owner();
      inBackground(() -> watch.run(owner, jobs -> mailbox.execute(() -> unpark(jobs), "unpark")));
    }
    if (!stirred.isEmpty()) {
      stirred.forEach(this::advance);
      dispatch();
    }
    if (record.getValue() instanceof Message.Rows rows) {
      slowDown(rows.chunk().weight());
    }
  }

  @Override
  public void snapshotState(StateSnapshotContext context) throws Exception {
    tables.snapshot();
  }

  @Override
  public void close() throws Exception {
    closed = true;
    threads.shutdownNow();
    for (AutoCloseable connection : connections) {
      connection.close();
    }
    super.close();
  }

  private void tick() {
    watch.report(tables.progress());
    dispatch();
  }

  /** Takes a table as far as it can go without the downstream. */
  private void advance(Backlog table) {
    if (batches.isWriting(table)) {
      return;
    }
    while (tables.pass(table) != null) {
      if (table.isParked()) {
        park(table);
      }
    }
    if (table.needsWindow(tables.releasedTs())) {
      batches.offer(table);
    }
  }

  private void dispatch() {
    while (!idleWriters.isEmpty() && weightUnderWay <= budget.cachedBytes()) {
      List<Window> windows =
          uri.globalAtomicity() ? batches.nextOfAll() : batches.next(idleWriters.size());
      if (windows.isEmpty()) {
        return;
      }
      long thresholdTs = uri.safeMode() ? Long.MAX_VALUE : tables.thresholdTs();
      BatchWriter.Batch batch = new BatchWriter.Batch(owner(), windows, thresholdTs);
      BatchWriter writer = idleWriters.pop();
      weightUnderWay += heapOf(batch);
      inBackground(
          () -> {
            List<Window> written = writer.write(batch);
            mailbox.execute(() -> committed(writer, batch, written), "committed");
          });
    }
  }

  private void committed(BatchWriter writer, BatchWriter.Batch batch, List<Window> written)
      throws Exception {
    idleWriters.push(writer);
    weightUnderWay -= heapOf(batch);
    for (Window window : written) {
      Backlog table = tables.complete(window);
      batches.finish(table);
      advance(table);
    }
    dispatch();
  }

  private void park(Backlog table) {
    parked.computeIfAbsent(table.lastJob(), job -> new ArrayList<>()).add(table);
    watch.await(table.lastJob());
  }

  private void unpark(Set<Long> jobs) {
    for (long job : jobs) {
      List<Backlog> waiting = parked.remove(job);
      for (Backlog table : waiting == null ? List.<Backlog>of() : waiting) {
        tables.unpark(table);
        advance(table);
      }
    }
    dispatch();
  }

  /** A heavier batch goes through the disk. */
  private long heapOf(BatchWriter.Batch batch) {
    return Math.min(batch.weight(), 2 * budget.windowWeight());
  }

  private void slowDown(long arrivedWeight) throws InterruptedException {
    if (!throttle.isOverloadedBy(tables.weight())) {
      return;
    }
    throttle.charge(arrivedWeight, System.nanoTime());
    while (weightUnderWay > 0 && throttle.holds(unparkedWeight(), System.nanoTime())) {
      mailbox.yield();
    }
  }

  /** Parked tables do not count: they may wait for days, and the others must go on. */
  private long unparkedWeight() {
    return tables.active().stream().filter(t -> !t.isParked()).mapToLong(Backlog::weight).sum();
  }

  private Ownership owner() {
    return new Ownership(feed.id(), tables.epoch());
  }

  private void inBackground(Runnable work) {
    threads.execute(
        () -> {
          try {
            work.run();
          } catch (Throwable error) {
            if (!closed) {
              getContainingTask().getEnvironment().failExternally(Failures.forFlink(error));
            }
          }
        });
  }

  private Chunk onTaskThread(Callable<Chunk> read) {
    try {
      return mailbox.submit(read, "read a chunk").get();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException();
    } catch (ExecutionException e) {
      throw Failures.forFlink(e);
    }
  }
}
