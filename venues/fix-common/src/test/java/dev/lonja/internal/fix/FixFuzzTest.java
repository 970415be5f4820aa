package dev.lonja.internal.fix;

import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import dev.lonja.internal.fix.testkit.Fix;
import dev.lonja.internal.model.Prices;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.params.provider.MethodSource;

class FixFuzzTest {
  private static final byte[] GOOD = Fix.frame("FIX.4.4", "35=0|34=123456789");

  static Stream<byte[]> seeds() {
    return Stream.of(
        GOOD,
        Fix.bytes("8=FIX.4.4|9=4000|35=W|34=1|"),
        Fix.bytes("270=-12.25|271=5.0|273=10:00:00.5|354=3|355=a|b|200=202703w1|541=20270319"),
        Fix.bytes("270=9223372036.854775807|60=20270112-15:00:00"));
  }

  @MethodSource("seeds")
  @FuzzTest(maxDuration = "10m")
  void theFramerFindsGoodMessagesBehindAnyBytes(byte[] input) {
    FixFramer framer = new FixFramer("FIX.4.4", why -> assertThat(why).isNotBlank());
    FixMessage message = new FixMessage();
    List<Long> sequences = new ArrayList<>();
    int cut = input.length / 2;
    for (byte[] chunk :
        List.of(
            Arrays.copyOf(input, cut),
            Arrays.copyOfRange(input, cut, input.length),
            GOOD,
            GOOD,
            GOOD)) {
      framer.add(chunk, chunk.length);
      while (framer.next(message)) {
        sequences.add(message.sequence());
      }
    }
    assertThat(sequences).endsWith(123_456_789L);
  }

  @MethodSource("seeds")
  @FuzzTest(maxDuration = "10m")
  void everyValueIsReadExactlyOrRefused(byte[] input) {
    byte[] framed = Fix.frame("FIX.4.4", "35=W|34=1|" + Fix.text(input));
    FixMessage message = orNull(() -> new FixMessage().wrap(framed));
    while (message != null && Boolean.TRUE.equals(orNull(message::next))) {
      assertThat(orNull(message::price)).isEqualTo(exactly(message.latin1(), Prices.SCALE));
      Long whole = exactly(message.latin1(), 0);
      assertThat(orNull(message::number)).isEqualTo(whole == null || whole < 0 ? null : whole);
      Stream.<Supplier<?>>of(
              message::amount, message::date, message::maturity, () -> message.pastTimeNs(1))
          .forEach(FixFuzzTest::orNull);
    }
  }

  /** What BigDecimal makes of a FIX number, or null if it is none or does not fit. */
  private static Long exactly(String text, int scale) {
    if (!text.matches("-?(\\d++\\.?+\\d*+|\\.\\d++)")) {
      return null;
    }
    BigDecimal scaled = new BigDecimal(text).movePointRight(scale).stripTrailingZeros();
    boolean fits = scaled.scale() <= 0 && scaled.abs().toBigInteger().bitLength() < Long.SIZE;
    return fits ? scaled.longValueExact() : null;
  }

  private static <T> T orNull(Supplier<T> reading) {
    try {
      return reading.get();
    } catch (BadMessage e) {
      return null;
    }
  }
}
