package io.tidemark.connector.cdc;

import static org.assertj.core.api.Assertions.assertThat;

import io.tidemark.sandbox.host.Wait;
import io.tidemark.sandbox.log.ChangeLog;
import io.tidemark.sandbox.log.LogTable;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.core.execution.SavepointFormatType;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Resumes a pipeline from the savepoints of earlier builds. No set is ever changed. */
@Timeout(300)
class StoredStateTest {
  private static final Path STORED = Path.of("src/test/stored-state").toAbsolutePath();
  private static final String LOG = "log";
  private static final String SAVEPOINT = "_metadata";
  private static final String COLUMNS = "id INT PRIMARY KEY, v VARCHAR(9)";

  @TempDir Path folder;

  static IntStream sets() throws IOException {
    try (Stream<Path> stored = Files.list(STORED)) {
      return IntStream.rangeClosed(1, (int) stored.count() + (Boolean.getBoolean("store") ? 1 : 0));
    }
  }

  @ParameterizedTest
  @MethodSource("sets")
  void aStoredSavepointResumes(int number) throws Exception {
    Path set = STORED.resolve(Integer.toString(number));
    if (Boolean.getBoolean("store") && Files.notExists(set)) {
      store(set);
    }
    Warehouse.current = new Warehouse();
    try (ChangeLog log = ChangeLog.inFiles(folder.resolve("empty-table"), 1)) {
      log.createDatabase("shop");
      log.create("shop.t", COLUMNS);
      log.resolve();
      replay(log.uri(), Map.of());
    }

    replay(
        set.resolve(LOG).toUri().toString(),
        Map.of("execution.state-recovery.path", set.toUri().toString()));
    assertThat(Warehouse.current.rows("shop.t"))
        .containsExactly("id=2 v=state w=7", "id=3 v=after w=8");
  }

  private static void replay(String uri, Map<String, String> flink) throws Exception {
    new Pipeline(Map.of("source-uri", uri, "bounded", "true"), flink)
        .start(null)
        .getJobExecutionResult()
        .join();
  }

  /** The savepoint holds a waiting row and a waiting DDL. */
  private void store(Path set) throws Exception {
    Warehouse.current = new Warehouse();
    try (ChangeLog log = ChangeLog.inFiles(folder.resolve(LOG), 2)) {
      log.createDatabase("shop");
      LogTable t = log.create("shop.t", COLUMNS);
      log.commit(t.insert(1, "before"));
      log.resolve();
      log.commit(t.insert(2, "state"));
      log.ddl("shop.t", "ALTER TABLE t ADD w INT DEFAULT 7");
      log.flush();

      JobClient job = new Pipeline(Map.of("source-uri", log.uri()), Map.of()).start(null);
      Wait.until("it runs", () -> !Warehouse.current.rows("shop.t").isEmpty());
      Files.createDirectories(set.resolve(LOG));
      Files.copy(takeSavepoint(job).resolve(SAVEPOINT), set.resolve(SAVEPOINT));
      job.cancel().join();

      log.commit(t.plus("w INT").insert(3, "after", 8));
      log.resolve();
    }
    // With a word changed, a pipeline that reads these lines again gives itself away.
    try (Stream<Path> partitions = Files.list(folder.resolve(LOG))) {
      for (Path partition : partitions.toList()) {
        String lines = Files.readString(partition).replace("\"state\"", "\"again\"");
        Files.writeString(set.resolve(LOG).resolve(partition.getFileName()), lines);
      }
    }
  }

  /** One that comes just after the table's creation is refused. */
  private Path takeSavepoint(JobClient job) {
    AtomicReference<String> taken = new AtomicReference<>();
    Wait.until(
        "a savepoint is taken",
        () ->
            job.triggerSavepoint(folder.toUri().toString(), SavepointFormatType.CANONICAL)
                .thenAccept(taken::set)
                .handle((done, refusal) -> refusal == null)
                .join());
    return Path.of(URI.create(taken.get()));
  }
}
