package io.tidemark.mysql;

import io.tidemark.config.MySqlUri;
import io.tidemark.fault.Fault;
import java.sql.SQLException;
import java.util.Objects;
import java.util.Set;
import javax.net.ssl.SSLHandshakeException;
import org.apache.flink.util.ExceptionUtils;

/** What the server's errors mean for a changefeed. */
public final class SqlErrors {
  public static final int DATABASE_EXISTS = 1007;
  public static final int DUPLICATE_KEY = 1062;
  public static final int UNKNOWN_COLUMN = 1054;
  public static final int NOTHING_TO_DROP = 1091;
  public static final int UNKNOWN_THREAD = 1094;
  public static final int BINLOG_CACHE_FULL = 1197;
  public static final int ONLY_GLOBAL = 1229;
  public static final int NO_PARTITION = 1526;

  /** No such database, table or view. */
  public static final Set<Integer> MISSING = Set.of(1008, 1049, 1051, 1146, 4092);

  /** What a foreign key, or its name, can make a DDL fail with. */
  public static final Set<Integer> FOREIGN_KEY =
      Set.of(
          1005, 1022, 1025, 1215, 1217, 1451, 1506, 1553, 1701, 1740, 1822, 1823, 1825, 1826, 1829,
          1833, 3730, 3734, 3780, 6125);

  private static final Set<Integer> LOGIN_REFUSED = Set.of(1045, 1130, 1698, 1862, 3118, 3159);
  private static final Set<Integer> NOT_PERMITTED = Set.of(1044, 1095, 1142, 1143, 1227);

  /** Locks, kills, shutdowns, connection limits, a failover's read-only spell, and TiDB's own. */
  private static final Set<Integer> PASSING =
      Set.of(
          1040, 1053, 1203, 1205, 1213, 1290, 1317, 1412, 1836, 1927, 4031, 8002, 8022, 8027, 8028,
          9001, 9002, 9003, 9004, 9005, 9007);

  private SqlErrors() {}

  /** Whether the same work may succeed on a new connection. */
  public static boolean isPassing(SQLException error) {
    String state = Objects.requireNonNullElse(error.getSQLState(), "");
    return PASSING.contains(error.getErrorCode())
        || (state.startsWith("08")
            && !LOGIN_REFUSED.contains(error.getErrorCode())
            && !isTls(error));
  }

  public static boolean isNotPermitted(SQLException error) {
    return NOT_PERMITTED.contains(error.getErrorCode());
  }

  /** The server's own words, with their number. */
  public static String describe(SQLException error) {
    String message = String.valueOf(error.getMessage()).replaceFirst("^\\(conn=-?\\d+\\) ", "");
    return error.getErrorCode() > 0 ? "error " + error.getErrorCode() + ": " + message : message;
  }

  /** For an error that no caller knows more about. */
  static Fault toFault(MySqlUri uri, SQLException error) {
    String place = uri.toString();
    String said = describe(error);
    if (LOGIN_REFUSED.contains(error.getErrorCode())) {
      return Fault.usage(
          place,
          "the server refused the login (" + said + ")",
          "Check the URI's user and password, and from which hosts that user may connect.");
    }
    if (isTls(error)) {
      return Fault.usage(
          place,
          "TLS failed (" + said.replaceAll("[\\w.]+Exception: ", "") + ")",
          "Check that the server has TLS on, that ssl-ca signed its certificate, and that the"
              + " certificate names this host.");
    }
    if (isNotPermitted(error)) {
      return Fault.usage(
          place,
          "the user lacks a privilege (" + said + ")",
          "Grant it all privileges on the database tidemark and on those that are replicated.");
    }
    if (String.valueOf(error.getSQLState()).startsWith("08")) {
      return Fault.replication(
          place,
          "the server cannot be reached (" + said + ")",
          "Check the host and the port, and that the server is up; then run the same command.");
    }
    return Fault.replication(
        place,
        "the server answered with " + said,
        "Mend the cause on the server, then run the same command again.");
  }

  private static boolean isTls(SQLException error) {
    String message = String.valueOf(error.getMessage());
    return ExceptionUtils.findThrowable(error, SSLHandshakeException.class)
            .filter(handshake -> !String.valueOf(handshake.getMessage()).contains("terminated"))
            .isPresent()
        || message.contains("ssl not enabled")
        || message.contains("hostname verification failed");
  }
}
