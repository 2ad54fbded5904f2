package io.tidemark.sandbox.campaign;

import java.util.List;
import java.util.Random;

/**
 * One fault, and the moment that it waits for. Left to chance, hardly any would fall in the few
 * milliseconds around a commit.
 */
record Strike(FaultKind kind, Timing timing, Target target) {
  enum Timing {
    /** The server has not seen the commit. */
    BEFORE,
    /** The server has committed, and the job does not know. */
    AFTER,
    /** Some time after a commit. */
    LATER
  }

  /** What is committed to MySQL. Kafka has only one kind of commit. */
  enum Target {
    KEYLESS_ROWS,
    ANY_ROWS,
    /** A backlog that builds while the job is stopped, and that it must sort on disk. */
    BACKLOG,
    NEW_DDL_JOB,
    DDL,
    /** A DDL that leaves no trace in a definition, and whose second run undoes the first. */
    EXCHANGE
  }

  /** The same fault, at the commit of a backlog. */
  Strike atBacklog() {
    return new Strike(kind, timing == Timing.LATER ? Timing.BEFORE : timing, Target.BACKLOG);
  }

  static Strike random(FaultKind kind, Random random) {
    List<Target> transactions = List.of(Target.KEYLESS_ROWS, Target.ANY_ROWS, Target.NEW_DDL_JOB);
    Target transaction = transactions.get(random.nextInt(5) / 2);
    Target ddl = random.nextInt(4) == 0 ? Target.EXCHANGE : Target.DDL;
    return switch (kind) {
      case CUT_BEFORE_COMMIT -> new Strike(kind, Timing.BEFORE, transaction);
      case CUT_AFTER_COMMIT -> new Strike(kind, Timing.AFTER, transaction);
      case CUT_AT_DDL -> new Strike(kind, random.nextBoolean() ? Timing.BEFORE : Timing.AFTER, ddl);
      default ->
          new Strike(
              kind,
              Timing.values()[random.nextInt(Timing.values().length)],
              random.nextInt(3) == 0 ? ddl : transaction);
    };
  }
}
