package dev.lonja.internal.mexfix;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import dev.lonja.internal.fix.testkit.Fix;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Trade;
import java.time.Duration;
import java.util.stream.Stream;
import org.junit.jupiter.params.provider.MethodSource;

/** Each line of the input is a message, given a right envelope so that it reaches the session. */
class MexFixFuzzTest {
  static Stream<byte[]> conversations() {
    return Stream.of(
            Gateway.book("5@100 2@-1.5", "") + "\n" + Gateway.trade("4@1", 4),
            Gateway.trade("4@1", 4) + "\n" + Gateway.trade("2@1", 9) + "|273=10:00:00.5|811=1",
            "35=y|325=Y|146=1|55=A|200=202703|541=20270319|231=10|555=1|600=B|623=1|624=2",
            "35=f|55=A|326=15|58=1|332=2\n35=h|340=3\n35=6|55=A|27=5\n35=B|33=1|58=x\n35=BD|928=2",
            "35=Y|281=0|58=%MFE1-x\n35=y|560=4\n35=5|58=too low, expecting 9",
            "35=0|34=9\n35=4|123=Y|36=9\n35=2|7=1|16=0\n35=1|112=a\n35=W|354=3|355=a|b")
        .map(text -> text.getBytes(ISO_8859_1));
  }

  @MethodSource("conversations")
  @FuzzTest(maxDuration = "10m")
  void nothingIsThrownAndNothingImpossibleIsPublished(byte[] input) {
    Gateway gateway = Gateway.loggedOn("mexfix-2010", "");
    for (String line : Fix.text(input).split("\n", -1)) {
      boolean framed = line.startsWith("35=");
      gateway.peer.link().deliver(framed ? gateway.peer.encode(line) : Fix.bytes(line));
    }
    gateway.rig.advance(Duration.ofSeconds(1));

    assertThat(gateway.rig.seen.all(Trade.class))
        .allMatch(trade -> trade.size() > 0 && trade.price() != Prices.NONE)
        .map(Trade::id)
        .doesNotHaveDuplicates();
    assertThat(gateway.rig.seen.all(Book.class))
        .allMatch(book -> isSound(book.bids()) && isSound(book.asks()));
  }

  private static boolean isSound(Levels side) {
    for (int level = 0; level < side.depth(); level++) {
      if (side.size(level) <= 0 || side.price(level) == Prices.NONE) {
        return false;
      }
    }
    return true;
  }
}
