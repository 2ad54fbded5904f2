package io.tidemark.sandbox.campaign;

import java.util.List;
import java.util.Locale;

/**
 * The upstream's tables. Each has a key or label {@code id} and a balance {@code v}, and every
 * transaction moves balances without changing their total, which is zero.
 */
enum Blueprint {
  KEYED(Keys.ONE, Role.LASTING),
  MULTI_KEY(Keys.SEVERAL, Role.LASTING),
  KEYLESS(Keys.NONE, Role.LASTING),
  VISITS(Keys.NONE, Role.APPEND_ONLY),
  BULKY(Keys.SEVERAL, Role.BACKLOGGED),
  CHECKING(Keys.ONE, Role.PAIRED),
  SAVINGS(Keys.SEVERAL, Role.PAIRED),
  BRIEF_KEYED(Keys.ONE, Role.BRIEF),
  BRIEF_MULTI_KEY(Keys.SEVERAL, Role.BRIEF),
  BRIEF_KEYLESS(Keys.NONE, Role.BRIEF),
  PARTITIONED(Keys.ONE, Role.EXCHANGED),
  SPARE(Keys.ONE, Role.EXCHANGED);

  /** Ids below this are in the partition that is exchanged. */
  static final int LOW_IDS = 32;

  enum Keys {
    ONE("id INT PRIMARY KEY, v INT NOT NULL", List.of(0), List.of("PRIMARY")),
    SEVERAL(
        "id INT PRIMARY KEY, v INT NOT NULL, u VARCHAR(8) NOT NULL, n INT, UNIQUE KEY u (u),"
            + " UNIQUE KEY n (n)",
        List.of(0, 2, 3),
        List.of("PRIMARY", "u", "n")),
    NONE("id INT, v INT NOT NULL", List.of(), List.of());

    final String definition;

    @SuppressWarnings("ImmutableEnumChecker") // List.of is immutable.
    final List<Integer> uniqueColumns;

    @SuppressWarnings("ImmutableEnumChecker")
    final List<String> indexes;

    Keys(String definition, List<Integer> uniqueColumns, List<String> indexes) {
      this.definition = definition;
      this.uniqueColumns = uniqueColumns;
      this.indexes = indexes;
    }
  }

  enum Role {
    /** Gains and loses columns and indexes. */
    LASTING,
    /** Nothing later covers up a row that was lost or repeated here. */
    APPEND_ONLY,
    /** Has a column for long texts, and only backlogs change it. So its next commit is one's. */
    BACKLOGGED,
    /** Trades with the other one, so only both together keep their total. */
    PAIRED,
    /** Is also truncated, renamed and dropped. */
    BRIEF,
    /** Swaps rows with the other one by DDL, and keeps no total. */
    EXCHANGED
  }

  final Keys keys;
  final Role role;

  Blueprint(Keys keys, Role role) {
    this.keys = keys;
    this.role = role;
  }

  String definition() {
    return keys.definition + (role == Role.BACKLOGGED ? ", pad TEXT" : "");
  }

  String tableName() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** The name that a rename gives it, until the next one. */
  String otherName() {
    return tableName() + "_renamed";
  }

  /** Few, so that values are soon used again. A backlog must also leave some rows alone. */
  int maxRows() {
    return this == BULKY ? 1_000 : 24;
  }

  int keyValues() {
    return switch (this) {
      case BULKY -> 2 * maxRows();
      case SPARE -> LOW_IDS;
      default -> 2 * LOW_IDS;
    };
  }

  String options() {
    return this != PARTITIONED
        ? ""
        : (" PARTITION BY RANGE (id) (PARTITION low VALUES LESS THAN (" + LOW_IDS + "),")
            + " PARTITION high VALUES LESS THAN MAXVALUE)";
  }
}
