package dev.lonja.internal.capture;

import static dev.lonja.internal.capture.Frames.RAW;
import static dev.lonja.internal.capture.Frames.hex;
import static dev.lonja.internal.capture.Frames.ipv4;
import static dev.lonja.internal.capture.Frames.ipv6;
import static dev.lonja.internal.capture.Frames.join;
import static dev.lonja.internal.capture.Frames.pcap;
import static dev.lonja.internal.capture.Frames.pcapng;
import static dev.lonja.internal.capture.Frames.tcp;
import static dev.lonja.internal.capture.Frames.udp;
import static dev.lonja.internal.capture.Reading.datagram;
import static dev.lonja.internal.capture.Reading.fixt;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PacketCaptureTest {
  private static final String DATAGRAM = datagram("a datagram's payload");
  private static final byte[] PACKET = ipv4(17, 0, udp(DATAGRAM));
  private static final String ONE = fixt("58=one");
  private static final String TWO = fixt("58=two");

  @ParameterizedTest
  @CsvSource({
    "1, 01005e000013 020000000001 0800",
    "1, 01005e000013 020000000001 8100 0064 0800",
    "1, 01005e000013 020000000001 88a8 0001 8100 0064 0800",
    "113, 0002 0001 0006 0200000000010000 0800",
    "276, 0800 0000 00000002 0001 02 06 0200000000010000",
    "0, 02000000",
    "101, ''"
  })
  void eachLinkLayerIsTakenOffAndPaddingLeft(int linkType, String header) {
    byte[] frame = join(join(hex(header), PACKET), new byte[6]);
    assertThat(new Reading(pcap(linkType, frame)).messages()).containsExactly(DATAGRAM);
  }

  @Test
  void everyByteOrderAndTimeUnitGivesTheSameTime() {
    for (ByteOrder order : List.of(ByteOrder.BIG_ENDIAN, ByteOrder.LITTLE_ENDIAN)) {
      for (byte[] file :
          List.of(
              pcap(order, false, RAW, PACKET),
              pcap(order, true, RAW, PACKET),
              pcapng(order, 6, 1_000_000, PACKET),
              pcapng(order, 9, 1_000_000_000, PACKET),
              pcapng(order, 0x8a, 1024, PACKET))) {
        Reading reading = new Reading(file);
        assertThat(reading.messages()).containsExactly(DATAGRAM);
        assertThat(reading.batches.get(0).receivedNs()).isEqualTo(500_000_000);
      }
    }
  }

  @Test
  void ipv6AndFragmentsInAnyOrderAreRead() {
    byte[] whole = udp(DATAGRAM);
    byte[] head = Arrays.copyOf(whole, 16);
    byte[] tail = Arrays.copyOfRange(whole, 16, whole.length);
    byte[] file =
        pcap(
            RAW,
            ipv6(0, join(hex("1100 000000000000"), whole)),
            ipv4(17, 2, tail),
            ipv4(17, 0x2000, head),
            ipv6(44, join(hex("1100 0001 00000007"), head)),
            ipv6(44, join(hex("1100 0010 00000007"), tail)));
    assertThat(new Reading(file).messages()).containsExactly(DATAGRAM, DATAGRAM, DATAGRAM);
  }

  @Test
  void tcpIsPutInOrderOnceAcrossTheWrapOfItsNumbers() {
    String stream = ONE + TWO;
    int first = -30;
    byte[] file =
        pcap(
            RAW,
            tcp(1, first - 1, true, ""),
            tcp(1, first + 50, false, stream.substring(50)),
            tcp(1, first, false, stream.substring(0, 20)),
            tcp(1, first + 10, false, stream.substring(10, 60)),
            tcp(1, first, false, stream));
    Reading reading = new Reading(file);
    assertThat(reading.messages()).containsExactly(ONE, TWO);
    assertThat(reading.problems).isEmpty();
  }

  @Test
  void aHoleInTcpIsReportedAndReadingGoesOn() {
    byte[] file = pcap(RAW, tcp(1, 0, false, ONE), tcp(1, ONE.length() + 99, false, TWO));
    Reading reading = new Reading(file);
    assertThat(reading.messages()).containsExactly(ONE, TWO);
    assertThat(reading.problems)
        .containsExactly("packet 2: warning: the capture lacks the 99 TCP bytes before this");
  }

  @Test
  void oneCaptureHoldsSeveralVenuesAndASessionOutlivesItsConnection() {
    byte[] file =
        pcap(
            RAW,
            tcp(1, 0, false, ONE),
            ipv4(1, 0, new byte[8]),
            ipv4(17, 0, udp("someone else's")),
            PACKET,
            tcp(2, 7, false, TWO),
            tcp(3, 0, false, DATAGRAM + DATAGRAM),
            ipv4(17, 0, udp("BAD")));
    Reading reading = new Reading(file);
    assertThat(reading.batches)
        .extracting(CapturedBatch::feed)
        .containsExactly("fixt", "binary", "fixt", "binary", "binary");
    assertThat(reading.problems).containsExactly("packet 7: bad: BAD");
    assertThat(reading.summary.passedOver()).isEqualTo(2);
  }

  @Test
  void aDamagedFileIsReadAsFarAsItGoes() {
    byte[] file = pcap(RAW, PACKET, PACKET);
    Reading cut = new Reading(Arrays.copyOf(file, file.length - 1));
    assertThat(cut.messages()).containsExactly(DATAGRAM);
    assertThat(cut.problems).containsExactly("packet 2: the file is cut short here");

    file[file.length - PACKET.length - 5] = 0x7f;
    assertThat(new Reading(file).problems).singleElement().asString().contains("impossible length");
  }

  @Test
  void anUnknownLinkTypeAndAShortSnapLengthAreNamedOnce() {
    assertThat(new Reading(pcap(105, PACKET, PACKET)).problems)
        .singleElement()
        .asString()
        .contains("link type 105");
    byte[] cut = Arrays.copyOf(PACKET, 40);
    assertThat(new Reading(pcap(RAW, cut, cut)).problems)
        .singleElement()
        .asString()
        .contains("tcpdump -s 0");
  }
}
