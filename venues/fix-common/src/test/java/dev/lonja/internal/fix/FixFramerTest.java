package dev.lonja.internal.fix;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.fix.testkit.Fix;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FixFramerTest {
  private final List<String> faults = new ArrayList<>();

  private static String heartbeat(int sequence) {
    return Fix.text(Fix.frame("FIX.4.4", "35=0|34=" + sequence + "|52=20270112-15:00:00"));
  }

  private List<Long> sequences(String stream, int chunkSize) {
    faults.clear();
    FixFramer framer = new FixFramer("FIX.4.4", faults::add);
    FixMessage message = new FixMessage();
    List<Long> sequences = new ArrayList<>();
    byte[] bytes = Fix.bytes(stream);
    for (int at = 0; at < bytes.length; at += chunkSize) {
      int length = Math.min(bytes.length - at, chunkSize);
      framer.add(Arrays.copyOfRange(bytes, at, at + length), length);
      while (framer.next(message)) {
        sequences.add(message.sequence());
      }
    }
    return sequences;
  }

  @Test
  void anyChunkingReadsTheSameAndSoDoPaddedLengthsAndLineBreaks() {
    String padded = Fix.text(Fix.sum("8=FIX.4.4|9=0082|35=0|34=2|112=" + "x".repeat(67) + "|"));
    String stream = heartbeat(1) + padded + "\r\n" + heartbeat(3);
    for (int size = 1; size <= stream.length(); size++) {
      assertThat(sequences(stream, size)).containsExactly(1L, 2L, 3L);
      assertThat(faults).isEmpty();
    }
  }

  @ParameterizedTest
  @CsvSource({
    "|, no FIX message",
    "8=FIX.4.4|9=10|35=0|34=9|10=000|, CheckSum (10) is wrong",
    "8=FIX.4.4|9=999999999|35=0|34=9|10=000|, over the limit",
    "8=FIX.4.4|9=4000|35=W|34=9|55=, shorter than",
    "8=FIX.4.4|9=3|35=0|34=9|10=000|, no CheckSum",
    "8=FIX.4.4|9=-5|35=0|, not a number",
    "8=FIX.4.4|35=0|34=9|, not the second field",
    "8=FIX.4.2|9=10|35=0|34=9|10=000|, is not FIX.4.4",
    "8=FIXXXXXXXXXXXXXXXXXXXX, not a FIX version"
  })
  void aFaultBetweenGoodMessagesIsCountedOnceAndCostsNeither(String bad, String why) {
    for (int size : new int[] {1, 7, 1000}) {
      assertThat(sequences(heartbeat(1) + bad + heartbeat(2), size)).containsExactly(1L, 2L);
      assertThat(faults).singleElement().asString().contains(why);
    }
  }

  @Test
  void aHeaderThatCannotBeReadIsAFault() {
    String noNumber = Fix.text(Fix.frame("FIX.4.4", "35=0"));
    String noType = Fix.text(Fix.frame("FIX.4.4", "34=1"));
    assertThat(sequences(noNumber + noType + heartbeat(2), 1000)).containsExactly(2L);
    assertThat(faults)
        .containsExactly("MsgSeqNum (34) is missing", "MsgType (35) is not the third field");
  }

  @Test
  void megabytesOfFalseStartsArePassedOver() {
    String stream = "8=FIX.4.4|9=65000|".repeat(200_000) + heartbeat(1);
    assertThat(sequences(stream, 50_000)).containsExactly(1L);
    assertThat(faults).hasSize(200_000);
  }
}
