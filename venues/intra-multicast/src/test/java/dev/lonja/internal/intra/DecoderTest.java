package dev.lonja.internal.intra;

import static dev.lonja.internal.intra.Bytes.bids;
import static dev.lonja.internal.intra.Bytes.future;
import static dev.lonja.internal.intra.Bytes.hex;
import static dev.lonja.internal.intra.Bytes.loginResponse;
import static dev.lonja.internal.intra.Bytes.packet;
import static dev.lonja.internal.intra.Bytes.replayResponse;
import static dev.lonja.internal.intra.Bytes.snapshotComplete;
import static dev.lonja.internal.intra.Bytes.snapshotResponse;
import static dev.lonja.internal.intra.Bytes.status;
import static dev.lonja.internal.intra.Bytes.trade;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.connector.Decoder;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.testkit.Recording;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class DecoderTest {
  private final IntraVenue venue = new IntraVenue();
  private final Recording seen = new Recording();
  private final Decoder decoder = venue.decoder(new Decoder.Options(null, null), seen);

  @Test
  void theRealDatagramIsFramedAndItsEquityTradePassedOver() throws IOException {
    Path capture =
        Path.of(System.getProperty("lonja.shared", ""), "captures/intra/group18-equity-trade.bin");
    assumeTrue(Files.exists(capture), "the capture is not in this checkout");
    byte[] datagram = Files.readAllBytes(capture);
    assertThat(List.of(Packet.count(datagram), Packet.group(datagram), Packet.session(datagram)))
        .containsExactly(1, 18, 2);
    assertThat(Packet.sequence(datagram)).isEqualTo(3_280_471);
    assertThat(Times.toInstant(Wire.timeNs(datagram, Packet.TIME_AT, 0)))
        .isEqualTo("2022-10-19T14:01:35.501Z");
    assertThat(Prices.format(Wire.price(datagram, Packet.FIRST_AT + 17))).isEqualTo("64.82");
    decode(datagram);
    assertThat(seen.refusals).isEmpty();
    assertThat(seen.all(Trade.class)).isEmpty();
    assertThat(seen.counter(Counter.UNKNOWN_MESSAGES).get()).isEqualTo(1);
    assertThat(seen.warnings.get("group")).contains("group 18 is not read");
  }

  @Test
  void anInstrumentGoesByItsNumberUntilItIsNamed() {
    decode(
        packet(19, 1, 1, bids(7, "5@100"), trade(7, 1, 2, "100")),
        packet(40, 1, 1, future(7, "IPC", "MR27")));
    assertThat(seen.last(Trade.class).id()).startsWith("XEMD:#7/2027-01-12/1t");
    assertThat(seen.everLive).containsExactly("XEMD:#7 5@100 |", "XEMD:IPC MR27 5@100 |");
  }

  @Test
  void bothLinesGiveEachMessageOnceAndOneFillsTheOthersHole() {
    byte[] first = packet(19, 1, 1, bids(7, "1@100"));
    byte[] third = packet(19, 1, 4, bids(7, "3@100"), trade(7, 2, 1, "100"));
    decode(first, first, third, packet(19, 1, 2, bids(7, "2@100"), trade(7, 1, 1, "100")), third);
    assertThat(seen.levels("XEMD:#7")).isEqualTo("3@100 |");
    assertThat(seen.all(Trade.class)).extracting(Trade::venueId).containsExactly("2", "1");
    assertThat(seen.all(Gap.class)).isEmpty();
  }

  @Test
  void aHoleIsAGapAndGroupsAreNumberedApart() {
    decode(
        packet(7, 1, 1, bids(7, "1@100")),
        packet(8, 1, 1, bids(8, "1@5")),
        packet(7, 1, 5, bids(7, "2@100")));
    assertThat(seen.levels("XEMD:#8")).isEqualTo("1@5 |");
    assertThat(seen.all(Gap.class)).extracting(Gap::missedEvents).containsExactly(3L);
    assertThat(seen.isLive("XEMD:#7")).isFalse();
  }

  @Test
  void aRecoveryConversationIsRead() {
    decode(
        hex("13 21 13 555345523120 73336372337450772020"),
        packet(19, 1, 0, loginResponse('A')),
        packet(19, 1, 0, replayResponse(0, 0, 'G')),
        hex("08 24 13 00000000 02"),
        packet(19, 1, 0, snapshotResponse(3, 'A')),
        packet(19, 1, 0, bids(7, "5@100"), trade(7, 1, 1, "100")),
        packet(19, 1, 0, snapshotComplete(50)));
    assertThat(seen.refusals).isEmpty();
    assertThat(seen.warnings).containsValue("replay refused: out of range (G)");
    assertThat(seen.everLive).containsExactly("XEMD:#7 5@100 |");
    assertThat(seen.all(Trade.class)).isEmpty();
  }

  @Test
  void everyTruncationIsRefusedAndIsNotTakenForIntra() {
    byte[] whole = packet(19, 1, 1, bids(7, "5@100"), status(7, 'N'));
    assertThat(venue.affinity(whole)).isGreaterThan(1);
    assertThat(venue.affinity("8=FIX.4.4|9=5|35=0|10=000|".getBytes(StandardCharsets.US_ASCII)))
        .isZero();
    for (int length = 0; length < whole.length; length++) {
      byte[] cut = Arrays.copyOf(whole, length);
      if (length > 1) {
        cut[1] = (byte) length;
      }
      assertThat(venue.affinity(cut)).isZero();
      decode(cut);
    }
    assertThat(seen.refusals).hasSize(whole.length);
    assertThat(seen.events).isEmpty();
  }

  private void decode(byte[]... packets) {
    for (byte[] packet : packets) {
      decoder.decode(packet, Times.NONE);
    }
  }
}
