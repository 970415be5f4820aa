package dev.lonja.internal.capture;

import static dev.lonja.internal.capture.Reading.bytes;
import static dev.lonja.internal.capture.Reading.datagram;
import static dev.lonja.internal.capture.Reading.fix;
import static dev.lonja.internal.capture.Reading.fixt;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Times;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.charset.Charset;
import java.time.Instant;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LogTest {
  private static final String ONE = fixt("58=uno");
  private static final String TWO = fixt("58=España a¦b");

  @ParameterizedTest
  @ValueSource(strings = {"\1", "|", "^A", "<SOH>", "\\001", "\\x01", " | ", ";", "␁"})
  void anySeparatorReadsAsTheWireDid(String separator) {
    String log = "20270112-15:00:00.1 : " + ONE + "\r\n[in] <" + TWO + ">\r\n";
    Reading reading = new Reading(log.replace("\1", separator).getBytes(UTF_8));
    assertThat(reading.messages()).containsExactly(ONE, TWO);
    assertThat(reading.problems).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void unicodeReadsWithOrWithoutItsMark(String encoding) {
    for (String mark : List.of("", "\ufeff")) {
      byte[] file = (mark + ONE + "\n" + TWO).getBytes(Charset.forName(encoding));
      assertThat(new Reading(file).messages()).containsExactly(ONE, TWO);
    }
  }

  @Test
  void aRawStreamReadsHoweverItIsCutAndWithoutItsLastSeparator() {
    byte[] raw = bytes(ONE + TWO.substring(0, TWO.length() - 1));
    List<InputStream> single =
        IntStream.range(0, raw.length)
            .<InputStream>mapToObj(i -> new ByteArrayInputStream(raw, i, 1))
            .toList();
    Reading reading = new Reading(new SequenceInputStream(Collections.enumeration(single)));
    assertThat(reading.messages()).containsExactly(ONE, TWO);
  }

  @Test
  void aDataFieldMayHoldWhatLooksLikeATrailer() {
    String message = fixt("354=24|355=a|10=000|and some more..");
    assertThat(new Reading(bytes(message + ONE)).messages()).containsExactly(message, ONE);
  }

  @Test
  void gzipReadsInSeveralMembersAndAsFarAsItGoes() throws IOException {
    InputStream members =
        new SequenceInputStream(
            new ByteArrayInputStream(gzip(ONE)), new ByteArrayInputStream(gzip(TWO)));
    assertThat(new Reading(members).messages()).containsExactly(ONE, TWO);

    byte[] whole = gzip(ONE + "\n");
    Reading cut = new Reading(Arrays.copyOf(whole, whole.length - 4));
    assertThat(cut.messages()).containsExactly(ONE);
    assertThat(cut.problems).containsExactly("line 2: the file is cut short here");
  }

  @Test
  void anotherPackingIsNamed() {
    assertThatThrownBy(() -> new Reading(bytes("PK\3\4...."))).hasMessageContaining("with zip");
  }

  @Test
  void eachBadMessageIsPlacedAndExplainedOnceAndReadingGoesOn() {
    String log =
        String.join(
            "\n",
            ONE,
            fixt("58=BAD").replace("BAD", "BADX"),
            ONE.replace("uno", "unp"),
            ONE.substring(0, 40),
            ONE.replace("9=50", "9=999999999"),
            ONE.substring(12),
            ONE + fixt("58=BAD value"),
            TWO);
    Reading reading = new Reading(bytes(log));
    assertThat(reading.problems)
        .satisfiesExactly(
            p -> assertThat(p).isEqualTo("line 2: BodyLength (9) is 50, but the body has 51 bytes"),
            p -> assertThat(p).startsWith("line 3: CheckSum (10) is"),
            p -> assertThat(p).startsWith("line 4: the message is cut short"),
            p -> assertThat(p).startsWith("line 5: BodyLength (9) is 999999999"),
            p -> assertThat(p).isEqualTo("line 7, message 2: bad: BAD value"));
    assertThat(reading.messages()).endsWith(ONE, TWO);
    assertThat(reading.summary.errors()).isEqualTo(5);
  }

  @Test
  void aMessageWithoutItsStartIsReported() {
    assertThat(new Reading(bytes(ONE + "\n" + ONE.substring(12))).problems)
        .containsExactly("line 2: a message ends here whose start (8=FIX, then 9=) is missing");
  }

  @Test
  void anEndlessMessageIsGivenUp() {
    Reading reading = new Reading(bytes(ONE.substring(0, 30) + "x".repeat(1_000_000) + TWO));
    assertThat(reading.problems).singleElement().asString().contains("limit of 65536 bytes");
    assertThat(reading.messages()).containsExactly(TWO);
  }

  @Test
  void eachSessionIsOneLiveFeedInBothDirectionsOfTheVenueItsMessagesShow() {
    String log =
        fix("FIX.4.4", "35=A|49=C|56=X")
            + fix("FIX.4.4", "35=W|49=X|56=C|58=OLD")
            + ONE
            + fix("FIXT.1.1", "35=0|49=C|56=V")
            + fix("FIXT.1.1", "35=0|49=C|56=W")
            + fix("FIX.4.0", "35=0|49=C|56=X");
    Reading reading = new Reading(bytes(log));
    assertThat(reading.batches)
        .extracting(CapturedBatch::feed)
        .containsExactly("old", "old", "fixt", "fixt", "fixt-2");
    CapturedBatch first = reading.batches.get(2);
    assertThat(((FeedStatus) first.events().get(0)).state()).isEqualTo(FeedStatus.State.LIVE);
    assertThat(first.receivedNs())
        .isEqualTo(Times.of(Instant.parse("2027-01-12T15:00:00.123456Z")));
    assertThat(reading.problems).singleElement().asString().contains("passed over");
    assertThat(reading.summary).isEqualTo(new Capture.Summary(5, 0, 1));
  }

  @Test
  void aPasswordIsMaskedWhereverItComesBack() {
    Reading reading =
        new Reading(bytes(fixt("554=hunter2|925=swordfish") + fixt("58=BAD hunter2")));
    assertThat(reading.problems).containsExactly("line 1, message 2: bad: BAD ***");
    assertThat(reading.batches.toString()).doesNotContain("hunter2", "swordfish");
  }

  @ParameterizedTest
  @ValueSource(strings = {"****", "XXXX", "<hidden>", "[REDACTED]"})
  void aLogonWhosePasswordTheLogBlankedIsNoFault(String blank) {
    Reading reading = new Reading(bytes(fixt("554=hunter2|58=x").replace("hunter2", blank)));
    assertThat(reading.problems).isEmpty();
    assertThat(reading.messages()).containsExactly(fixt("554=" + blank + "|58=x"));
  }

  @Test
  void datagramsBackToBackAreCutApart() {
    String second = datagram("y".repeat(300));
    Reading reading = new Reading(bytes(datagram("x") + second + "\0\7..BAD" + "\0\11.."));
    assertThat(reading.messages()).containsExactly(datagram("x"), second);
    assertThat(reading.problems)
        .containsExactly("packet 3: bad: BAD", "packet 4: the datagram is cut short after 4 bytes");
  }

  private static byte[] gzip(String text) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (GZIPOutputStream out = new GZIPOutputStream(packed)) {
      out.write(bytes(text));
    }
    return packed.toByteArray();
  }
}
