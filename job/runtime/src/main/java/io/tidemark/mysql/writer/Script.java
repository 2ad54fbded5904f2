package io.tidemark.mysql.writer;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tidemark.bytes.ByteWriter;
import io.tidemark.event.RowChange;
import io.tidemark.event.RowRejected;
import io.tidemark.fault.Fault;
import io.tidemark.mysql.Session;
import io.tidemark.mysql.SqlErrors;
import io.tidemark.schema.TableName;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Sends a table's statements, many to a round trip, and checks what each of them did. */
final class Script {
  private static final int DATA_TRUNCATED = 1265;

  /**
   * Warnings that leave every written value whole: a default for a column that only the downstream
   * has, deprecations, and notes on the binary log and on the optimizer's memory.
   */
  private static final Set<Integer> HARMLESS = Set.of(1287, 1364, 1592, 1681, 3170, 3719);

  private final Session session;
  private final TableName table;
  private final Computations computations;
  private final ByteWriter sql = new ByteWriter();
  private final List<Expectation> expectations = new ArrayList<>();

  /**
   * What one statement should do.
   *
   * @param emptyEnums how many warnings of truncation it is allowed
   */
  record Expectation(List<RowChange> changes, Effect effect, int emptyEnums) {}

  /** What a statement must do to the rows of its changes. */
  enum Effect {
    ANY,
    MATCHES_EACH,
    UPSERTS_EACH
  }

  /** A statement did not find the row that its change's old image describes. */
  static final class RowMissing extends RuntimeException {
    private static final long serialVersionUID = 1L;

    final RowRejected rejection;

    RowMissing(RowRejected rejection) {
      super(null, null, false, false);
      this.rejection = rejection;
    }
  }

  /** The downstream answered a statement with an error. */
  static final class Refused extends RowRejected {
    private static final long serialVersionUID = 1L;

    final TableName table;
    final int code;

    Refused(TableName table, List<RowChange> suspects, SQLException error) {
      super(
          table,
          suspects,
          Fault.replication(
              "a row", "the downstream answered with " + SqlErrors.describe(error), remedy(error)));
      this.table = table;
      this.code = error.getErrorCode();
    }
  }

  Script(Session session, TableName table, Computations computations) {
    this.session = session;
    this.table = table;
    this.computations = computations;
  }

  /** Where the next statement is written. */
  ByteWriter sql() {
    return sql;
  }

  void endStatement(Expectation expectation) {
    // The SQL mode is lax, so only warnings tell of a value that was cut or changed.
    sql.put(";SHOW WARNINGS;");
    expectations.add(expectation);
  }

  void send() throws SQLException {
    if (expectations.isEmpty()) {
      return;
    }
    if (sql.size() >= session.maxPacketBytes()) {
      throw reject(
          suspects(),
          "the row needs a statement of " + sql.size() + " bytes",
          "Raise the downstream's max_allowed_packet above that.");
    }
    try (Statement statement = session.statement()) {
      statement.execute(new String(sql.array(), 0, sql.size() - 1, UTF_8));
      session.addRowBytes(sql.size());
      for (Expectation expectation : expectations) {
        long matched = statement.getLargeUpdateCount();
        statement.getMoreResults();
        checkWarnings(statement.getResultSet(), expectation);
        // An upsert counts a row twice only if it was there and has changed.
        if (expectation.effect() == Effect.UPSERTS_EACH
            && matched != 2L * expectation.changes().size()) {
          throw new Upserts.Inconclusive();
        }
        if (expectation.effect() == Effect.MATCHES_EACH && matched < expectation.changes().size()) {
          throw new RowMissing(
              reject(
                  expectation.changes(),
                  "the downstream does not have the row that this change updates or deletes",
                  "Restore the row, or add safe-mode=true to the sink URI to pass over it."));
        }
        statement.getMoreResults();
      }
    } catch (SQLException e) {
      if (SqlErrors.isPassing(e)) {
        throw e;
      }
      throw new Refused(table, suspects(), e);
    }
    sql.truncate(0);
    expectations.clear();
  }

  private void checkWarnings(ResultSet warnings, Expectation expectation) throws SQLException {
    int allowed = expectation.emptyEnums();
    while (warnings.next()) {
      int code = warnings.getInt(2);
      String message = warnings.getString(3);
      boolean harmless = HARMLESS.contains(code) || computations.explain(message);
      if (!harmless && (code != DATA_TRUNCATED || --allowed < 0)) {
        throw reject(
            expectation.changes(),
            "the downstream column cannot hold a value (warning " + code + ": " + message + ")",
            "Give the column its upstream type and character set, then run the same command.");
      }
    }
  }

  private static String remedy(SQLException error) {
    if (SqlErrors.MISSING.contains(error.getErrorCode())) {
      return "Create the table downstream and load the rows that it had at this timestamp, or"
          + " exclude it in filter.rules; then run the same command again.";
    }
    if (SqlErrors.isNotPermitted(error)) {
      return "Grant the user SELECT, INSERT, UPDATE and DELETE on the table.";
    }
    return switch (error.getErrorCode()) {
      case SqlErrors.UNKNOWN_COLUMN ->
          "Add the column downstream, as an ignored or cancelled DDL would have; then run the same"
              + " command again.";
      case SqlErrors.DUPLICATE_KEY ->
          "The downstream has a row or a unique index that the upstream lacks. Remove it, or add"
              + " safe-mode=true to the sink URI to replace such rows.";
      case SqlErrors.BINLOG_CACHE_FULL ->
          "Raise the server's max_binlog_cache_size, as one upstream transaction outgrows it; then"
              + " run the same command again.";
      default -> "Make the downstream table like the upstream's, then run the same command again.";
    };
  }

  private List<RowChange> suspects() {
    return expectations.stream().flatMap(expectation -> expectation.changes().stream()).toList();
  }

  private RowRejected reject(List<RowChange> suspects, String problem, String remedy) {
    return new RowRejected(table, suspects, Fault.replication("a row", problem, remedy));
  }
}
