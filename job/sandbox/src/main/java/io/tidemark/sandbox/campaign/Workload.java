package io.tidemark.sandbox.campaign;

import static io.tidemark.sandbox.campaign.ModelTable.BALANCE;
import static io.tidemark.sandbox.campaign.ModelTable.ID;
import static java.util.Objects.requireNonNull;

import io.tidemark.sandbox.campaign.Blueprint.Keys;
import io.tidemark.sandbox.campaign.Blueprint.Role;
import io.tidemark.sandbox.log.Change;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Makes transactions and DDL from a seed, and keeps the model that they lead to. */
final class Workload {
  /** Tables are small and keys few, so that values are soon used again. */
  private static final int MAX_ROWS = 24;

  private static final int MAX_ADDED_COLUMNS = 3;
  private static final int TRANSACTIONS_PER_DDL = 40;
  private static final int NULLABLE_KEY = 3;
  private static final int PAD = 4;
  private static final int PAD_BYTES = 20_000;

  /** More than the 32 MiB that the job sorts on the heap at most. */
  private static final int BACKLOG_BYTES = 40 << 20;

  private enum SchemaChange {
    COLUMN,
    INDEX,
    TRUNCATE,
    RENAME,
    EXCHANGE,
    DROP_AND_CREATE
  }

  private final String database;
  private final Random random;
  private final boolean changesSchemas;
  private final Map<Blueprint, ModelTable> tables = new EnumMap<>(Blueprint.class);
  private int columnsMade;

  Workload(String database, long seed, boolean changesSchemas) {
    this.database = database;
    this.random = new Random(seed);
    this.changesSchemas = changesSchemas;
    for (Blueprint blueprint : Blueprint.values()) {
      tables.put(blueprint, new ModelTable(database, blueprint));
    }
  }

  List<ModelTable> tables() {
    return List.copyOf(tables.values());
  }

  List<Event> begin() {
    List<Event> events = new ArrayList<>();
    events.add(new Event.Ddl(database, "CREATE DATABASE " + database));
    tables.values().forEach(table -> events.add(table.create()));
    return events;
  }

  List<Event> next() {
    return changesSchemas && random.nextInt(TRANSACTIONS_PER_DDL) == 0
        ? changeSchema()
        : List.of(transact(pick(tables())));
  }

  /** Transactions of one table that the job can only sort on disk. */
  List<Event> backlog() {
    ModelTable table = table(Blueprint.BULKY);
    List<Event> events = new ArrayList<>();
    for (long bytes = 0; bytes < BACKLOG_BYTES; ) {
      table.set(insertOrPick(table), PAD, random.nextInt() + "x".repeat(PAD_BYTES));
      Event.Transaction transaction = transact(table);
      events.add(transaction);
      for (Change change : transaction.changes()) {
        bytes +=
            change.after() != null && change.after().get(PAD) instanceof String ? PAD_BYTES : 0;
      }
    }
    return events;
  }

  private List<Event> changeSchema() {
    ModelTable altered = withRole(Role.LASTING, Role.PAIRED, Role.BRIEF);
    ModelTable brief = withRole(Role.BRIEF);
    return switch (pick(List.of(SchemaChange.values()))) {
      case COLUMN ->
          List.of(
              random.nextInt(MAX_ADDED_COLUMNS) < altered.addedColumns()
                  ? altered.dropColumn()
                  : altered.addColumn(++columnsMade));
      case INDEX -> List.of(altered.toggleIndex());
      case TRUNCATE -> List.of(brief.truncate());
      case RENAME -> List.of(brief.rename());
      case EXCHANGE ->
          List.of(table(Blueprint.PARTITIONED).exchangeLowPartition(table(Blueprint.SPARE)));
      case DROP_AND_CREATE -> List.of(brief.drop(), brief.create());
    };
  }

  private Event.Transaction transact(ModelTable table) {
    List<ModelTable> written = new ArrayList<>(List.of(table));
    if (table.blueprint.role == Role.APPEND_ONLY) {
      appendTwins(table);
    } else {
      for (int edits = random.nextInt(50) == 0 ? 40 : 1 + random.nextInt(3); edits > 0; edits--) {
        edit(table);
      }
    }
    if (table.blueprint.role == Role.PAIRED) {
      ModelTable other =
          table(table.blueprint == Blueprint.CHECKING ? Blueprint.SAVINGS : Blueprint.CHECKING);
      transfer(table, pick(table.handles()), other, insertOrPick(other));
      written.add(other);
    }
    List<Change> changes =
        written.stream().flatMap(each -> each.commit().stream()).collect(Collectors.toList());
    Collections.shuffle(changes, random);
    return new Event.Transaction(changes);
  }

  private void edit(ModelTable table) {
    long one = insertOrPick(table);
    long other = pick(table.handles());
    List<Integer> keys = table.blueprint.keys.uniqueColumns;
    int key = keys.isEmpty() ? ID : pick(keys);
    switch (random.nextInt(5)) {
      case 0 -> {
        if (one != other) {
          credit(table, other, table.number(one, BALANCE));
          table.delete(one);
        }
      }
      case 1 -> {
        if (table.handles().size() < table.blueprint.keyValues()) {
          table.set(one, key, freeValue(table, key));
        }
      }
      case 2 -> {
        Object value = table.row(one).get(key);
        table.set(one, key, table.row(other).get(key));
        table.set(other, key, value);
      }
      default -> transfer(table, one, table, other);
    }
  }

  private void appendTwins(ModelTable table) {
    int id = random.nextInt(1_000_000);
    table.insert(new ArrayList<>(List.of(id, 1)));
    table.insert(new ArrayList<>(List.of(id, 1)));
    table.insert(new ArrayList<>(List.of(id, -2)));
  }

  private void transfer(ModelTable from, long payer, ModelTable to, long payee) {
    // Small sums make identical rows likely where there is no key.
    int sum = 1 + random.nextInt(from.blueprint.keys == Keys.NONE ? 2 : 1000);
    credit(from, payer, -sum);
    credit(to, payee, sum);
  }

  private static void credit(ModelTable table, long handle, int sum) {
    table.set(handle, BALANCE, table.number(handle, BALANCE) + sum);
  }

  private long insertOrPick(ModelTable table) {
    List<Long> handles = table.handles();
    if (random.nextInt(MAX_ROWS) < handles.size()) {
      return pick(handles);
    }
    List<@Nullable Object> row = new ArrayList<>();
    for (int column = table.logTable().fields().size(); column > 0; column--) {
      row.add(random.nextInt(3));
    }
    row.set(BALANCE, 0);
    table.blueprint.keys.uniqueColumns.forEach(key -> row.set(key, freeValue(table, key)));
    return table.insert(row);
  }

  private @Nullable Object freeValue(ModelTable table, int column) {
    if (table.blueprint.keys == Keys.NONE) {
      return random.nextInt(3);
    }
    if (column == NULLABLE_KEY && random.nextBoolean()) {
      return null;
    }
    int values = table.blueprint.keyValues();
    int value = random.nextInt(values);
    while (table.holds(column, value)) {
      value = (value + 1) % values;
    }
    return value;
  }

  private ModelTable withRole(Role... roles) {
    return pick(tables().stream().filter(t -> List.of(roles).contains(t.blueprint.role)).toList());
  }

  private ModelTable table(Blueprint blueprint) {
    return requireNonNull(tables.get(blueprint));
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
