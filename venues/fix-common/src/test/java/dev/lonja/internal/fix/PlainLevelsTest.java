package dev.lonja.internal.fix;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.fix.testkit.Fix;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PlainLevelsTest {
  private static final String GOOD = "269=0|270=7|271=1";

  private final SideBuilder bids = new SideBuilder();
  private final SideBuilder asks = new SideBuilder();

  private static FixMessage atFirstEntry(String entries) {
    byte[] bytes = Fix.frame("FIX.4.4", "35=W|34=1|52=20270112-23:59:59|" + entries);
    return new FixMessage().wrap(bytes).require(269);
  }

  private int read(FixMessage message, int sizeScale) {
    bids.clear();
    asks.clear();
    return new PlainLevels(bids, asks, 1023, sizeScale).read(message, message.sendingTimeNs());
  }

  @Test
  void readsEveryFieldOfAPlainEntry() {
    FixMessage message =
        atFirstEntry(
            "269=0|270=57125.25|271=12|273=00:00:01.5|336=100|346=3|1023=2"
                + "|269=0|270=57126|271=9999999|1023=1|273=23:59:58|269=1|270=.5|271=4");
    PlainLevels levels = new PlainLevels(bids, asks, 1023, 0);
    assertThat(levels.read(message, message.sendingTimeNs())).isEqualTo(3);
    assertThat(bids.build()).hasToString("9999999@57126 12@57125.25");
    assertThat(bids.build().orders(0)).isEqualTo(Sizes.NONE);
    assertThat(bids.build().orders(1)).isEqualTo(3);
    assertThat(asks.build()).hasToString("4@0.5");
    assertThat(levels.latestNs()).isEqualTo(Times.of(Instant.parse("2027-01-13T00:00:01.5Z")));
    assertThat(message.next()).isFalse();
  }

  @Test
  void scalesSizes() {
    read(atFirstEntry("269=1|270=1|271=9999999"), 9);
    assertThat(asks.build().size(0)).isEqualTo(9_999_999_000_000_000L);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "269=2|270=1|271=1",
        "269=0",
        "269=0|27",
        "269=0|270=1",
        "269=0|270=|271=1",
        "269=0|270=.|271=1",
        "269=0|270=-1|271=1",
        "269=0|270=1.2.3|271=1",
        "269=0|270=123456789|271=1",
        "269=0|270=12345678x271=1",
        "269=0|270=1|271=",
        "269=0|270=1|271=1.0",
        "269=0|270=1|271=12345678x346=1",
        "269=0|271=1|270=1",
        "269=0|270=1|271=1|270=2",
        "269=0|270=1|271=1|346=-1",
        "269=0|270=1|271=1|273=25:00:00",
        "269=0|270=1|271=1|273=20270112-10:00:00",
        "269=0|270=1|271=1|10234=1",
        "269=0|270=1|271=1|58=x",
        "269=0|270=1|271=1||269=1"
      })
  void leavesAnyOtherEntryWholeToTheVenue(String other) {
    FixMessage message = atFirstEntry(GOOD + "|" + other);
    assertThat(read(message, 0)).isEqualTo(1);
    assertThat(bids.build()).hasToString("1@7");
    assertThat(message.next() && message.tag() == 269).isTrue();

    assertThat(read(message, 0)).isZero();
    assertThat(bids.isNamed()).isFalse();
    assertThat(message.text()).isEqualTo(other.substring(4, 5));
  }

  @Test
  void whatItTakesOfDamagedEntriesIsWhatTheirTextSays() {
    Random random = new Random(1);
    String alphabet = "0123456789.|=-/:";
    int taken = 0;
    for (int i = 0; i < 20_000; i++) {
      StringBuilder entry = new StringBuilder("269=0|270=1234.25|271=150|346=2|1023=1");
      for (int edits = 1 + random.nextInt(3); edits > 0; edits--) {
        int at = random.nextInt(6, entry.length());
        String put = alphabet.charAt(random.nextInt(alphabet.length())) + "";
        entry.replace(at, at + random.nextInt(3), random.nextBoolean() ? put : "");
      }
      if (read(atFirstEntry(entry.toString()), 0) == 1) {
        taken++;
        assertThat(bids.build().toLevels()).as("%s", entry).isEqualTo(levelOf(entry.toString()));
      }
    }
    assertThat(taken).isGreaterThan(1000);
  }

  private static Levels levelOf(String entry) {
    List<String> fields = new ArrayList<>(Arrays.asList(entry.split("\\|", -1)));
    assertThat(fields.subList(3, fields.size())).allMatch(f -> f.matches("(336|346|1023)=\\d+"));
    long size = Long.parseLong(Fix.field(entry, 271));
    String orders = Fix.field(entry, 346);
    long price = Prices.parse(Fix.field(entry, 270));
    return size == 0
        ? Levels.EMPTY
        : Levels.wrap(
            new long[] {price, size, orders == null ? Sizes.NONE : Long.parseLong(orders)});
  }
}
