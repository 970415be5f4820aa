package dev.lonja.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.drill.Rig;
import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.fanout.HubLimits;
import dev.lonja.internal.feed.FeedInput;
import dev.lonja.internal.journal.Hole;
import dev.lonja.internal.journal.Input;
import dev.lonja.internal.journal.Journal;
import dev.lonja.internal.journal.JournalConfig;
import dev.lonja.internal.journal.Recorder;
import dev.lonja.internal.log.Entry;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.simulator.SimulationOptions;
import dev.lonja.internal.simulator.Venue;
import dev.lonja.internal.testkit.Events;
import dev.lonja.internal.tools.MostlyWaits;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@MostlyWaits
class ReplayCommandTest {
  private static final Pattern SERVING = Pattern.compile("on (127.0.0.1:\\d+)\\.");

  @TempDir Path folder;

  @Test
  void verifyFindsWhereTodaysConnectorDiffers() throws IOException {
    try (Rig rig = Rig.start(new SimulationOptions().venues(Venue.MEFFGATE), "")) {
      rig.simulation().step(100);
      assertThat(rig.settle(Rig.PATIENCE)).isTrue();
      rig.client().coverage();
      copyWithOneTradeAltered(Journal.in(List.of(rig.folder().resolve("data"))));
    }
    Run run = Run.of("replay", folder.toString(), "--verify");
    assertThat(run.exitCode()).isEqualTo(1);
    assertThat(run.err()).endsWith("and 1 differ\n");
    assertThat(run.lines()).hasSize(2);
    assertThat(run.lines().get(0))
        .startsWith("recorded {\"type\":\"trade\"")
        .contains("\"id\":\"XMRV:WRONG");
    assertThat(run.lines().get(1)).startsWith("rerun    {\"type\":\"trade\"");
  }

  @Test
  void aRerunAndAFixLogOfItsInputsServeTheTradesThatWerePublished(@TempDir Path logs)
      throws Exception {
    try (Rig rig = Rig.start(new SimulationOptions().venues(Venue.MEFFGATE), "")) {
      rig.simulation().step(300);
      assertThat(rig.settle(Rig.PATIENCE)).isTrue();
      List<String> published = trades(Run.of("export", "trades", "--target", rig.target()));
      assertThat(published).hasSize(1 + (int) rig.simulation().truth().tradeCount());
      Path data = rig.folder().resolve("data");
      ByteArrayOutputStream log = new ByteArrayOutputStream();
      Journal.in(List.of(data))
          .inputs(
              1,
              Times.NEVER,
              input -> {
                if (input instanceof Input.Consumed c
                    && c.input() instanceof FeedInput.Received read) {
                  log.writeBytes(read.bytes());
                }
              },
              hole -> {});
      Path file = Files.write(logs.resolve("meff.log"), log.toByteArray());
      for (List<String> source :
          List.of(List.of(data.toString(), "--rerun"), List.of(file.toString(), "--speed=max"))) {
        try (LonjaProcess replay =
            LonjaProcess.start(folder, "replay", source.get(0), source.get(1), "--port=0")) {
          replay.awaitErr("Ctrl-C");
          String target =
              SERVING.matcher(replay.err()).results().findFirst().orElseThrow().group(1);
          assertThat(trades(Run.of("export", "trades", "--target", target))).isEqualTo(published);
          assertThat(Run.of("book", "XMRV:*", "--json", "--target", target).out())
              .contains("\"state\":\"LIVE\"");
          assertThat(Run.of("watch", "--type=trade", "--json", "--target", target).lines())
              .hasSize(published.size() - 1);
          assertThat(replay.terminate()).isZero();
        }
      }
    }
  }

  @Test
  void aPacketCaptureOfTwoVenuesIsServedWithEachTradeOnce() throws Exception {
    List<byte[]> packets = new ArrayList<>(Recordings.udp(Recordings.intra()));
    packets.addAll(Recordings.tcp(Recordings.fix("meffgate"), 9802));
    Path file =
        Files.write(folder.resolve("day.pcap"), Recordings.pcap(Recordings.Link.VLAN, packets));

    try (LonjaProcess replay = LonjaProcess.start(folder, "replay", file.toString(), "--port=0")) {
      replay.awaitErr("Ctrl-C");
      String target = SERVING.matcher(replay.err()).results().findFirst().orElseThrow().group(1);
      Run watch = Run.of("watch", "--json", "--target", target);
      for (String id : List.of("XEMD:#7", "XMRV:FIBXH7")) {
        assertThat(watch.lines().stream().filter(line -> line.contains('"' + id + '"')).toList())
            .as(watch.out())
            .anyMatch(line -> line.matches(".*\"book\".*\"LIVE\".*\"100.25\".*\"101\".*"))
            .filteredOn(line -> line.startsWith("{\"type\":\"trade\""))
            .singleElement()
            .asString()
            .contains("\"price\":\"101\"", "\"size\":4");
      }
      assertThat(Run.of("book", "XMRV:FIBXH7", "--json", "--target", target).out())
          .contains("\"100.25\"");
    }
  }

