package io.tidemark.mysql.writer;

import io.tidemark.config.ChangefeedConfig;
import io.tidemark.config.MySqlUri;
import io.tidemark.mysql.Session;
import io.tidemark.sql.Flavor;
import java.io.Serializable;
import java.sql.SQLException;

/**
 * The most of a table's backlog that one transaction may compact. Each further window writes keys
 * again, so it is as large as the downstream bears.
 */
public record WindowLimit(long megabytes) implements Serializable {
  private static final WindowLimit UNLOGGED = new WindowLimit(16_384);

  /** A transaction must fit in the binary log's cache, and holds up each replica for its length. */
  private static final WindowLimit LOGGED = new WindowLimit(1280);

  /** TiDB keeps a transaction in memory, and older versions refuse one over 100 MB. */
  private static final WindowLimit TIDB = new WindowLimit(64);

  /** Where conflicts are looked for, others write too, and wait for a window's locks. */
  private static final WindowLimit CHECKED = new WindowLimit(8);

  /** The state and the sorted runs take about its weight, and a checkpoint half that. */
  private static final int WINDOWS_IN_FREE_DISK = 2;

  /** The URI's {@code max-window-mb}, or the default for this downstream. */
  public static WindowLimit of(Session session, MySqlUri uri, ChangefeedConfig config)
      throws SQLException {
    if (uri.maxWindowMb() != null) {
      return new WindowLimit(uri.maxWindowMb());
    }
    if (config.detectsConflicts()) {
      return CHECKED;
    }
    if (session.flavor() == Flavor.TIDB) {
      return TIDB;
    }
    // Galera replicates without a binary log.
    String logs = "SHOW VARIABLES WHERE Variable_name IN ('log_bin', 'wsrep_on')";
    return session.query(logs, row -> row.getString(2)).contains("ON") ? LOGGED : UNLOGGED;
  }

  /** The limit for a subtask with a share of the disk. What is sorted on the heap needs none. */
  long weight(long freeDiskBytes, long heapWeight) {
    return Math.min(megabytes << 20, Math.max(freeDiskBytes / WINDOWS_IN_FREE_DISK, heapWeight));
  }
}
