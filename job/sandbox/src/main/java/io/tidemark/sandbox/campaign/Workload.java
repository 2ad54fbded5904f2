package io.tidemark.sandbox.campaign;

import static java.util.Objects.requireNonNull;

import io.tidemark.sandbox.campaign.Blueprint.Role;
import io.tidemark.sandbox.log.Change;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;

/** Makes transactions and DDL from a seed, and keeps the model that they lead to. */
final class Workload {
  private static final int MAX_ADDED_COLUMNS = 3;
  private static final int TRANSACTIONS_PER_DDL = 40;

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
  private final Editor editor;
  private final Backlogs backlogs;
  private final boolean changesSchemas;
  private final Map<Blueprint, ModelTable> tables = new EnumMap<>(Blueprint.class);
  private int columnsMade;

  Workload(String database, long seed, boolean changesSchemas) {
    this.database = database;
    this.random = new Random(seed);
    this.editor = new Editor(random);
    this.changesSchemas = changesSchemas;
    for (Blueprint blueprint : Blueprint.values()) {
      tables.put(blueprint, new ModelTable(database, blueprint));
    }
    backlogs = new Backlogs(requireNonNull(tables.get(Blueprint.BULKY)), new Random(seed));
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
        : List.of(transact());
  }

  /** The next backlog. It is the same whenever it is asked for, and changes no other event. */
  List<Event> backlog() {
    return backlogs.next();
  }

  private List<Event> changeSchema() {
    ModelTable altered = withRole(Role.LASTING, Role.PAIRED, Role.BRIEF);
    ModelTable brief = withRole(Role.BRIEF);
    return switch (editor.pick(List.of(SchemaChange.values()))) {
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

  private Event transact() {
    ModelTable table =
        editor.pick(tables().stream().filter(t -> t.blueprint.role != Role.BACKLOGGED).toList());
    List<ModelTable> written = new ArrayList<>(List.of(table));
    if (table.blueprint.role == Role.APPEND_ONLY) {
      editor.appendTwins(table);
    } else {
      for (int edits = random.nextInt(50) == 0 ? 40 : 1 + random.nextInt(3); edits > 0; edits--) {
        editor.edit(table);
      }
    }
    if (table.blueprint.role == Role.PAIRED) {
      ModelTable other =
          table(table.blueprint == Blueprint.CHECKING ? Blueprint.SAVINGS : Blueprint.CHECKING);
      editor.transfer(table, editor.pick(table.handles()), other, editor.insertOrPick(other));
      written.add(other);
    }
    List<Change> changes =
        written.stream().flatMap(each -> each.commit().stream()).collect(Collectors.toList());
    Collections.shuffle(changes, random);
    return new Event.Transaction(changes);
  }

  private ModelTable withRole(Role... roles) {
    return editor.pick(
        tables().stream().filter(t -> List.of(roles).contains(t.blueprint.role)).toList());
  }

  private ModelTable table(Blueprint blueprint) {
    return requireNonNull(tables.get(blueprint));
  }
}
