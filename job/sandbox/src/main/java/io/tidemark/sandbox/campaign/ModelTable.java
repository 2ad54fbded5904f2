package io.tidemark.sandbox.campaign;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import io.tidemark.sandbox.log.Change;
import io.tidemark.sandbox.log.LogTable;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One upstream table. Rows have hidden handles, as in TiDB, so an UPDATE can change any key. */
final class ModelTable {
  static final int ID = 0;
  static final int BALANCE = 1;

  final Blueprint blueprint;

  private final String database;
  private final List<String> addedColumns = new ArrayList<>();
  private final Map<Long, List<@Nullable Object>> rows = new TreeMap<>();

  /** The rows that the open transaction has touched, as they were before it. */
  private final Map<Long, @Nullable List<@Nullable Object>> touched = new LinkedHashMap<>();

  private boolean renamed;
  private boolean indexed;
  private long nextHandle;

  ModelTable(String database, Blueprint blueprint) {
    this.database = database;
    this.blueprint = blueprint;
  }

  LogTable logTable() {
    return LogTable.of(
        database + "." + (renamed ? blueprint.otherName() : blueprint.tableName()),
        blueprint.definition() + addedColumns.stream().map(c -> ", " + c).collect(joining()));
  }

  List<String> indexes() {
    List<String> indexes = new ArrayList<>(blueprint.keys.indexes);
    if (indexed) {
      indexes.add("v");
    }
    return indexes;
  }

  /** In the form {@code 1|2|NULL}. */
  List<String> rowsAsText() {
    return rows.values().stream().map(ModelTable::text).toList();
  }

  static String text(List<@Nullable Object> row) {
    return row.stream().map(value -> Objects.toString(value, "NULL")).collect(joining("|"));
  }

  List<Long> handles() {
    return new ArrayList<>(rows.keySet());
  }

  List<@Nullable Object> row(long handle) {
    return requireNonNull(rows.get(handle));
  }

  int number(long handle, int column) {
    return (Integer) requireNonNull(row(handle).get(column));
  }

  boolean holds(int column, int value) {
    return rows.values().stream().anyMatch(row -> Objects.equals(row.get(column), value));
  }

  long insert(List<@Nullable Object> row) {
    touched.put(nextHandle, null);
    rows.put(nextHandle, row);
    return nextHandle++;
  }

  void set(long handle, int column, @Nullable Object value) {
    touch(handle);
    edit(handle, row -> row.set(column, value));
  }

  void delete(long handle) {
    touch(handle);
    rows.remove(handle);
  }

  /** Ends the transaction, and returns each row's net change, as TiKV would. */
  List<Change> commit() {
    LogTable table = logTable();
    List<Change> changes = new ArrayList<>();
    touched.forEach(
        (handle, before) -> {
          if (!Objects.equals(before, rows.get(handle))) {
            changes.add(new Change(table, before, rows.get(handle)));
          }
        });
    touched.clear();
    return changes;
  }

  Event create() {
    rows.clear();
    addedColumns.clear();
    indexed = false;
    return ddl(logTable().createStatement() + blueprint.options());
  }

  Event drop() {
    return ddl("DROP TABLE %s");
  }

  Event truncate() {
    rows.clear();
    return ddl("TRUNCATE TABLE %s");
  }

  Event rename() {
    String from = logTable().qualifiedName();
    renamed = !renamed;
    return ddl("RENAME TABLE " + from + " TO %s");
  }

  int addedColumns() {
    return addedColumns.size();
  }

  Event addColumn(int number) {
    String column = "c" + number + " INT DEFAULT " + number;
    addedColumns.add(column);
    handles().forEach(handle -> edit(handle, row -> row.add(number)));
    return ddl("ALTER TABLE %s ADD COLUMN " + column);
  }

  /** Drops the oldest added column, so that those after it move. */
  Event dropColumn() {
    List<LogTable.Field> fields = logTable().fields();
    int column = fields.size() - addedColumns.size();
    addedColumns.remove(0);
    handles().forEach(handle -> edit(handle, row -> row.remove(column)));
    return ddl("ALTER TABLE %s DROP COLUMN " + fields.get(column).name());
  }

  Event toggleIndex() {
    indexed = !indexed;
    return ddl(indexed ? "ALTER TABLE %s ADD INDEX (v)" : "ALTER TABLE %s DROP INDEX v");
  }

  Event exchangeLowPartition(ModelTable spare) {
    List<List<@Nullable Object>> incoming = List.copyOf(spare.rows.values());
    spare.rows.clear();
    for (long handle : handles()) {
      if (number(handle, ID) < Blueprint.LOW_IDS) {
        spare.rows.put(spare.nextHandle++, requireNonNull(rows.remove(handle)));
      }
    }
    incoming.forEach(row -> rows.put(nextHandle++, row));
    return ddl(
        "ALTER TABLE %s EXCHANGE PARTITION low WITH TABLE " + spare.logTable().qualifiedName());
  }

  private Event ddl(String template) {
    String name = logTable().qualifiedName();
    return new Event.Ddl(name, template.replace("%s", name));
  }

  private void touch(long handle) {
    if (!touched.containsKey(handle)) {
      touched.put(handle, row(handle));
    }
  }

  /** Edits a copy, since logged changes still refer to the row. */
  private void edit(long handle, Consumer<List<@Nullable Object>> edit) {
    List<@Nullable Object> row = new ArrayList<>(row(handle));
    edit.accept(row);
    rows.put(handle, row);
  }
}
