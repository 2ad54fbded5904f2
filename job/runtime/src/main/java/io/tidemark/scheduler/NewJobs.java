package io.tidemark.scheduler;

import io.tidemark.catalog.Decision;
import io.tidemark.catalog.TableChange;
import io.tidemark.ddl.DdlType;
import io.tidemark.ddl.TableEdit;
import io.tidemark.ledger.DdlJob;
import io.tidemark.ledger.JobDetail;
import io.tidemark.ledger.JobDetail.Trait;
import io.tidemark.ledger.JobState;
import io.tidemark.rules.Delivery;
import io.tidemark.rules.Verdict;
import io.tidemark.schema.TableName;
import io.tidemark.sequencer.Judged;
import io.tidemark.sql.Flavor;
import io.tidemark.translate.Translation;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/** Makes the ledger's job for each statement, whatever its verdict. */
record NewJobs(String changefeed, Flavor flavor, boolean vectorAsText) {
  DdlJob of(Judged statement) {
    Decision decision = statement.decision();
    boolean withheld = decision.delivery() == Delivery.WITHHELD;
    JobState state = JobState.IGNORED;
    String sql = "";
    String note = decision.reason();
    Set<Trait> traits = traits(decision);
    if (withheld || decision.verdict() == Verdict.REPLICATE) {
      state = withheld ? JobState.WITHHELD : JobState.QUEUEING;
      Translation translation = decision.translate(flavor, vectorAsText);
      if (translation instanceof Translation.Send send) {
        sql = send.sql();
        note = withheld ? note : "";
      } else if (translation instanceof Translation.Skip skip) {
        note = skip.warning();
      } else if (translation instanceof Translation.Refuse refusal) {
        note = refusal.problem() + ". " + refusal.remedy();
        traits.add(Trait.REFUSED);
        // A job is translated only once, so it keeps the form that the remedy will ask for.
        sql = decision.translate(flavor, true) instanceof Translation.Send send ? send.sql() : "";
      }
    } else if (!decision.released().isEmpty()) {
      // Nothing is sent, but its table must wait here for the statements that it releases.
      state = JobState.QUEUEING;
    }
    if (state != JobState.IGNORED) {
      traits.add(Trait.GATES_TABLES);
    }
    List<TableName> tables =
        (state == JobState.IGNORED ? decision.changes() : statement.tables())
            .stream().map(TableChange::name).toList();
    return new DdlJob(
        0,
        changefeed,
        decision.id(),
        decision.id().commitTs(),
        state,
        false,
        flavor == Flavor.TIDB && decision.rowsNeedNotWait(),
        decision.sql(),
        sql,
        note,
        "",
        new JobDetail(
            statement.pieces(),
            statement.place(),
            decision.type(),
            decision.kind(),
            decision.subject(),
            tables,
            foreignKeys(decision),
            traits));
  }

  private static List<String> foreignKeys(Decision decision) {
    return decision.changes().stream()
        .map(TableChange::after)
        .filter(Objects::nonNull)
        .flatMap(table -> table.foreignKeys().stream())
        .toList();
  }

  private static Set<Trait> traits(Decision decision) {
    Set<Trait> traits = EnumSet.noneOf(Trait.class);
    if (decision.wholeDatabase() != null) {
      traits.add(Trait.WHOLE_DATABASE);
    }
    if (decision.bound() != null && !decision.bound().omitted().isEmpty()) {
      traits.add(Trait.SENT_IN_PART);
    }
    if (decision.swapsData()) {
      traits.add(Trait.SWAPS_DATA);
    }
    if (decision.delivery() == Delivery.IF_TABLE_EXISTS) {
      traits.add(Trait.IF_TABLE_EXISTS);
    }
    if (dropsPlainIndex(decision)) {
      traits.add(Trait.DROPS_PLAIN_INDEX);
    }
    return traits;
  }

  private static boolean dropsPlainIndex(Decision decision) {
    TableEdit edit = decision.bound() == null ? null : decision.bound().edit();
    return decision.type() == DdlType.DROP_INDEX
        && edit != null
        && edit.before().indexes().stream()
            .anyMatch(index -> !index.isUnique() && edit.after().index(index.name()).isEmpty());
  }
}
