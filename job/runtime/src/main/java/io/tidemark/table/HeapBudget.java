package io.tidemark.table;

import org.apache.flink.configuration.TaskManagerOptions;
import org.apache.flink.runtime.execution.Environment;

/**
 * How much of the heap one table subtask may use. All that waits beyond it is in RocksDB.
 *
 * @param cachedBytes for chunks that have not gone to RocksDB yet, and again for rows under way
 * @param windowWeight for the rows that one thread sorts; a window may have twice as many
 * @param slots how many subtasks share the task manager
 */
public record HeapBudget(long cachedBytes, long windowWeight, int slots) {
  /** More would only keep the collector busy, and sort outside the processor's caches. */
  private static final long MAX_WINDOW_WEIGHT = 16L << 20;

  public static HeapBudget of(Environment task) {
    int slots =
        Math.max(
            1, task.getTaskManagerInfo().getConfiguration().get(TaskManagerOptions.NUM_TASK_SLOTS));
    // Three such shares make under half of the heap; the source and the collector need the rest.
    long share = Runtime.getRuntime().maxMemory() / 7 / slots;
    return new HeapBudget(share, Math.min(share / 2, MAX_WINDOW_WEIGHT), slots);
  }
}
