package io.tidemark.connector.cdc;

import io.tidemark.bytes.ByteReader;
import io.tidemark.bytes.ByteWriter;
import io.tidemark.connector.Unlogged;
import io.tidemark.ddl.DdlType;
import io.tidemark.dispatch.UpdateSplit;
import io.tidemark.event.RowChange;
import io.tidemark.event.RowRejected;
import io.tidemark.fault.Fault;
import io.tidemark.job.Changefeed;
import io.tidemark.release.HeapRelease;
import io.tidemark.release.HeapRelease.Shift;
import io.tidemark.release.Piece;
import io.tidemark.release.Ruled;
import io.tidemark.schema.TableName;
import io.tidemark.schema.TableSchema;
import io.tidemark.sql.Identifiers;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.apache.flink.cdc.common.event.CreateTableEvent;
import org.apache.flink.cdc.common.event.DataChangeEvent;
import org.apache.flink.cdc.common.event.DropTableEvent;
import org.apache.flink.cdc.common.event.Event;
import org.apache.flink.cdc.common.event.SchemaChangeEvent;
import org.apache.flink.cdc.common.event.TableId;
import org.apache.flink.cdc.common.event.TruncateTableEvent;
import org.apache.flink.cdc.common.schema.Schema;
import org.apache.flink.cdc.common.utils.SchemaUtils;
import org.apache.flink.cdc.runtime.serializer.schema.SchemaSerializer;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataOutputSerializer;
import org.jspecify.annotations.Nullable;

/**
 * Turns what is released into Flink CDC's events.
 *
 * <p>Flink CDC applies a schema change to its sink at once, and takes none back after a failure. So
 * a change waits until a checkpoint covers its table's earlier events: a replay then repeats at
 * most that one change, which Flink CDC knows again, and no row of an older schema.
 */
final class EventEmitter implements HeapRelease.Follower {
  private static final int VERSION = 1;

  /** That of Flink CDC's serializer for schemas. */
  private static final int SCHEMA_VERSION = 2;

  private final Changefeed feed;
  private final EventTypes types;
  private final Coverage coverage;
  private final SchemaLock lock;
  private final Consumer<Event> out;

  /** Each table as Flink CDC has it, by key. It forgets none, not even one that was dropped. */
  private final Map<String, Layout> layouts = new HashMap<>();

  private record Layout(TableName name, Schema schema) {
    TableId id() {
      return EventTypes.id(name);
    }
  }

  EventEmitter(
      Changefeed feed, EventTypes types, Coverage coverage, SchemaLock lock, Consumer<Event> out) {
    this.feed = feed;
    this.types = types;
    this.coverage = coverage;
    this.lock = lock;
    this.out = out;
  }

  /** Flink CDC's operators keep no schemas in their state, so each attempt begins with them. */
  @Override
  public void define(TableName name, @Nullable TableSchema table) {
    if (table != null) {
      emit(name, changes(new Shift(name, null, table), ColumnEdits.NONE));
    }
  }

  @Override
  public Rows rows(TableSchema table) {
    Layout layout = Objects.requireNonNull(layouts.get(table.name().key()));
    EventTypes.Records records = types.records(table, layout.schema());
    // Flink CDC spreads rows by their key, so an update must keep its own.
    Predicate<RowChange> splits = UpdateSplit.changesKey(table);
    TableId id = layout.id();
    return new Rows() {
      @Override
      public List<RowChange> arrange(List<RowChange> transaction) {
        return UpdateSplit.apply(transaction, splits);
      }

      @Override
      public Runnable prepare(List<RowChange> changes) {
        List<Event> events = new ArrayList<>(changes.size());
        for (RowChange change : changes) {
          try {
            events.add(event(id, change, records));
          } catch (Fault fault) {
            throw new RowRejected(table.name(), change, fault);
          }
        }
        return () -> {
          coverage.touch(table.name());
          events.forEach(out);
        };
      }
    };
  }

  @Override
  public boolean follow(Ruled statement, List<Shift> shifts) {
    statement.sent().forEach(piece -> check(statement, piece));
    ColumnEdits edits =
        shifts.isEmpty() ? ColumnEdits.NONE : ColumnEdits.of(statement.sql(), statement.sqlMode());
    Map<TableName, List<SchemaChangeEvent>> events = new LinkedHashMap<>();
    for (Shift shift : shifts) {
      List<SchemaChangeEvent> changes = changes(shift, edits);
      if (!statement.sent().isEmpty()) {
        check(statement, shift, edits);
        removal(statement, shift).ifPresent(changes::add);
      }
      if (!changes.isEmpty() && !coverage.covers(shift.name())) {
        return false;
      }
      events.put(shift.name(), changes);
    }
    if (!events.values().stream().allMatch(List::isEmpty) && !lock.tryLock()) {
      return false;
    }
    events.forEach(this::emit);
    return true;
  }

