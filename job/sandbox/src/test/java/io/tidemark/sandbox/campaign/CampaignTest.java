package io.tidemark.sandbox.campaign;

import static io.tidemark.sandbox.campaign.FaultKind.BLOCK_CHECKPOINTS;
import static io.tidemark.sandbox.campaign.FaultKind.CUT_AFTER_COMMIT;
import static io.tidemark.sandbox.campaign.FaultKind.CUT_AT_DDL;
import static io.tidemark.sandbox.campaign.FaultKind.CUT_BEFORE_COMMIT;
import static io.tidemark.sandbox.campaign.FaultKind.FREEZE_JOB;
import static io.tidemark.sandbox.campaign.FaultKind.KILL_DATABASE;
import static io.tidemark.sandbox.campaign.FaultKind.KILL_JOB;
import static io.tidemark.sandbox.campaign.FaultKind.LOSE_STATE;
import static io.tidemark.sandbox.campaign.FaultKind.RESCALE;
import static io.tidemark.sandbox.campaign.FaultKind.RESEND;
import static org.assertj.core.api.Assertions.assertThat;

import io.tidemark.sandbox.campaign.Findings.Finding;
import io.tidemark.sandbox.campaign.Findings.Kind;
import io.tidemark.sandbox.campaign.Stage.Sink;
import io.tidemark.sandbox.campaign.Strike.Target;
import io.tidemark.sandbox.campaign.Strike.Timing;
import io.tidemark.sandbox.host.Wait;
import io.tidemark.sandbox.proxy.MySqlProxy.Rewriter;
import io.tidemark.sandbox.server.Sql;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Short campaigns, and what they find once the proxy takes a safeguard out. */
class CampaignTest {
  private static final long SEED = 7;
  private static final int MAX_TRIES = 8;
  private static final Strike FROZEN_BEFORE_COMMIT =
      new Strike(FREEZE_JOB, Timing.BEFORE, Target.KEYLESS_ROWS);

  private static Rig rig;
  @TempDir Path folder;

  @BeforeAll
  static void startServers() throws Exception {
    rig = new Rig();
  }

  @AfterAll
  static void stopServers() throws IOException {
    rig.close();
  }

  @Test
  void mysqlKeepsItsPromises() throws IOException {
    List<Strike> random =
        strikes(CUT_BEFORE_COMMIT, CUT_AFTER_COMMIT, CUT_AT_DDL, RESEND, KILL_DATABASE, RESCALE);
    survives(
        Sink.MYSQL,
        Stage.RUN,
        Stream.concat(random.stream(), Stream.of(FROZEN_BEFORE_COMMIT)).toList());
  }

  @Test
  void aBacklogThatIsSortedOnDiskSurvivesCutsAroundItsCommit() throws IOException {
    survives(
        Sink.MYSQL,
        Stage.RUN,
        strikes(CUT_BEFORE_COMMIT, CUT_AFTER_COMMIT).stream().map(Strike::atBacklog).toList());
  }

  @Test
  void globalAtomicityKeepsATotalAcrossTables() throws IOException {
    survives(
        Sink.MYSQL,
        Stage.GLOBAL,
        strikes(CUT_AFTER_COMMIT, CUT_AT_DDL, BLOCK_CHECKPOINTS, CUT_BEFORE_COMMIT));
  }

  @Test
  void kafkaKeepsItsPromises() throws IOException {
    survives(Sink.KAFKA, Stage.RUN, strikes(CUT_BEFORE_COMMIT, CUT_AFTER_COMMIT, RESEND, KILL_JOB));
  }

  @Test
  void theReaderFindsATotalThatIsOff() throws IOException {
    try (Sql sql = rig.database().connect()) {
      sql.execute(
          "CREATE DATABASE torn",
          "CREATE TABLE torn.keyed AS SELECT 3 AS v",
          "CREATE TABLE torn.checking AS SELECT 5 AS v",
          "CREATE TABLE torn.savings AS SELECT -4 AS v");
    }
    Findings findings = new Findings();
    try (TotalsReader reader =
        new TotalsReader(new Queries(rig.database()), "torn", true, findings)) {
      reader.awaitReads();
    }

    assertThat(findings.all())
        .extracting(Finding::detail)
        .containsOnly("keyed had the total 3", "checking and savings together had the total 1");
  }

  @Test
  void withoutThePositionCheckAReplayRepeatsRows() throws IOException {
    // Each attempt keeps positions under an id of its own, so it skips nothing that others wrote.
    AtomicInteger attempt = new AtomicInteger();
    Rewriter forgetful =
        (database, sql) -> {
          if (sql.contains("SET epoch = epoch + 1")) {
            attempt.incrementAndGet();
          }
          return sql.contains("tidemark.table_position")
              ? sql.replace("'campaign", "'" + attempt + "-campaign")
              : sql;
        };
    Strike replay = new Strike(LOSE_STATE, Timing.AFTER, Target.KEYLESS_ROWS);

    assertThat(sabotaged(forgetful, replay, Wait.LIMIT))
        .anyMatch(finding -> finding.detail().startsWith("the rows of visits: 0 missing"));
  }

  @Test
  void withoutTheLockOnThePositionAWokenWriterRepeatsRows() throws IOException {
    Rewriter lockless = (database, sql) -> sql.replace(" FOR UPDATE", "");

    assertThat(sabotaged(lockless, FROZEN_BEFORE_COMMIT, Wait.LIMIT))
        .anyMatch(finding -> finding.detail().startsWith("the rows of visits: 0 missing"));
  }

  @Test
  void withoutTheEpochAWokenWriterGoesOnButRepeatsNothing() throws IOException {
    Rewriter oneEpoch = (database, sql) -> sql.replace("SET epoch = epoch + 1", "SET epoch = 1");

    assertThat(sabotaged(oneEpoch, FROZEN_BEFORE_COMMIT, Duration.ofSeconds(4)))
        .extracting(Finding::kind)
        .containsExactly(Kind.NOT_FENCED);
  }

  private static List<Strike> strikes(FaultKind... kinds) {
    Random random = new Random(SEED);
    return Stream.of(kinds).map(kind -> Strike.random(kind, random)).toList();
  }

  private void survives(Sink sink, Stage stage, List<Strike> strikes) throws IOException {
    Outcome outcome = run(new Plan(sink, stage, SEED, strikes));

    assertThat(outcome.findings()).isEmpty();
    assertThat(outcome.struck()).containsOnlyKeys(strikes.stream().map(Strike::kind).toList());
  }

  /** A woken job may by chance be ahead of its successor, and do no harm. So it gets more tries. */
  private List<Finding> sabotaged(Rewriter sabotage, Strike strike, Duration fencingLimit)
      throws IOException {
    Plan plan =
        new Plan(Sink.MYSQL, Stage.RUN, SEED, List.of(strike), false, sabotage, fencingLimit);
    List<Finding> findings = List.of();
    for (int tries = 0; tries < MAX_TRIES && findings.isEmpty(); tries++) {
      findings = run(plan).findings();
    }
    return findings;
  }

  private Outcome run(Plan plan) throws IOException {
    return new Campaign(rig, plan, folder, progress -> {}).run();
  }
}
