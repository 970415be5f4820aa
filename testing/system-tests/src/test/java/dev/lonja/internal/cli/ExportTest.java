package dev.lonja.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.drill.Rig;
import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.fanout.HubLimits;
import dev.lonja.internal.history.Transcript;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.simulator.SimulationOptions;
import dev.lonja.internal.simulator.Venue;
import dev.lonja.internal.simulator.market.Trade;
import dev.lonja.internal.simulator.market.Truth;
import dev.lonja.internal.testkit.Events;
import dev.lonja.internal.tools.Program;
import dev.lonja.internal.tools.Tools;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Files that other programs read, held against the simulator's truth. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class ExportTest {
  private static final String TRADE_SUMS =
      "select instrument, count(*), sum(size)::bigint, sum(price::decimal(20,9) * size::bigint) from %s"
          + " where cancel_time is null group by 1";

  private Rig rig;
  private Path folder;
  private Truth truth;
  private Connection duck;

  @BeforeAll
  void recordARun() throws IOException, SQLException {
    rig = Rig.start(new SimulationOptions().venues(Venue.INTRA, Venue.MEFFGATE).seed(5), "");
    folder = rig.folder();
    truth = rig.simulation().truth();
    while (truth.cancellationCount() == 0) {
      rig.simulation().step(3_000);
    }
    assertThat(rig.settle(Rig.PATIENCE)).isTrue();
    duck = DriverManager.getConnection("jdbc:duckdb:");
  }

  @AfterAll
  void stop() throws IOException, SQLException {
    duck.close();
    rig.close();
  }

  @ParameterizedTest
  @ValueSource(strings = {"parquet", "csv", "jsonl"})
  void duckDbSumsTradesToTheTruth(String format) throws SQLException {
    String file = export("trades", "trades." + format);
    assertThat(query(TRADE_SUMS.formatted(file)))
        .containsExactlyInAnyOrderElementsOf(trueSums(trade -> true));
    assertThat(query("select count(*), count(cancel_time) from " + file))
        .containsExactly(truth.tradeCount() + "," + truth.cancellationCount());
  }

  @Test
  void pandasSumsTradesToTheTruth() throws IOException {
    String script =
        """
        import sys, pandas
        trades = pandas.read_parquet(sys.argv[1])
        assert str(trades.time.dtype) == "datetime64[ns, UTC]", trades.dtypes
        for name, own in trades[trades.cancel_time.isna()].groupby("instrument"):
            sums = (own["size"].sum(), (own.price * own["size"]).sum())
            print(name, len(own), *(f"{s.normalize():f}" for s in sums), sep=",")
        """;
    try (Program probe = new Program(Tools.command("python3", "-c", "import pandas, pyarrow"))) {
      Tools.need(probe.exitCode() == 0, "pandas and pyarrow");
    }
    String file = export("trades", "pandas.parquet").replace("'", "");
    assertThat(Program.run("python3", "-c", script, file).lines())
        .containsExactlyInAnyOrderElementsOf(trueSums(trade -> true));
  }

  @Test
  void parquetHasDecimalsTimestampsAndDates() throws SQLException {
    assertThat(
            query(
                "select typeof(price), typeof(time), typeof(trading_day), typeof(gap) from "
                    + export("trades", "types.parquet")))
        .containsOnly("DECIMAL(38,9),TIMESTAMP WITH TIME ZONE,DATE,BOOLEAN");
  }

  @Test
  void barsAndStatisticsEndAtTheTrueVolumes() throws SQLException {
    // INTRA does not count a strategy's legs towards their contracts' volume.
    List<String> volumes =
        trueSums(trade -> trade.parent() == 0 || trade.instrument().startsWith("XMRV:")).stream()
            .map(sums -> sums.replaceAll(",\\d+(,\\d+),[^,]*$", "$1"))
            .toList();
    String bars = export("bars", "bars.parquet", "--interval", "1s");
    assertThat(query("select instrument, sum(volume) v from " + bars + " group by 1 having v > 0"))
        .containsExactlyInAnyOrderElementsOf(volumes);
    String figures =
        "read_parquet(" + export("statistics", "statistics.parquet") + ", file_row_number = true)";
    assertThat(
            query(
                "select instrument, arg_max(volume, file_row_number) v from "
                    + figures
                    + " group by 1 having v > 0"))
        .containsExactlyInAnyOrderElementsOf(volumes);
  }

  @Test
  void depthAndTopEndAtTheTrueBooksAndAGridHasEveryInstrumentAtEachPoint() throws SQLException {
    String depth = export("depth", "depth.parquet");
    String top = "read_parquet(" + export("top", "top.parquet") + ", file_row_number = true)";
    for (String id :
        truth.instruments().stream().filter(i -> !truth.book(i).bids().isEmpty()).toList()) {
      List<String> bids =
          truth.book(id).bids().stream()
              .map(
                  level ->
                      (level.price() == Prices.NONE ? null : Prices.format(level.price()))
                          + ","
                          + level.size()
                          + ",LIVE")
              .toList();
      assertThat(
              query(
                  ("select price, size, state from %s where side = 'BID' and seq ="
                          + " (select max(seq) from %1$s where instrument = '%s') order by level")
                      .formatted(depth, id)))
          .isEqualTo(bids);
      assertThat(
              query(
                  "select bid_price, bid_size, state from %s where instrument = '%s' order by file_row_number desc limit 1"
                      .formatted(top, id)))
          .containsExactly(bids.get(0));
    }
    long toNs = rig.nowNs();
    String grid =
        export(
            "top",
            "grid.parquet",
            "--interval",
            "10ms",
            "--from",
            "" + (toNs - 50_000_000),
            "--to",
            "" + toNs);
    assertThat(query("select count(*) from " + grid + " group by time"))
        .hasSize(5)
        .containsOnly("" + truth.instruments().size());
    assertThat(
            query(
                "select distinct instrument from " + export("instruments", "instruments.parquet")))
        .containsExactlyInAnyOrderElementsOf(truth.instruments());
  }

  @Test
  void anInstrumentWithNoTradeGivesAnEmptyTableAndNoError() {
    long firstTradeNs = truth.tradesFrom(0).get(0).timeNs();
    Run run =
        Run.of(
            "export",
            "trades",
            truth.instruments().get(0),
            "--to",
            "" + firstTradeNs,
            "--target",
            rig.target());
    assertThat(run.err()).contains(": 0 rows").doesNotContain("matches");
    assertThat(run.lines()).hasSize(1);
  }

  @Test
  void venueTextIsNoFormulaAndHolesAreColumns(@TempDir Path journal) {
    InstrumentId id = InstrumentId.parse("X:A");
    long startNs = Times.of(Instant.parse("2020-01-01T00:00:00Z"));
    for (long nowNs : List.of(startNs, startNs + Times.SECOND)) {
      Hub hub = new Hub(nowNs, HubLimits.DEFAULT);
      try (Transcript transcript = new Transcript(journal, hub, nowNs)) {
        hub.publish(
            Instrument.builder(id)
                .description("=cmd|' /c calc'!A1")
                .root(" @SUM(1)")
                .underlying("a;+1")
                .strike(-Prices.ONE)
                .build(),
            "f",
            nowNs);
        hub.publish(Events.book("X:A", "5@-12.25 |"), "f", nowNs + 1);
        transcript.reach(nowNs + 2);
      }
    }
    assertThat(Run.of("export", "instruments", "--journal", journal.toString()).lines().get(1))
        .contains(",'=cmd|' /c calc'!A1,' @SUM(1),a;'+1,", ",-1,");
    assertThat(Run.of("export", "top", "--journal", journal.toString()).lines())
        .extracting(line -> line.replaceAll("^[^,]*,|(,[^,]*){4}$", ""))
        .containsExactly(
            "instrument,bid_price,bid_size,bid_orders,ask_price,ask_size,ask_orders,state,reason_code,phase,gap",
            "X:A,-12.25,5,,,,,LIVE,,,false",
            "X:A,-12.25,5,,,,,STALE,NOT_RECORDED,,false",
            "X:A,-12.25,5,,,,,LIVE,,,true");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "trades -o lonja.conf --format csv | 2 | --force",
        "trades -o x.xlsx | 2 | .parquet, .csv or .jsonl",
        "trades -o no/x.csv | 2 | there is no folder",
        "trades --format parquet | 2 | needs a file",
        "bars --interval 7s | 2 | divides a day",
        "bars --interval 1M | 2 | divides a day",
        "trades --json -o x.parquet | 2 | leave one of them out",
        "trades --from today --to yesterday | 2 | --to is before --from",
        "trades --from 2001-01-01 --to 2001-01-02 | 1 | the journal goes from",
        "trades XMRV:NONE -o none.csv | 1 | no instrument matches 'XMRV:NONE'",
      })
  void aFaultIsNamedAndLeavesNoFile(String args, int exitCode, String message) {
    String[] before = folder.toFile().list();
    Run run =
        Run.of(
            ("export " + args.replace("-o ", "-o " + folder + "/") + " --target " + rig.target())
                .split(" ", -1));
    assertThat(run.err()).contains(message);
    assertThat(run.exitCode()).isEqualTo(exitCode);
    assertThat(folder.toFile().list()).containsExactlyInAnyOrder(before);
  }

  /** Gives the file's name as SQL quotes it. */
  private String export(String table, String name, String... more) {
    Stream<String> args =
        Stream.of("export", table, "-o", folder.resolve(name).toString(), "--target", rig.target());
    Run run = Run.of(Stream.concat(args, Stream.of(more)).toArray(String[]::new));
    assertThat(run.err()).contains("] 100%");
    return "'" + folder.resolve(name) + "'";
  }

  private List<String> trueSums(Predicate<Trade> counted) {
    List<Trade> standing = new ArrayList<>(truth.tradesFrom(0));
    standing.removeIf(counted.negate());
    standing.removeAll(truth.cancellations());
    return standing.stream().collect(Collectors.groupingBy(Trade::instrument)).entrySet().stream()
        .map(
            own ->
                String.join(
                    ",",
                    own.getKey(),
                    "" + own.getValue().size(),
                    "" + own.getValue().stream().mapToLong(Trade::size).sum(),
                    plain(
                        own.getValue().stream()
                            .map(
                                t ->
                                    BigDecimal.valueOf(t.price(), 9)
                                        .multiply(BigDecimal.valueOf(t.size())))
                            .reduce(BigDecimal.ZERO, BigDecimal::add))))
        .toList();
  }

  private List<String> query(String sql) throws SQLException {
    List<String> rows = new ArrayList<>();
    try (Statement statement = duck.createStatement();
        ResultSet result = statement.executeQuery(sql)) {
      while (result.next()) {
        StringJoiner row = new StringJoiner(",");
        for (int i = 1; i <= result.getMetaData().getColumnCount(); i++) {
          row.add(plain(result.getObject(i)));
        }
        rows.add(row.toString());
      }
    }
    return rows;
  }

  private static String plain(Object value) {
    return value instanceof BigDecimal decimal
        ? decimal.stripTrailingZeros().toPlainString()
        : String.valueOf(value);
  }
}
