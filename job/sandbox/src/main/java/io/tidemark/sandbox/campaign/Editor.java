package io.tidemark.sandbox.campaign;

import static io.tidemark.sandbox.campaign.ModelTable.BALANCE;
import static io.tidemark.sandbox.campaign.ModelTable.ID;

import io.tidemark.sandbox.campaign.Blueprint.Keys;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.jspecify.annotations.Nullable;

/** Makes the random changes of a transaction. None changes the total of the tables it is given. */
record Editor(Random random) {
  private static final int NULLABLE_KEY = 3;

  <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  void edit(ModelTable table) {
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

  void appendTwins(ModelTable table) {
    int id = random.nextInt(1_000_000);
    table.insert(new ArrayList<>(List.of(id, 1)));
    table.insert(new ArrayList<>(List.of(id, 1)));
    table.insert(new ArrayList<>(List.of(id, -2)));
  }

  void transfer(ModelTable from, long payer, ModelTable to, long payee) {
    // Small sums make identical rows likely where there is no key.
    int sum = 1 + random.nextInt(from.blueprint.keys == Keys.NONE ? 2 : 1000);
    credit(from, payer, -sum);
    credit(to, payee, sum);
  }

  private static void credit(ModelTable table, long handle, int sum) {
    table.set(handle, BALANCE, table.number(handle, BALANCE) + sum);
  }

  long insertOrPick(ModelTable table) {
    List<Long> handles = table.handles();
    if (random.nextInt(table.blueprint.maxRows()) < handles.size()) {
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
}
