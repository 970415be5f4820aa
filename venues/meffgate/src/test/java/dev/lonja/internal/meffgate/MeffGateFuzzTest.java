package dev.lonja.internal.meffgate;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import dev.lonja.internal.connector.Decoder;
import dev.lonja.internal.fix.testkit.Fix;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.testkit.Recording;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.provider.MethodSource;

/** Each line of the input is a message, given a right envelope so that it reaches the session. */
class MeffGateFuzzTest {
  static Stream<byte[]> conversations() {
    return Stream.of(
            "35=W|1180=S1|1181=200|55=FIBXH7|268=2|269=0|270=0|271=2|1023=1|346=1|273=15:00:00"
                + "|336=100|269=1|271=0\n35=0|112=fence1\nwait\ndrop\n35=W|1180=S1|1181=9|55=A|268=0",
            "35=W|55=FIBXH7|268=2|269=2|270=1|271=4|880=T|768=1|769=20270112-15:00:00|770=1|269=B"
                + "|271=4|381=4\n35=W|55=FIBXH7|864=3|865=201|868=0|865=204|868=T|865=205|867=1"
                + "|268=1|269=2|271=4|880=U",
            "35=y|560=0|146=1|55=S|454=1|455=X|456=4|461=OCASPS|200=202703w1|541=20270319|202=1"
                + "|231=1|864=1|865=101|866=20270318|232=1|233=105|234=Y|555=1|600=A|623=1|624=2"
                + "\n35=BK|980=D|60=20270112-15:00:00|146=1|55=S",
            "35=h|336=100|625=3|340=2\n35=f|55=[N/A]|48=FIE|326=18|327=100|332=2\n35=BD|928=2",
            "35=6|23=A|28=N|55=A|54=1|27=5|44=1\n35=W|1500=A|55=A|268=1|269=E|270=1|271=1"
                + "\n35=B|42=20270112-15:00:00|148=x|33=1|58=y",
            "35=Y|262=prices1|281=0\n35=j|45=2|372=BC\n35=3|45=5\n35=y|560=4\n35=5|58=x"
                + "\n35=A|554=p|1180=0|1181=0|21501=Y\n35=A|98=0")
        .map(text -> text.getBytes(ISO_8859_1));
  }

  @MethodSource("conversations")
  @FuzzTest(maxDuration = "10m")
  void nothingIsThrownAndNothingImpossibleIsPublished(byte[] input) {
    Gateway gateway = Gateway.live();
    Recording decoded = new Recording();
    Decoder decoder = new MeffGateVenue().decoder(new Decoder.Options(null, null), decoded);
    for (String line : Fix.text(input).split("\n", -1)) {
      if (line.equals("wait")) {
        gateway.pass(2000);
      } else if (line.equals("drop") && gateway.peer.link().isOpen()) {
        gateway.drop();
        gateway.logOn();
      } else {
        byte[] message = line.startsWith("35=") ? gateway.peer.encode(line) : Fix.bytes(line);
        gateway.peer.link().deliver(message);
        decoder.decode(message, Times.NONE);
      }
    }
    gateway.pass(1000);

    for (Recording seen : List.of(gateway.rig.seen, decoded)) {
      assertThat(seen.all(Trade.class))
          .allMatch(trade -> trade.size() != 0 && trade.price() != Prices.NONE)
          .map(Trade::id)
          .doesNotHaveDuplicates();
      assertThat(seen.all(Book.class))
          .allMatch(book -> isSound(book.bids()) && isSound(book.asks()));
    }
  }

  @Test
  void seededMutationsNeverThrow() {
    Random random = new Random(1);
    for (byte[] sound : conversations().toList()) {
      for (int round = 0; round < 100; round++) {
        byte[] mutant = sound.clone();
        for (int change = 0; change <= round % 3; change++) {
          mutant[random.nextInt(mutant.length)] = sound[random.nextInt(sound.length)];
        }
        nothingIsThrownAndNothingImpossibleIsPublished(mutant);
      }
    }
  }

  private static boolean isSound(Levels side) {
    return IntStream.range(0, side.depth())
        .allMatch(
            level -> side.size(level) > 0 && (level == 0 || side.price(level) != Prices.NONE));
  }
}
