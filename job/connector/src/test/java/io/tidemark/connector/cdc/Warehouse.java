package io.tidemark.connector.cdc;

import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import org.apache.flink.api.connector.sink2.Sink;
import org.apache.flink.api.connector.sink2.SinkWriter;
import org.apache.flink.api.connector.sink2.WriterInitContext;
import org.apache.flink.cdc.common.data.RecordData;
import org.apache.flink.cdc.common.event.AddColumnEvent;
import org.apache.flink.cdc.common.event.DataChangeEvent;
import org.apache.flink.cdc.common.event.DropTableEvent;
import org.apache.flink.cdc.common.event.Event;
import org.apache.flink.cdc.common.event.RenameColumnEvent;
import org.apache.flink.cdc.common.event.SchemaChangeEvent;
import org.apache.flink.cdc.common.event.TableId;
import org.apache.flink.cdc.common.event.TruncateTableEvent;
import org.apache.flink.cdc.common.schema.Column;
import org.apache.flink.cdc.common.schema.Schema;
import org.apache.flink.cdc.common.sink.MetadataApplier;
import org.apache.flink.cdc.common.utils.SchemaUtils;

/**
 * A pipeline's sink in memory. Like a real one, it takes nothing back after a failure, passes over
 * a schema change that it has, and refuses what does not fit the table as it is now.
 */
final class Warehouse {
  /** Flink copies the sink, so the copies meet here. */
  static volatile Warehouse current = new Warehouse();

  final List<String> changes = new CopyOnWriteArrayList<>();
  final AtomicInteger failures = new AtomicInteger();

  /** It fails once after each row with one of these values, and after each of these changes. */
  final Set<String> poison = ConcurrentHashMap.newKeySet();

  /** Each of these changes takes ten checkpoint intervals, once. */
  final Set<String> slow = ConcurrentHashMap.newKeySet();

  private final Map<TableId, Schema> schemas = new HashMap<>();
  private final Map<TableId, Map<List<String>, Map<String, String>>> tables = new HashMap<>();

  synchronized List<String> rows(String table) {
    TableId id = TableId.parse(table);
    return tables.getOrDefault(id, Map.of()).values().stream()
        .map(
            row ->
                schemas.get(id).getColumnNames().stream()
                    .map(column -> column + "=" + row.get(column))
                    .collect(Collectors.joining(" ")))
        .sorted()
        .toList();
  }

  private synchronized void apply(SchemaChangeEvent event) {
    TableId id = event.tableId();
    if (SchemaUtils.isSchemaChangeEventRedundant(schemas.get(id), event)) {
      return;
    }
    String change = id.getTableName() + " " + event.getType();
    changes.add(change);
    if (slow.remove(change)) {
      LockSupport.parkNanos(Pipeline.CHECKPOINT_INTERVAL.multipliedBy(10).toNanos());
    }
    schemas.put(id, SchemaUtils.applySchemaChangeEvent(schemas.get(id), event));
    Map<List<String>, Map<String, String>> rows =
        tables.computeIfAbsent(id, key -> new HashMap<>());
    if (event instanceof TruncateTableEvent || event instanceof DropTableEvent) {
      rows.clear();
    }
    for (Map<String, String> row : rows.values()) {
      if (event instanceof RenameColumnEvent rename) {
        rename.getNameMapping().forEach((from, to) -> row.put(to, row.remove(from)));
      } else if (event instanceof AddColumnEvent add) {
        for (AddColumnEvent.ColumnWithPosition added : add.getAddedColumns()) {
          Column column = added.getAddColumn();
          row.put(column.getName(), column.getDefaultValueExpression());
        }
      }
    }
    failOnce(List.of(change));
  }

  private synchronized void write(DataChangeEvent event) {
    Schema schema = schemas.get(event.tableId());
    RecordData record = event.after() == null ? event.before() : event.after();
    if (record.getArity() != schema.getColumnCount()) {
      throw new IllegalStateException("A row does not fit " + schema);
    }
    List<Object> values =
        SchemaUtils.restoreOriginalData(record, SchemaUtils.createFieldGetters(schema));
    Map<String, String> row = new HashMap<>();
    for (int i = 0; i < values.size(); i++) {
      Object value = values.get(i);
      row.put(
          schema.getColumnNames().get(i),
          value instanceof byte[] bytes ? Arrays.toString(bytes) : String.valueOf(value));
    }
    List<String> key = schema.primaryKeys().stream().map(row::get).toList();
    tables.get(event.tableId()).compute(key, (same, old) -> event.after() == null ? null : row);
    failOnce(row.values());
  }

  private void failOnce(Collection<String> seen) {
    if (poison.removeAll(seen)) {
      failures.incrementAndGet();
      throw new IllegalStateException("A planned failure");
    }
  }

  static final class Applier implements MetadataApplier {
    private static final long serialVersionUID = 1L;

    @Override
    public void applySchemaChange(SchemaChangeEvent event) {
      current.apply(event);
    }
  }

  static final class Writer implements Sink<Event>, SinkWriter<Event> {
    private static final long serialVersionUID = 1L;

    @Override
    public SinkWriter<Event> createWriter(WriterInitContext context) {
      return this;
    }

    @Override
    public void write(Event event, Context context) {
      if (event instanceof DataChangeEvent change) {
        current.write(change);
      }
    }

    @Override
    public void flush(boolean endOfInput) {}

    @Override
    public void close() {}
  }
}
