package dev.lonja.internal.simulator;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.simulator.intra.IntraReading;
import dev.lonja.internal.simulator.intra.IntraVenue;
import dev.lonja.internal.simulator.market.Level;
import dev.lonja.internal.simulator.market.Mic;
import dev.lonja.internal.simulator.market.Prices;
import dev.lonja.internal.simulator.market.Side;
import dev.lonja.internal.simulator.market.SimulatedMarket;
import dev.lonja.internal.simulator.reading.Readings;
import dev.lonja.internal.simulator.wire.Channel;
import dev.lonja.internal.simulator.wire.Endpoint;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class IntraTest {
  private static final HexFormat HEX = HexFormat.of();
  private static final String LOGIN = "132113" + text("USER01intra-sim ");

  private final Bench bench = new Bench(new SimulationOptions().venues(Venue.INTRA));
  private final IntraVenue intra = bench.venues.intra();
  private final SimulatedMarket market = bench.venues.market(Mic.XEMD);

  private static String text(String text) {
    return HEX.formatHex(text.getBytes(ISO_8859_1));
  }

  /** The messages of packets that lie back to back, each as its number, a colon and its bytes. */
  private static List<String> messages(byte[] packets) {
    List<String> messages = new ArrayList<>();
    for (ByteBuffer in = ByteBuffer.wrap(packets); in.hasRemaining(); ) {
      int start = in.position();
      in.position(start + 17);
      for (int i = 0; i < in.get(start + 2); i++) {
        byte[] message = new byte[in.getShort()];
        in.get(message);
        messages.add((in.getInt(start + 5) + i) + ":" + HEX.formatHex(message));
      }
      assertThat(in.position() - start).isEqualTo(in.getShort(start));
    }
    return messages;
  }

  private List<String> sent(Channel channel) {
    intra.flush();
    List<byte[]> packets = bench.packets.get(channel);
    List<String> messages = packets.stream().flatMap(packet -> messages(packet).stream()).toList();
    packets.clear();
    return messages;
  }

  private static List<String> ask(Wire wire, String hex) {
    wire.write(HEX.parseHex(hex));
    return messages(wire.take());
  }

  private static Wire loggedIn(Endpoint service) {
    Wire wire = new Wire(service);
    assertThat(ask(wire, LOGIN)).containsExactly("0:" + text("&A"));
    return wire;
  }

  @Test
  void writesADepthMessageAndATradeAsTheTablesSay() {
    sent(Channel.LINE_A);
    int first = intra.lastSequence() + 1;
    market.setSide(Bench.IPC, Side.ASK, List.of(new Level(Prices.of("1.233"), 258, 3)));
    intra.flush();
    String header = "0028" + "01" + "13" + "02" + HEX.toHexDigits(first);
    String time = HEX.toHexDigits(1_799_767_800_000L);
    String price = HEX.toHexDigits(123_300_000L);
    assertThat(HEX.formatHex(bench.packets.get(Channel.LINE_A).remove(0)))
        .isEqualTo(
            header + time + "0015" + "31" + "000003e9" + "01" + "01" + price + "0003" + "00000102");

    bench.pass(Duration.ofMillis(100));
    market.cancel(market.trade(Bench.IPC, Prices.of("1.233"), 2));
    String previous = HEX.toHexDigits(5_500_000_000_000L);
    assertThat(sent(Channel.LINE_A))
        .containsExactly(
            (first + 1)
                + ":51000003e9"
                + time
                + "00000002"
                + price
                + text("O")
                + "00000001"
                + text("C")
                + HEX.toHexDigits(246_600_000L)
                + "00000000"
                + text(" "),
            (first + 2) + ":52000003e9" + previous + price.repeat(4),
            (first + 3) + ":48000003e900000001");
  }

  @Test
  void bothLinesCarryTheSameMessagesInDifferentPackets() {
    bench.venues.step(1_000);
    assertThat(bench.packets.get(Channel.LINE_B).size())
        .isGreaterThan(bench.packets.get(Channel.LINE_A).size());
    assertThat(sent(Channel.LINE_A)).hasSize(intra.lastSequence()).isEqualTo(sent(Channel.LINE_B));
  }

  @Test
  void aHeartbeatGivesTheNextNumberAfterALostTail() {
    sent(Channel.LINE_A);
    int before = intra.lastSequence();
    Fault.INTRA_TAIL_LOSS.begin(bench.venues);
    bench.pass(Duration.ofSeconds(1));
    assertThat(intra.lastSequence()).isGreaterThan(before);
    assertThat(bench.packets.get(Channel.LINE_A))
        .extracting(packet -> HEX.formatHex(packet, 0, 9))
        .containsExactly("0011001302" + HEX.toHexDigits(intra.lastSequence() + 1));
  }

  @Test
  void aLineCanReorderAndLag() {
    sent(Channel.LINE_A);
    sent(Channel.LINE_B);
    intra.lineA().reorderPackets(1);
    intra.lineB().delay(Duration.ofMillis(200));
    for (int size = 1; size <= 2; size++) {
      market.setSide(Bench.IPC, Side.BID, List.of(Bench.level(size, "1")));
      intra.flush();
    }
    List<String> early = sent(Channel.LINE_A);
    assertThat(sent(Channel.LINE_B)).isEmpty();
    bench.pass(Duration.ofMillis(200));
    assertThat(sent(Channel.LINE_B)).containsExactly(early.get(1), early.get(0));
  }

  @Test
  void repeatsTheCatalog() {
    bench.pass(Duration.ofMillis(1));
    List<String> round = sent(Channel.CATALOG);
    String expiry = HEX.toHexDigits(Instant.parse("2027-03-19T06:00:00Z").toEpochMilli());
    assertThat(round).hasSize(13);
    assertThat(round.get(0))
        .hasSize(2 + 2 * 115)
        .startsWith(
            "1:"
                + text("cd")
                + "000003e9"
                + text("FIIPC    MR27   ")
                + HEX.toHexDigits(0L)
                + HEX.toHexDigits(500_000_000L)
                + HEX.toHexDigits(5_500_000_000_000L)
                + expiry
                + expiry)
        .endsWith("0000000a" + text(" ".repeat(12) + "0      FFICSX" + " ".repeat(20)));
    assertThat(round.get(6))
        .isEqualTo(
            "7:"
                + text("cg")
                + "000003ef"
                + text("FSIPCR   MRJN27R")
                + HEX.toHexDigits(500_000_000L)
                + expiry
                + expiry
                + "000003e9"
                + "000003ee"
                + "0000"
                + text(" ".repeat(20)));
    bench.pass(Duration.ofSeconds(1));
    assertThat(sent(Channel.CATALOG)).hasSize(13);
  }

  @Test
  void replaysUnderTheOriginalNumbersOrGrantsFewer() {
    List<String> live = sent(Channel.LINE_A);
    Wire wire = loggedIn(intra.replay());
    assertThat(ask(wire, "0923130000000b0028"))
        .hasSize(41)
        .startsWith("0:2a130000000b002841")
        .containsSequence(live.subList(10, 50));
    intra.replay().grantAtMost(10);
    assertThat(ask(wire, "0923130000000b0028")).hasSize(11).startsWith("0:2a130000000b000a41");
  }

  @ParameterizedTest
  @CsvSource({"07000000010001, B", "13000000000001, J", "13000000010000, K", "13000000017fff, G"})
  void refusesABadReplayRequest(String request, String status) {
    assertThat(ask(loggedIn(intra.replay()), "0923" + request))
        .containsExactly("0:2a13000000000000" + text(status));
  }

  @Test
  void keepsFiftyThousandMessagesForReplay() {
    Fault.INTRA_LOSS_BEYOND_REPLAY.begin(bench.venues);
    Wire wire = loggedIn(intra.replay());
    int oldest = intra.lastSequence() - 49_999;
    assertThat(ask(wire, "092313" + HEX.toHexDigits(oldest) + "0001")).hasSize(2);
    assertThat(ask(wire, "092313" + HEX.toHexDigits(oldest - 1) + "0001").get(0))
        .endsWith(text("G"));
  }

  @Test
  void refusesStrangersAndSecondLogins() {
    Wire wrong = new Wire(intra.replay());
    assertThat(ask(wrong, "132113" + text("USER01wrong     "))).isEmpty();
    assertThat(wrong.closed).isTrue();
    assertThat(ask(new Wire(intra.replay()), "092313000000010001").get(0)).endsWith(text("E"));

    Wire first = loggedIn(intra.replay());
    Wire second = new Wire(intra.replay());
    assertThat(ask(second, LOGIN)).containsExactly("0:" + text("&C"));
    assertThat(List.of(first.closed, second.closed)).containsExactly(false, true);
  }

  @Test
  void aSnapshotCountsItsMessagesAndNamesTheLastOneIncluded() {
    Wire wire = loggedIn(intra.snapshot());
    int old = intra.lastSequence();
    intra.snapshot().serveStale(1);
    bench.venues.step(100);
    for (int asOf : List.of(old, intra.lastSequence())) {
      List<String> answer = ask(wire, "0824130000000002");
      assertThat(answer).hasSize(1 + 13 * 3 + 1).startsWith("0:2b000000284102");
      assertThat(answer.get(40)).endsWith(":3f" + HEX.toHexDigits(asOf) + "1302");
    }
  }

  @ParameterizedTest
  @CsvSource({"0000000063, H, 63", "0000000001, L, 01", "0000000702, I, 02"})
  void refusesABadSnapshotRequest(String request, String status, String type) {
    assertThat(ask(loggedIn(intra.snapshot()), "082413" + request))
        .containsExactly("0:2b00000000" + text(status) + type);
  }

  @ParameterizedTest
  @EnumSource
  void eachReadingChangesWhatIsSent(IntraReading reading) {
    assertThat(transcript(Readings.of(reading))).isNotEqualTo(transcript(Readings.NONE));
  }

  /** All that a client is sent over two days, with a new session and some requests. */
  private static List<String> transcript(Readings readings) {
    Bench other = new Bench(new SimulationOptions().venues(Venue.INTRA).readings(readings));
    IntraVenue venue = other.venues.intra();
    SimulatedMarket mexDer = other.venues.market(Mic.XEMD);
    mexDer.cancel(mexDer.trade(Bench.IPC, Prices.of("55000"), 3));
    mexDer.setSide(Bench.IPC, Side.ASK, List.of());
    venue.newSession();
    List<String> sent = new ArrayList<>();
    String firstHeld = HEX.toHexDigits(venue.lastSequence());
    Wire replay = new Wire(venue.replay());
    sent.addAll(exchange(replay, LOGIN, "092313" + firstHeld + "0001"));
    sent.addAll(exchange(new Wire(venue.snapshot()), LOGIN, "0824130000000006"));
    sent.addAll(exchange(new Wire(venue.replay()), "132128" + text("USER02intra-sim ")));
    for (int second = 0; second < 3; second++) {
      other.pass(Duration.ofSeconds(1));
    }
    other.venues.nextDay();
    other.pass(Duration.ofSeconds(1));
    other.packets.values().forEach(line -> line.forEach(packet -> sent.add(HEX.formatHex(packet))));
    return sent;
  }

  private static List<String> exchange(Wire wire, String... requests) {
    List<String> answers = new ArrayList<>();
    for (String request : requests) {
      wire.write(HEX.parseHex(request));
      answers.add(HEX.formatHex(wire.take()) + " " + wire.closed);
    }
    return answers;
  }

  @Test
  void isSilentWhileKilledAndComesBackInANewSession() {
    sent(Channel.LINE_A);
    int session = intra.session();
    bench.venues.kill(Venue.INTRA);
    bench.venues.step(100);
    bench.pass(Duration.ofSeconds(1));
    assertThat(bench.packets.get(Channel.LINE_A)).isEmpty();
    bench.venues.restart(Venue.INTRA);
    assertThat(intra.session()).isNotEqualTo(session);
    assertThat(sent(Channel.LINE_A).get(0)).startsWith("1:53");
  }
}