  @Test
  void aRestrictedJournalNeedsTheTokenThatIsPrinted() throws Exception {
    Hub hub = new Hub(1, HubLimits.DEFAULT);
    Recorder.Plan plan =
        new Recorder.Plan(folder, JournalConfig.DEFAULT, 1, feed -> List.of(), false);
    Recorder recorder =
        new Recorder(plan, new Journal(List.of()), hub.log(), Map.of(), Times.SECOND);
    recorder.restrict();
    recorder.close(2 * Times.SECOND);
    assertThat(recorder.awaitClosed(Rig.PATIENCE)).isTrue();

    try (LonjaProcess replay = LonjaProcess.start(folder, "replay", folder + "", "--port=0")) {
      assertAdmitsOnly(replay, replay.outFile());
    }
  }

  @Test
  void aJournalThatDoesNotSayCountsAsRestrictedAndTakesAGivenToken() throws Exception {
    Path token = Files.writeString(folder.resolve("token"), "mine\n");
    ProcessBuilder command =
        LonjaProcess.command("replay", "src/test/resources/journal-1", "--port=0");
    command.environment().put("LONJA_TOKEN", "mine");
    try (LonjaProcess replay = LonjaProcess.start(folder, command)) {
      assertAdmitsOnly(replay, token);
      assertThat(replay.out() + replay.err()).doesNotContain("mine", "lonja_");
    }
  }

  private static void assertAdmitsOnly(LonjaProcess replay, Path tokenFile) {
    replay.awaitErr("Ctrl-C");
    String target = SERVING.matcher(replay.err()).results().findFirst().orElseThrow().group(1);
    assertThat(Run.of("history", "--target", target).err()).contains("needs a token");
    Run admitted = Run.of("history", "--target", target, "--token-file=" + tokenFile);
    assertThat(admitted.exitCode()).as(admitted.err()).isZero();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "nowhere | there is no folder",
        "DIR | holds no journal",
        "DIR --speed 0 | a number above 0",
        "DIR --from soon | --from 'soon'",
        "DIR --allow-anonymous --token-file t | not both",
        "DIR --verify --to now | whole runs"
      })
  void aFaultInTheCommandIsNamed(String args, String message) {
    Run run = Run.of(("replay " + args.replace("DIR", folder.toString())).split(" ", -1));
    assertThat(run.err()).contains(message);
    assertThat(run.exitCode()).isEqualTo(2);
  }

  /** The instrument, price, size and id of each. */
  private static List<String> trades(Run export) {
    return export.lines().stream()
        .map(line -> String.join(",", List.of(line.split(",", -1)).subList(1, 5)))
        .toList();
  }

  private void copyWithOneTradeAltered(Journal journal) {
    List<Input> inputs = new ArrayList<>();
    List<Entry> events = new ArrayList<>();
    journal.runs(
        new Journal.RunListener() {
          @Override
          public void onBreak(Hole hole, long timeNs) {}

          @Override
          public void onBlock(List<Input> consumed, List<Entry> published, long untilNs) {
            inputs.addAll(consumed);
            events.addAll(published);
          }
        });
    Hub hub = new Hub(1, HubLimits.DEFAULT);
    Input.Setup setup = (Input.Setup) inputs.get(0);
    Recorder.Plan plan =
        new Recorder.Plan(folder, JournalConfig.DEFAULT, 1, feed -> List.of(), false);
    Recorder recorder =
        new Recorder(plan, new Journal(List.of()), hub.log(), setup.texts(), setup.timeNs());
    for (Input input : inputs) {
      if (input instanceof Input.Life life) {
        recorder.onLife(life.feed(), life.stored(), life.timeNs());
      } else if (input instanceof Input.Consumed consumed) {
        recorder.onInput(consumed.feed(), consumed.input(), consumed.timeNs());
      } else if (input instanceof Input.Call call) {
        recorder.onCall(call.call(), call.feed(), call.timeNs());
      }
    }
    Entry altered =
        events.stream().filter(e -> e.event() instanceof Trade).findFirst().orElseThrow();
    for (Entry entry : events) {
      Event event =
          entry.equals(altered) ? Events.trade("XMRV:WRONG", "1", "1@1").build() : entry.event();
      hub.publish(event, entry.source(), entry.receivedNs());
    }
    recorder.close(0);
    assertThat(recorder.awaitClosed(Rig.PATIENCE)).isTrue();
  }
}