  byte[] encode() {
    ByteWriter stored = new ByteWriter();
    stored.writeNumber(VERSION);
    stored.writeList(
        layouts.values(),
        layout -> {
          DataOutputSerializer schema = new DataOutputSerializer(1024);
          try {
            SchemaSerializer.INSTANCE.serialize(layout.schema(), schema);
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
          stored.writeText(layout.name().database());
          stored.writeText(layout.name().table());
          stored.writeBytes(schema.getCopyOfBuffer());
        });
    return stored.toArray();
  }

  void restore(byte[] stored) throws IOException {
    ByteReader in = new ByteReader(stored);
    in.readVersion("tables of the pipeline", VERSION);
    for (int left = in.readInt(); left > 0; left--) {
      TableName name = new TableName(in.readText(), in.readText());
      Schema schema =
          SchemaSerializer.INSTANCE.deserialize(
              SCHEMA_VERSION, new DataInputDeserializer(in.readBytes()));
      layouts.put(name.key(), new Layout(name, schema));
    }
  }

  /** Whatever a statement's verdict, Flink CDC has to know the columns of the rows that follow. */
  private List<SchemaChangeEvent> changes(Shift shift, ColumnEdits edits) {
    List<SchemaChangeEvent> events = new ArrayList<>();
    TableSchema after = shift.after();
    if (after != null) {
      Schema wanted = types.schema(after);
      Layout known = layouts.getOrDefault(shift.name().key(), new Layout(after.name(), wanted));
      if (shift.before() == null) {
        events.add(new CreateTableEvent(known.id(), known.schema()));
      }
      events.addAll(
          SchemaDiff.between(
              known.id(),
              known.schema(),
              wanted,
              shift.before() == null ? ColumnEdits.NONE : edits));
    }
    return events;
  }

  private Optional<SchemaChangeEvent> removal(Ruled statement, Shift shift) {
    String key = shift.name().key();
    boolean meant =
        statement.type() == DdlType.DROP_DATABASE
            || statement.sent().stream().anyMatch(piece -> piece.from().key().equals(key));
    return Optional.ofNullable(meant ? layouts.get(key) : null)
        .map(
            layout ->
                switch (statement.type()) {
                  case DROP_DATABASE, DROP_TABLE -> new DropTableEvent(layout.id());
                  case TRUNCATE_TABLE -> new TruncateTableEvent(layout.id());
                  default -> null;
                });
  }

  private static void check(Ruled statement, Piece piece) {
    Optional<String> effect = Unlogged.effect(piece);
    if (effect.isPresent()
        && piece.type() != DdlType.DROP_TABLE
        && piece.type() != DdlType.TRUNCATE_TABLE) {
      throw Unlogged.refuse(
          statement,
          effect.get() + ", which Flink CDC has no event for",
          "Do the same in the sink yourself.");
    }
    if (piece.before() != null
        && piece.after() != null
        && !EventTypes.key(piece.before()).equals(EventTypes.key(piece.after()))) {
      throw Unlogged.refuse(
          statement,
          "it changes the key of " + piece.from() + ", which Flink CDC has no event for",
          "If the old key's columns are gone or no longer unique, alter the sink's table, and start"
              + " a new pipeline from there with start-ts and schema.");
    }
  }

  private void check(Ruled statement, Shift shift, ColumnEdits edits) {
    if (shift.before() == null && layouts.containsKey(shift.name().key())) {
      throw Unlogged.refuse(
          statement,
          "it creates " + shift.name() + " for the second time, which Flink CDC would ignore",
          "Create the table in the sink, empty and as it last was; changed columns will follow.");
    }
    if (shift.before() != null && !edits.unknowable().isEmpty()) {
      throw Unlogged.refuse(
          statement,
          "Flink CDC cannot be told what existing rows get in column "
              + Identifiers.quote(edits.unknowable().get(0)),
          "Fill it in the sink yourself, once it has been added.");
    }
    if (edits.defaults().containsValue(ColumnEdits.CLOCK)) {
      feed.monitor()
          .warnOnce(
              "A new column of "
                  + shift.name()
                  + " takes the sink's clock in existing rows, not the upstream's.");
    }
  }

  private void emit(TableName name, List<SchemaChangeEvent> events) {
    for (SchemaChangeEvent event : events) {
      Layout known = layouts.get(name.key());
      if (event instanceof CreateTableEvent create) {
        TableName spelled =
            new TableName(event.tableId().getSchemaName(), event.tableId().getTableName());
        layouts.put(name.key(), new Layout(spelled, create.getSchema()));
      } else if (known != null) {
        layouts.put(
            name.key(),
            new Layout(known.name(), SchemaUtils.applySchemaChangeEvent(known.schema(), event)));
      }
      // A CREATE too: only from a checkpoint can Flink CDC undo a change that its sink has failed.
      coverage.touch(name);
      out.accept(event);
    }
  }

  private static Event event(TableId id, RowChange change, EventTypes.Records records) {
    Map<String, String> meta = EventMetadata.of(change.commitTs());
    return switch (change.operation()) {
      case DELETE -> DataChangeEvent.deleteEvent(id, records.of(change.oldRow(), false), meta);
      case UPDATE ->
          DataChangeEvent.updateEvent(
              id, records.of(change.oldRow(), false), records.of(change.newRow(), true), meta);
      case INSERT -> DataChangeEvent.insertEvent(id, records.of(change.newRow(), true), meta);
    };
  }
}
