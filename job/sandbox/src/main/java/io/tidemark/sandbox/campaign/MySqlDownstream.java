package io.tidemark.sandbox.campaign;

import io.tidemark.sandbox.campaign.Findings.Kind;
import io.tidemark.sandbox.log.LogTable;
import io.tidemark.sandbox.proxy.MySqlProxy;
import io.tidemark.sandbox.proxy.Trap;
import io.tidemark.sandbox.proxy.Trap.Moment;
import io.tidemark.sandbox.server.DatabaseServer;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/** A database and a changefeed of one name, on a server that may be killed. */
final class MySqlDownstream implements Downstream {
  private static final int DUPLICATE_KEY = 1062;
  private static final int ROWS_SHOWN = 5;
  private static final int CHARACTERS_SHOWN = 80;

  private final String name;
  private final boolean global;
  private final Findings findings;
  private final MySqlProxy proxy;
  private final Queries queries;
  private final TotalsReader reader;

  MySqlDownstream(DatabaseServer server, String name, Plan plan, Findings findings)
      throws IOException {
    this.name = name;
    this.findings = findings;
    global = plan.stage() == Stage.GLOBAL;
    proxy = new MySqlProxy(server.port());
    proxy.rewrite(plan.sabotage());
    queries = new Queries(server);
    reader = new TotalsReader(new Queries(server), name, global, findings);
  }

  @Override
  public String uri() {
    return proxy.uri() + (global ? "?transaction-atomicity=global" : "");
  }

  @Override
  public String config() {
    return "force-replicate = true\n";
  }

  @Override
  public void expect(long ts, Event event) {
    // Only the model's state is compared.
  }

  @Override
  public Trap hold(Strike strike) {
    boolean before = strike.timing() == Strike.Timing.BEFORE;
    Moment commit = before ? Moment.BEFORE_COMMIT : Moment.AFTER_COMMIT;
    Moment statement = before ? Moment.BEFORE : Moment.AFTER;
    String write = "^(INSERT|REPLACE|UPDATE|DELETE)[^(]*`" + name + "`\\.";
    return switch (strike.target()) {
      case KEYLESS_ROWS -> proxy.hold(commit, write + "`" + Blueprint.VISITS.tableName());
      case ANY_ROWS -> proxy.hold(commit, write);
      case BACKLOG -> proxy.hold(commit, write + "`" + Blueprint.BULKY.tableName());
      case NEW_DDL_JOB -> proxy.hold(commit, "^INSERT INTO tidemark.ddl_job");
      case DDL -> proxy.hold(statement, "^(ALTER|CREATE|DROP|RENAME|TRUNCATE) .*" + name);
      case EXCHANGE -> proxy.hold(statement, "^ALTER .* EXCHANGE PARTITION");
    };
  }

  @Override
  public boolean hasReached(long ts) {
    return !ledger("id", " AND checkpoint_ts >= " + ts).isEmpty();
  }

  /** A frozen writer keeps its locks for a minute, so its successor may only get to wait on one. */
  @Override
  public BooleanSupplier takeover(long ts) {
    String owner = "epoch, run_id";
    String lockWaits = "SHOW GLOBAL STATUS LIKE 'Innodb_row_lock_waits'";
    List<String> frozenOwner = ledger(owner, "");
    List<String> waitsBefore = queries.rows(lockWaits);
    String running =
        "SELECT id FROM tidemark.ddl_job WHERE state = 'running' AND changefeed = '%s'"
            .formatted(name);
    return () ->
        !ledger(owner, "").equals(frozenOwner)
            && (hasReached(ts)
                || (!queries.rows(lockWaits).equals(waitsBefore)
                    && queries.rows(running).isEmpty()));
  }

  @Override
  public void audit(List<ModelTable> model) {
    List<String> names = model.stream().map(table -> table.logTable().name()).toList();
    if (compare("the tables", names, queries.rows("SHOW TABLES FROM " + name))) {
      model.forEach(this::audit);
      reader.awaitReads();
    }
    if (proxy.errors().contains(DUPLICATE_KEY)) {
      findings.add(Kind.KEY_CONFLICT, "the server has answered with a duplicate-key error");
    }
  }

  @Override
  public void check() {
    reader.check();
  }

  @Override
  public String observations() {
    return reader.observations();
  }

  @Override
  public void close() throws IOException {
    try (proxy;
        queries) {
      reader.close();
    }
  }

  private void audit(ModelTable model) {
    LogTable table = model.logTable();
    String of = " WHERE table_schema = '%s' AND table_name = '%s'".formatted(name, table.name());
    compare(
        "the columns of " + table.name(),
        table.fields().stream().map(LogTable.Field::name).toList(),
        queries.rows("SELECT column_name FROM information_schema.columns" + of));
    compare(
        "the indexes of " + table.name(),
        model.indexes(),
        queries.rows("SELECT index_name FROM information_schema.statistics" + of));
    compare(
        "the rows of " + table.name(),
        model.rowsAsText(),
        queries.rows("SELECT * FROM " + table.qualifiedName()));
  }

  private boolean compare(String what, List<String> expected, List<String> found) {
    List<String> extra = new ArrayList<>(found);
    List<String> missing = expected.stream().filter(row -> !extra.remove(row)).toList();
    if (extra.isEmpty() && missing.isEmpty()) {
      return true;
    }
    findings.add(
        Kind.DIFFERENCE, what + ": " + some(missing, "missing") + ", " + some(extra, "extra"));
    return false;
  }

  private static String some(List<String> rows, String label) {
    Stream<String> shown =
        rows.stream()
            .limit(ROWS_SHOWN)
            .map(row -> row.substring(0, Math.min(row.length(), CHARACTERS_SHOWN)));
    return rows.size() + " " + label + " " + shown.toList();
  }

  private List<String> ledger(String columns, String condition) {
    return queries.rowsIfThere(
        "SELECT " + columns + " FROM tidemark.changefeed WHERE id = '" + name + "'" + condition);
  }
}
