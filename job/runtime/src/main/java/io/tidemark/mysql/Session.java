package io.tidemark.mysql;

import io.tidemark.config.MySqlUri;
import io.tidemark.config.WriteSource;
import io.tidemark.fault.Fault;
import io.tidemark.sql.Flavor;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.flink.connector.jdbc.JdbcConnectionOptions;
import org.apache.flink.connector.jdbc.datasource.connections.SimpleJdbcConnectionProvider;
import org.apache.flink.util.function.FunctionWithException;
import org.apache.flink.util.function.SupplierWithException;
import org.jspecify.annotations.Nullable;

/** One connection, set up to take whatever TiDB took. */
public final class Session {
  /** What a connection is for. */
  public enum Purpose {
    /** Transactions. The server drops a silent one, and with it the locks of a frozen writer. */
    ROWS(60, true),
    LEDGER(60, true),
    /** A DDL may take days, and its named lock must outlast any pause. */
    DDL(28_800, false);

    private final int idleSeconds;
    private final boolean timesOut;

    Purpose(int idleSeconds, boolean timesOut) {
      this.idleSeconds = idleSeconds;
      this.timesOut = timesOut;
    }
  }

  /** Lax, for zero dates and ENUM's empty value. The writer reads warnings instead. */
  private static final String SETTINGS =
      "SET NAMES utf8mb4 COLLATE utf8mb4_bin, time_zone = '+00:00', foreign_key_checks = 0,"
          + " sql_mode = 'NO_ENGINE_SUBSTITUTION,NO_AUTO_VALUE_ON_ZERO,ALLOW_INVALID_DATES',"
          + " autocommit = 1, sql_safe_updates = 0, sql_quote_show_create = 1, wait_timeout = ";

  private static final Duration PING_EVERY = Duration.ofSeconds(10);

  private final Connection connection;
  private long pingedAt = System.nanoTime();
  private Flavor flavor = Flavor.MYSQL;
  private long rowBytes;
  private long maxPacketBytes;

  private Session(Connection connection) {
    this.connection = connection;
  }

  static Session open(MySqlUri uri, Purpose purpose) throws SQLException {
    Session session = new Session(connect(uri, purpose));
    try {
      session.setUp(uri, purpose);
      return session;
    } catch (SQLException | Fault e) {
      session.abort();
      throw e;
    }
  }

  /** "?, ?, ?" for a list of values. */
  public static String marks(int count) {
    return String.join(", ", Collections.nCopies(count, "?"));
  }

  public Flavor flavor() {
    return flavor;
  }

  public long maxPacketBytes() {
    return maxPacketBytes;
  }

  /** How much text the statements for rows have had on this connection. */
  public long rowBytes() {
    return rowBytes;
  }

  public void addRowBytes(long count) {
    rowBytes += count;
  }

  /** A statement that sends its text as it is. */
  public Statement statement() throws SQLException {
    Statement statement = connection.createStatement();
    statement.setEscapeProcessing(false);
    return statement;
  }

  public void execute(String sql) throws SQLException {
    try (Statement statement = statement()) {
      statement.execute(sql);
    }
  }

  /** Returns how many rows matched. */
  public int update(String sql, @Nullable Object... values) throws SQLException {
    try (PreparedStatement statement = prepare(sql, values)) {
      return statement.executeUpdate();
    }
  }

  public <T> List<T> query(
      String sql, FunctionWithException<ResultSet, T, SQLException> reader, Object... values)
      throws SQLException {
    try (PreparedStatement statement = prepare(sql, values);
        ResultSet rows = statement.executeQuery()) {
      List<T> results = new ArrayList<>();
      while (rows.next()) {
        results.add(reader.apply(rows));
      }
      return results;
    }
  }

  /** The first value of the first row, with NULL as 0. */
  public Optional<Long> number(String sql, Object... values) throws SQLException {
    return query(sql, row -> row.getLong(1), values).stream().findFirst();
  }

  /** Commits if the work returns, and rolls back if it throws. */
  public <T> T transaction(SupplierWithException<T, SQLException> work) throws SQLException {
    execute("BEGIN");
    T result;
    try {
      result = work.get();
    } catch (SQLException | RuntimeException e) {
      try {
        execute("ROLLBACK");
      } catch (SQLException lost) {
        abort();
      }
      throw e;
    }
    execute("COMMIT");
    return result;
  }

