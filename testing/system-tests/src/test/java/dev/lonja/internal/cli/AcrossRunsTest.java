package dev.lonja.internal.cli;

import static dev.lonja.internal.model.Times.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.client.LonjaClient;
import dev.lonja.internal.drill.Rig;
import dev.lonja.internal.export.Dataset;
import dev.lonja.internal.export.Export;
import dev.lonja.internal.export.Row;
import dev.lonja.internal.export.Sheet;
import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.fanout.HubLimits;
import dev.lonja.internal.history.ReplayClock;
import dev.lonja.internal.history.Transcript;
import dev.lonja.internal.journal.Journal;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Statistics;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.server.ReplayServer;
import dev.lonja.internal.testkit.Events;
import dev.lonja.v1.Continuous;
import dev.lonja.v1.CrossInstrument;
import dev.lonja.v1.Event;
import dev.lonja.v1.GetCurveRequest;
import dev.lonja.v1.GetSnapshotRequest;
import dev.lonja.v1.InstrumentState;
import dev.lonja.v1.SampleRequest;
import dev.lonja.v1.SubscribeRequest;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleConsumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Two runs of ten seconds, with ten between them. The first knows the futures H and M, and the
 * second only M.
 */
class AcrossRunsTest {
  private static final long START_NS = Times.of(Instant.parse("2020-01-01T00:00:00Z"));
  private static final long END_NS = START_NS + 30 * SECOND;
  private static final CrossInstrument FRONT =
      CrossInstrument.newBuilder()
          .setName("F")
          .setContinuous(Continuous.newBuilder().setRoot("X:R"))
          .build();

  @TempDir Path folder;
  private ReplayServer server;
  private LonjaClient client;

  @BeforeEach
  void recordAndServe() throws IOException {
    record(START_NS, "H", "M");
    record(START_NS + 20 * SECOND, "M");
    ReplayClock clock =
        new ReplayClock(START_NS, START_NS, END_NS, ReplayClock.UNPACED, System::nanoTime);
    server = new ReplayServer(new Journal(List.of(folder)), clock, 0, null);
    client = LonjaClient.builder(List.of(server.target())).timeout(Rig.PATIENCE).build();
  }

  @AfterEach
  void stop() {
    client.close();
    server.close();
  }

  @Test
  void aGridForgetsWhatEndedInAHoleAsASnapshotDoes() {
    List<List<String>> points = new ArrayList<>();
    client.sample(
        SampleRequest.newBuilder()
            .addInstruments("X:*")
            .addDefine(FRONT)
            .setFromNs(START_NS + 5 * SECOND)
            .setIntervalMs(10_000)
            .build(),
        point -> {
          GetSnapshotRequest.Builder then =
              GetSnapshotRequest.newBuilder().addInstruments("X:*").addDefine(FRONT);
          assertThat(
                  books(
                      client
                          .snapshot(then.setAtNs(point.getTimeNs()).build())
                          .getInstrumentsList()))
              .isEqualTo(books(point.getInstrumentsList()));
          points.add(books(point.getInstrumentsList()));
        });
    assertThat(points)
        .containsExactly(
            List.of("MY:F LIVE 3", "X:H LIVE 3", "X:M LIVE 6"),
            List.of("MY:F STALE 3", "X:H STALE 3", "X:M STALE 6"),
            List.of("MY:F LIVE 6", "X:M LIVE 6"));
  }

  @Test
  void aCurveIsThatOfItsTime() {
    assertThat(Stream.of(5, 15, 25).map(this::curveAt))
        .containsExactly(
            List.of("X:H LIVE 3", "X:M LIVE 6"),
            List.of("X:H STALE 3", "X:M STALE 6"),
            List.of("X:M LIVE 6"));
  }

  @Test
  void everySampledFigureInAHoleIsFlagged() {
    List<Row> rows = new ArrayList<>();
    export(Dataset.STATISTICS, range().setFromNs(START_NS + 5 * SECOND), rows, share -> {})
        .sampled(4_000);
    assertThat(rows)
        .extracting(row -> (row.timeNs() - START_NS) / SECOND + (row.afterGap() ? " gap" : ""))
        .containsExactly("5", "9", "13 gap", "17 gap", "21", "25", "29");
  }

  @Test
  void aCorrectedBarIsExportedOnceThoughTheOldestSegmentGoesMeanwhile() {
    File oldest =
        Stream.of(folder.toFile().listFiles((in, name) -> name.endsWith(".journal")))
            .sorted()
            .findFirst()
            .orElseThrow();
    List<Row> rows = new ArrayList<>();
    DoubleConsumer retention =
        share -> {
          if (share > 0 && oldest.exists()) {
            assertThat(oldest.delete()).isTrue();
          }
        };
    export(Dataset.BARS, range().setBarIntervalMs(1000), rows, retention).everyEvent();
    assertThat(rows)
        .extracting(
            row -> row.event().getBar().getVolume() + " " + row.event().getBar().getCorrected())
        .containsExactly("3 true");
  }

  private static SubscribeRequest.Builder range() {
    return SubscribeRequest.newBuilder().addInstruments("X:M").setFromNs(START_NS).setToNs(END_NS);
  }

  private Export export(
      Dataset table, SubscribeRequest.Builder range, List<Row> rows, DoubleConsumer progress) {
    Sheet sheet =
        new Sheet() {
          @Override
          public void add(Row row) {
            rows.add(row);
          }

          @Override
          public void close() {}
        };
    return new Export(client, table, range.build(), sheet, progress);
  }

  private List<String> curveAt(int second) {
    GetCurveRequest.Builder request = GetCurveRequest.newBuilder().setUnderlying("R");
    return books(
        client.curve(request.setAtNs(START_NS + second * SECOND).build()).getFuturesList());
  }

  private static List<String> books(List<InstrumentState> states) {
    return states.stream().map(state -> describe(state.getBook())).toList();
  }

  private static String describe(Event book) {
    return "%s %s %d"
        .formatted(
            book.getInstrument(),
            book.getBook().getState().name().replace("BOOK_STATE_", ""),
            book.getBook().getBids(0).getSize());
  }

  /** Each future's bid is as large as its month, and two late trades correct one bar of M. */
  private void record(long startNs, String... futures) {
    Hub hub = new Hub(startNs, HubLimits.DEFAULT);
    try (Transcript transcript = new Transcript(folder, hub, startNs)) {
      FeedStatus.State live = FeedStatus.State.LIVE;
      hub.publish(
          new FeedStatus("f", "t", "X", live, null, null, startNs, List.of()), "f", startNs);
      for (String symbol : futures) {
        InstrumentId id = InstrumentId.of("X", symbol);
        int month = symbol.equals("H") ? 3 : 6;
        Stream.of(
                Instrument.builder(id)
                    .kind(Instrument.Kind.FUTURE)
                    .root("R")
                    .expiry(LocalDate.of(2020, month, 20))
                    .build(),
                Statistics.builder(id, Events.DAY).build(),
                Events.book("X:" + symbol, month + "@1 |"))
            .forEach(event -> hub.publish(event, "f", startNs));
      }
      for (int second = 1; second < 6; second += 2) {
        hub.publish(
            Events.trade("X:M", startNs + "-" + second, "1@1").timeNs(startNs + SECOND).build(),
            "f",
            startNs + second * SECOND);
      }
      transcript.reach(startNs + 10 * SECOND);
    }
  }
}
