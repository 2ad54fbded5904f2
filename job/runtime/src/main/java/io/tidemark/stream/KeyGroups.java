package io.tidemark.stream;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.runtime.execution.Environment;
import org.apache.flink.runtime.io.network.api.writer.ResultPartitionWriter;
import org.apache.flink.runtime.state.KeyGroupRangeAssignment;

/** Keys that address the subtasks of a keyed stream. */
public final class KeyGroups {
  /** The tables' maximum parallelism. Stored state depends on it, so it never changes. */
  public static final int COUNT = 128;

  private static final List<String> KEYS = oneKeyForEachGroup();

  private KeyGroups() {}

  /** One key for each subtask that reads a task's keyed output. Any other must have one reader. */
  public static List<String> oneKeyForEachReader(Environment task) {
    int readers =
        Stream.of(task.getAllWriters())
            .mapToInt(ResultPartitionWriter::getNumberOfSubpartitions)
            .max()
            .orElseThrow();
    return IntStream.range(0, readers)
        .mapToObj(
            i -> KeyGroupRangeAssignment.computeKeyGroupRangeForOperatorIndex(COUNT, readers, i))
        .map(groups -> KEYS.get(groups.getStartKeyGroup()))
        .toList();
  }

  private static List<String> oneKeyForEachGroup() {
    Map<Integer, String> keys = new TreeMap<>();
    for (int candidate = 0; keys.size() < COUNT; candidate++) {
      String key = Integer.toString(candidate);
      keys.putIfAbsent(KeyGroupRangeAssignment.assignToKeyGroup(key, COUNT), key);
    }
    return List.copyOf(keys.values());
  }
}
