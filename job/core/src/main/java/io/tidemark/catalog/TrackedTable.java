package io.tidemark.catalog;

import io.tidemark.config.ChangefeedConfig;
import io.tidemark.event.DdlId;
import io.tidemark.rules.RowVerdict;
import io.tidemark.schema.TableName;
import io.tidemark.schema.TableSchema;
import java.util.List;

/**
 * A table as it is upstream.
 *
 * @param lostValidIndex whether it was being replicated when its last valid index went
 * @param withheld the statements since then that the downstream has not seen
 */
public record TrackedTable(TableSchema schema, boolean lostValidIndex, List<DdlId> withheld)
    implements Relation {
  public TrackedTable(TableSchema schema) {
    this(schema, false, List.of());
  }

  @Override
  public TableName name() {
    return schema.name();
  }

  /** A key for each name of a foreign key, which MySQL allows once in the table's database. */
  public List<String> foreignKeys() {
    return schema.implicitNames().keptForeignKeyNames().stream()
        .map(key -> new TableName(name().database(), key).key())
        .toList();
  }

  public RowVerdict rows(ChangefeedConfig config) {
    if (!config.filter().includesTable(name())) {
      return RowVerdict.FILTERED;
    }
    if (config.forceReplicate() || schema.hasValidIndex()) {
      return RowVerdict.REPLICATE;
    }
    return lostValidIndex ? RowVerdict.LOST_VALID_INDEX : RowVerdict.NO_VALID_INDEX;
  }
}
