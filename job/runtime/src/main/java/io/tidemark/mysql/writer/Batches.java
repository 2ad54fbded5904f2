package io.tidemark.mysql.writer;

import io.tidemark.event.Chunk;
import io.tidemark.table.Backlog;
import io.tidemark.table.Tables;
import io.tidemark.table.Window;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.Function;

/**
 * Chooses what goes into each downstream transaction. Windows are cut only when a connection is
 * free, so the further behind the downstream is, the more each one compacts.
 */
final class Batches {
  private static final int MAX_TABLES = 200;

  private final Tables tables;
  private final CatchUp catchUp;
  private final long maxWeight;
  private final Function<Callable<Chunk>, Chunk> onTaskThread;
  private final Set<Backlog> ready = new LinkedHashSet<>();
  private final Set<Backlog> held = new LinkedHashSet<>();
  private final Set<Backlog> writing = new HashSet<>();

  Batches(
      Tables tables,
      CatchUp catchUp,
      long maxWeight,
      Function<Callable<Chunk>, Chunk> onTaskThread) {
    this.catchUp = catchUp;
    this.tables = tables;
    this.maxWeight = maxWeight;
    this.onTaskThread = onTaskThread;
  }

  boolean isWriting(Backlog table) {
    return writing.contains(table);
  }

  void offer(Backlog table) {
    if (ready.contains(table) || !catchUp.holds(table)) {
      held.remove(table);
      ready.add(table);
    } else {
      if (held.isEmpty()) {
        catchUp.begin();
      }
      held.add(table);
    }
  }

  void finish(Backlog table) {
    writing.remove(table);
  }

  /** One connection's share of the tables that have waited longest; empty if there are none. */
  List<Window> next(int freeConnections) {
    if (catchUp.isDue()) {
      releaseHeld();
    }
    int share = Math.min(MAX_TABLES, (ready.size() + freeConnections - 1) / freeConnections);
    List<Window> windows = new ArrayList<>();
    long weight = 0;
    Iterator<Backlog> waiting = ready.iterator();
    while (windows.size() < share && weight < maxWeight / 2) {
      Backlog table = waiting.next();
      waiting.remove();
      Window window = cut(table, catchUp.windowEnd(table, maxWeight));
      windows.add(window);
      weight += window.weight();
    }
    return windows;
  }

  /** All tables up to one timestamp, for {@code transaction-atomicity=global}. */
  List<Window> nextOfAll() {
    releaseHeld();
    if (ready.isEmpty()
        || !writing.isEmpty()
        || tables.active().stream().anyMatch(Backlog::isParked)) {
      return List.of();
    }
    long toTs =
        tables.active().stream()
            .mapToLong(table -> table.windowEnd(tables.releasedTs(), maxWeight))
            .min()
            .orElseThrow();
    List<Backlog> due = ready.stream().filter(table -> table.needsWindow(toTs)).toList();
    due.forEach(ready::remove);
    return due.stream().map(table -> cut(table, toTs)).toList();
  }

  private void releaseHeld() {
    ready.addAll(held);
    held.clear();
  }

  private Window cut(Backlog table, long toTs) {
    writing.add(table);
    return tables.window(table, toTs, onTaskThread);
  }
}
