package io.tidemark.ledger;

import io.tidemark.bytes.ByteReader;
import io.tidemark.bytes.ByteWriter;
import io.tidemark.catalog.TrackedTable;
import io.tidemark.ddl.DdlType;
import io.tidemark.event.DdlEvent;
import io.tidemark.rules.DdlKind;
import io.tidemark.schema.TableName;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/**
 * What never changes about a DDL job: enough to run it, and to replay it into a catalog.
 *
 * @param pieces the log's events
 * @param place where the log had them
 * @param subject its table's name before the statement; the table is empty for a database
 * @param tables all that it concerns
 * @param foreignKeys those that the tables it changes have afterwards, by {@link
 *     TrackedTable#foreignKeys}
 */
public record JobDetail(
    List<DdlEvent> pieces,
    String place,
    DdlType type,
    DdlKind kind,
    TableName subject,
    List<TableName> tables,
    List<String> foreignKeys,
    Set<Trait> traits) {
  private static final int VERSION = 2;

  /** What sets a job apart from the usual. */
  public enum Trait {
    /** Its tables stop at its timestamp until it is over. */
    GATES_TABLES,
    /** It concerns all that is or will be in the subject's database. */
    WHOLE_DATABASE,
    /** Only the tables' rows can show whether it has run. */
    SWAPS_DATA,
    IF_TABLE_EXISTS,
    /** All it does is drop an index that is not unique, which the downstream may lack. */
    DROPS_PLAIN_INDEX,
    /** It is sent for only some of its tables, and its subject may not be among them. */
    SENT_IN_PART,
    /** The downstream has no form for it, and its data would differ without. */
    REFUSED
  }

  public boolean has(Trait trait) {
    return traits.contains(trait);
  }

  byte[] encode() {
    ByteWriter out = new ByteWriter();
    out.writeNumber(VERSION);
    out.writeList(pieces, piece -> piece.writeTo(out));
    out.writeText(place);
    out.writeText(type.name());
    out.writeText(kind.name());
    write(subject, out);
    out.writeList(tables, table -> write(table, out));
    out.writeList(foreignKeys, out::writeText);
    out.writeList(traits, trait -> out.writeText(trait.name()));
    return out.toArray();
  }

  static JobDetail decode(byte[] bytes) {
    ByteReader in = new ByteReader(bytes);
    int version = in.readVersion("DDL job", VERSION);
    JobDetail detail =
        new JobDetail(
            in.readList(() -> DdlEvent.readFrom(in)),
            in.readText(),
            DdlType.valueOf(in.readText()),
            DdlKind.valueOf(in.readText()),
            read(in),
            in.readList(() -> read(in)),
            version < 2 ? List.of() : in.readList(in::readText),
            EnumSet.noneOf(Trait.class));
    detail.traits.addAll(in.readList(() -> Trait.valueOf(in.readText())));
    return detail;
  }

  private static void write(TableName name, ByteWriter out) {
    out.writeText(name.database());
    out.writeText(name.table());
  }

  private static TableName read(ByteReader in) {
    return new TableName(in.readText(), in.readText());
  }
}
