package io.tidemark.catalog;

import static io.tidemark.sql.Identifiers.fold;

import io.tidemark.schema.TableName;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A catalog's entries, indexed so that no look-up has to go through them all. */
final class Entries {
  /** Beyond this many, the table that was dropped first can no longer be recovered. */
  private static final int MAX_DROPPED = 10_000;

  private static final int MAX_DROPPED_DATABASES = 10;

  private final Map<String, TrackedDatabase> databases = new TreeMap<>();

  /** By database, then by table; and the same relations by table, then by database. */
  private final Map<String, Map<String, Relation>> byDatabase = new LinkedHashMap<>();

  private final Map<String, Map<String, Relation>> byTable = new HashMap<>();

  /** By database and the name that a foreign key has on MySQL, then by table. */
  private final Map<String, Map<String, Relation>> byForeignKey = new HashMap<>();

  private final Map<String, DroppedTable> dropped = new LinkedHashMap<>();
  private final Map<String, DroppedDatabase> droppedDatabases = new LinkedHashMap<>();

  List<CatalogEntry> all() {
    List<CatalogEntry> all = new ArrayList<>(databases.values());
    byDatabase.values().forEach(relations -> all.addAll(relations.values()));
    all.addAll(dropped.values());
    all.addAll(droppedDatabases.values());
    return all;
  }

  void put(CatalogEntry entry) {
    if (entry instanceof TrackedDatabase database) {
      databases.put(fold(database.name()), database);
    } else if (entry instanceof Relation relation) {
      String database = fold(relation.name().database());
      String table = fold(relation.name().table());
      forgetForeignKeys(relation.name());
      for (String name : foreignKeys(relation)) {
        byForeignKey.computeIfAbsent(name, key -> new HashMap<>()).put(table, relation);
      }
      byDatabase.computeIfAbsent(database, key -> new LinkedHashMap<>()).put(table, relation);
      byTable.computeIfAbsent(table, key -> new LinkedHashMap<>()).put(database, relation);
    } else if (entry instanceof DroppedTable table) {
      putNewest(dropped, table.schema().name().key(), table, MAX_DROPPED);
    } else if (entry instanceof DroppedDatabase gone) {
      putNewest(droppedDatabases, fold(gone.database().name()), gone, MAX_DROPPED_DATABASES);
    }
  }

  private static <T> void putNewest(Map<String, T> byAge, String key, T entry, int limit) {
    byAge.remove(key);
    byAge.put(key, entry);
    if (byAge.size() > limit) {
      byAge.remove(byAge.keySet().iterator().next());
    }
  }

  void remove(TableName name) {
    forgetForeignKeys(name);
    remove(byDatabase, fold(name.database()), fold(name.table()));
    remove(byTable, fold(name.table()), fold(name.database()));
  }

  private static void remove(Map<String, Map<String, Relation>> index, String outer, String inner) {
    Map<String, Relation> relations = index.get(outer);
    if (relations != null && relations.remove(inner) != null && relations.isEmpty()) {
      index.remove(outer);
    }
  }

  private void forgetForeignKeys(TableName name) {
    foreignKeys(relation(name)).forEach(key -> remove(byForeignKey, key, fold(name.table())));
  }

  private static List<String> foreignKeys(@Nullable Relation relation) {
    return relation instanceof TrackedTable table ? table.foreignKeys() : List.of();
  }

  boolean othersHaveForeignKey(TableName table, String name) {
    String key = new TableName(table.database(), name).key();
    return byForeignKey.getOrDefault(key, Map.of()).keySet().stream()
        .anyMatch(other -> !other.equals(fold(table.table())));
  }

  void removeDatabase(String name) {
    databases.remove(fold(name));
  }

  Optional<TrackedDatabase> database(String name) {
    return Optional.ofNullable(databases.get(fold(name)));
  }

  /** A database's name as it was created; a starting schema may show that only in its tables. */
  String spelling(String database) {
    return database(database)
        .map(TrackedDatabase::name)
        .or(() -> in(database).stream().findFirst().map(relation -> relation.name().database()))
        .orElse(database);
  }

  @Nullable Relation relation(TableName name) {
    return byDatabase.getOrDefault(fold(name.database()), Map.of()).get(fold(name.table()));
  }

  Optional<DroppedTable> dropped(TableName name) {
    return Optional.ofNullable(dropped.get(name.key()));
  }

  Optional<DroppedDatabase> droppedDatabase(String name) {
    return Optional.ofNullable(droppedDatabases.get(fold(name)));
  }

  Collection<Relation> in(String database) {
    return byDatabase.getOrDefault(fold(database), Map.of()).values();
  }

  /** The relations of this name, in whatever database. */
  Collection<Relation> called(String table) {
    return byTable.getOrDefault(fold(table), Map.of()).values();
  }
}
