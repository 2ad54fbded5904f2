package io.tidemark.sandbox.bench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tidemark.sandbox.log.Change;
import io.tidemark.sandbox.server.DatabaseServer;
import io.tidemark.sandbox.server.Engine;
import io.tidemark.sandbox.server.Sql;
import java.io.PrintWriter;
import java.io.StringReader;
import java.io.StringWriter;
import java.util.List;
import java.util.stream.IntStream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;
import org.xml.sax.InputSource;

/** The parts that make the benchmark's results believable. The workloads are too long for here. */
class BenchmarkTest {
  @Test
  void theChecksumFindsALostUpdate() throws Exception {
    Sysbench upstream = new Sysbench(2, 8);
    try (DatabaseServer server = new DatabaseServer(Engine.MARIADB);
        Sql sql = server.connect()) {
      upstream.reset(sql, true);
      upstream.inserts(0, 8).forEach(change -> apply(change, sql));
      upstream.verify(sql);

      List<Change> updates = upstream.updates();
      updates.stream().skip(1).forEach(change -> apply(change, sql));
      assertThatThrownBy(() -> upstream.verify(sql)).hasMessageStartingWith("The checksum is");

      apply(updates.get(0), sql);
      upstream.verify(sql);
    }
  }

  @Test
  void barsShareOneScaleThatStartsAtZero() throws Exception {
    String svg =
        Chart.svg(List.of(new Comparison("a", 20, 100), new Comparison("b", 50, 10)), "R&D <1>");
    NodeList boxes =
        DocumentBuilderFactory.newInstance()
            .newDocumentBuilder()
            .parse(new InputSource(new StringReader(svg)))
            .getElementsByTagName("rect");
    assertThat(
            IntStream.range(1, boxes.getLength())
                .mapToObj(i -> ((Element) boxes.item(i)).getAttribute("width")))
        .containsExactly("94", "470", "235", "47");
  }

  @ParameterizedTest
  @CsvSource({
    "--scale 0, --scale must be above 0",
    "--max-window-mb 0, max-window-mb",
    "--max-window-mb 2000000, 1048576",
    "--scale NaN, --scale must be above 0",
    "LAG --chart a.svg, --chart needs MAIN or KAFKA",
    "--no-peer --chart a.svg, --chart needs MAIN or KAFKA",
    "--chart no/such/folder.svg, folder.svg cannot be written",
  })
  void wrongUsageIsRefusedBeforeAnyWork(String arguments, String problem) {
    StringWriter err = new StringWriter();
    assertThat(Benchmark.commandLine().setErr(new PrintWriter(err)).execute(arguments.split(" ")))
        .isEqualTo(2);
    assertThat(err.toString()).contains(problem, "Remedy: See tidemark bench --help.");
  }

  private static void apply(Change change, Sql sql) {
    sql.rows(
        "REPLACE INTO " + change.table().qualifiedName() + " VALUES (?, ?, ?, ?)",
        change.after().toArray());
  }
}