  /** Shows the server that its client is at work. It costs nothing to call it often. */
  public void keepAlive() {
    if (System.nanoTime() - pingedAt < PING_EVERY.toNanos()) {
      return;
    }
    pingedAt = System.nanoTime();
    try {
      execute("DO 0");
    } catch (SQLException lost) {
      // The next statement fails as well, where the error can be handled.
      abort();
    }
  }

  /** If another thread is using the connection, this kills its statement and waits for its end. */
  void abort() {
    try {
      connection.abort(Runnable::run);
    } catch (SQLException alreadyGone) {
      // Nothing is left to release.
    }
  }

  private PreparedStatement prepare(String sql, @Nullable Object... values) throws SQLException {
    PreparedStatement statement = connection.prepareStatement(sql);
    for (int i = 0; i < values.length; i++) {
      statement.setObject(i + 1, values[i]);
    }
    return statement;
  }

  private void setUp(MySqlUri uri, Purpose purpose) throws SQLException {
    execute(SETTINGS + purpose.idleSeconds);
    execute("SET SESSION TRANSACTION ISOLATION LEVEL READ COMMITTED");
    maxPacketBytes = number("SELECT @@max_allowed_packet").orElseThrow();
    flavor = detectFlavor();
    // Otherwise a new TIMESTAMP column is NOT NULL, and takes the clock's time for NULL unnoticed.
    if (purpose == Purpose.DDL
        && number("SELECT @@explicit_defaults_for_timestamp").orElse(1L) == 0) {
      execute("SET SESSION explicit_defaults_for_timestamp = 1");
    }
    boolean marked = flavor == Flavor.TIDB && setUpTidb(uri).contains(WriteSource.VARIABLE);
    if (uri.writeSource().required() && !marked) {
      throw Fault.usage(
          uri.toString(),
          "the server has no " + WriteSource.VARIABLE + ", so it cannot mark replicated writes",
          "With bdr-mode, the downstream must be TiDB 6.5 or later. For one direction alone, take"
              + " bdr-mode out.");
    }
  }

  /** Returns the variables that it has set: older versions lack some. */
  private List<String> setUpTidb(MySqlUri uri) throws SQLException {
    Map<String, Object> wanted = new HashMap<>();
    wanted.put("tidb_txn_mode", uri.tidbTxnMode());
    wanted.put("allow_auto_random_explicit_insert", 1);
    wanted.put("tidb_placement_mode", "ignore");
    wanted.put("tidb_enable_external_ts_read", 0);
    wanted.put(WriteSource.VARIABLE, uri.writeSource().id());
    String sql = "SHOW VARIABLES WHERE Variable_name IN (" + marks(wanted.size()) + ")";
    List<String> known = query(sql, row -> row.getString(1), wanted.keySet().toArray());
    for (String name : known) {
      update("SET SESSION " + name + " = ?", wanted.get(name));
    }
    return known;
  }

  private Flavor detectFlavor() throws SQLException {
    try {
      execute("SELECT tidb_version()");
      return Flavor.TIDB;
    } catch (SQLException e) {
      if (SqlErrors.isPassing(e)) {
        throw e;
      }
      String version = query("SELECT VERSION()", row -> row.getString(1)).get(0);
      return version.contains("MariaDB") ? Flavor.MARIADB : Flavor.MYSQL;
    }
  }

  private static Connection connect(MySqlUri uri, Purpose purpose) throws SQLException {
    JdbcConnectionOptions.JdbcConnectionOptionsBuilder options =
        new JdbcConnectionOptions.JdbcConnectionOptionsBuilder()
            .withDriverName(org.mariadb.jdbc.Driver.class.getName())
            .withUrl("jdbc:mariadb://" + uri.host() + ":" + uri.port() + "/")
            .withUsername(uri.user())
            .withPassword(uri.password().reveal())
            .withProperty("connectTimeout", Long.toString(uri.connectTimeout().toMillis()))
            .withProperty(
                "socketTimeout",
                purpose.timesOut ? Long.toString(uri.readTimeout().toMillis()) : "0")
            .withProperty("allowMultiQueries", Boolean.toString(purpose == Purpose.ROWS))
            .withProperty("allowLocalInfile", "false")
            .withProperty("allowPublicKeyRetrieval", "true")
            .withProperty("jdbcCompliantTruncation", "false")
            .withProperty("tcpKeepIdle", "60");
    if (uri.tls() != null) {
      TlsPlugin.options(uri.tls()).forEach(options::withProperty);
    }
    try {
      return new SimpleJdbcConnectionProvider(options.build()).getOrEstablishConnection();
    } catch (ClassNotFoundException e) {
      throw new IllegalStateException("the JDBC driver is part of the job's jar", e);
    }
  }
}
