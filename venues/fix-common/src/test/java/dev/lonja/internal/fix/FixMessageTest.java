package dev.lonja.internal.fix;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lonja.internal.fix.testkit.Fix;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.testkit.Recording;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FixMessageTest {
  private static FixMessage message(String body) {
    return new FixMessage().wrap(Fix.frame("FIX.4.4", "35=W|34=1|52=20270112-23:59:59|" + body));
  }

  private static FixMessage value(String value) {
    return message("270=" + value).require(270);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "0",
        "-0",
        "-12.25",
        "1.233",
        "1.23300",
        "5.",
        ".5",
        "00012",
        "99999999",
        "0.000000001",
        "1.0000000000000",
        "9223372036.854775807",
        "-9223372036.854775807"
      })
  void pricesAreExact(String text) {
    assertThat(value(text).price()).isEqualTo(Prices.parse(text));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        ".",
        "-",
        "1..2",
        "1.2.3",
        "1e3",
        "+1",
        " 1",
        "1-",
        "1,5",
        "1.0000000001",
        "9223372036.854775808",
        "18446744074",
        "99999999999999999999"
      })
  void whatIsNoExactPriceIsRefused(String text) {
    assertThatThrownBy(value(text)::price).isInstanceOf(BadMessage.class);
  }

  @Test
  void sizesAreWholeUnlessScaled() {
    assertThat(value("5.00").number()).isEqualTo(5);
    assertThat(value("9223372036854775807").number()).isEqualTo(Long.MAX_VALUE);
    assertThat(value("0.25").size(3)).isEqualTo(250);
    assertThatThrownBy(value("5.5")::number).hasMessageContaining("270=5.5 is not a whole");
    assertThatThrownBy(value("-1")::number).isInstanceOf(BadMessage.class);
    assertThatThrownBy(() -> value("0.25").size(1)).isInstanceOf(BadMessage.class);
  }

  @ParameterizedTest
  @CsvSource({
    "23:59:58, 2027-01-12T23:59:58Z",
    "00:00:01.5, 2027-01-13T00:00:01.500Z",
    "12:00:00.123456789, 2027-01-12T12:00:00.123456789Z",
    "20270110-01:02:03.000004, 2027-01-10T01:02:03.000004Z"
  })
  void aTimeTakesTheDateNearestToTheSendingTime(String text, Instant expected) {
    FixMessage message = value(text);
    assertThat(message.pastTimeNs(message.sendingTimeNs())).isEqualTo(Times.of(expected));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"24:00:00", "10:60:00", "1:2:3", "10-00-00", "10:00:00x", "20270230-10:00:00"})
  void anImpossibleTimeIsRefused(String text) {
    assertThatThrownBy(() -> value(text).pastTimeNs(1)).isInstanceOf(BadMessage.class);
  }

  @Test
  void aHeaderIsReadAlikeWhateverMessageCameBefore() {
    String usual = "35=W|49=XEMD|56=ME|34=1234|43=N|52=20270112-15:00:00.123|262=a|55=IPC";
    String alphabet = "0123456789.|=-:Y";
    Random random = new Random(1);
    FixMessage reused = new FixMessage();
    for (int i = 0; i < 5000; i++) {
      StringBuilder other = new StringBuilder(usual);
      for (int edits = 1 + random.nextInt(2); edits > 0; edits--) {
        other.setCharAt(random.nextInt(usual.length()), alphabet.charAt(random.nextInt(16)));
      }
      byte[] bytes = Fix.frame("FIX.4.4", other + "|58=" + "x".repeat(random.nextInt(40)));
      reused.wrap(Fix.frame("FIX.4.4", usual));
      assertThat(headerOf(reused, bytes))
          .as("%s", other)
          .isEqualTo(headerOf(new FixMessage(), bytes));
    }
  }

  private static List<Object> headerOf(FixMessage message, byte[] bytes) {
    try {
      message.wrap(bytes).next();
      return List.of(
          message.type(),
          message.sequence(),
          message.sendingTimeNs(),
          message.isPossibleDuplicate(),
          message.senderCompAt,
          message.targetCompAt,
          message.tag());
    } catch (BadMessage e) {
      return List.of(e.why());
    }
  }

  @Test
  void aDataFieldMayHoldSeparators() {
    FixMessage message = message("354=9|355=a|270=1|b|270=2");
    assertThat(message.textOf(355)).isEqualTo("a\u0001270=1\u0001b");
    assertThat(message.textOf(270)).isEqualTo("2");
    assertThatThrownBy(() -> message("354=99|355=a").find(1)).hasMessageContaining("354=99");
  }

  @Test
  void aDoubledSeparatorIsNamed() {
    assertThatThrownBy(() -> message("55=A||268=0").find(268))
        .hasMessage("a doubled separator after tag 55");
  }

  @Test
  void textIsUtf8OrElseLatin1() {
    assertThat(value("sesi\u00f3n").text()).isEqualTo("sesi\u00f3n");
    assertThat(value("sesi\u00c3\u00b3n").text()).isEqualTo("sesi\u00f3n");
  }

  @Test
  void symbolsThatDifferOnlyInSpacesAreToldApart() {
    Recording sink = new Recording();
    var table = new SymbolTable<>(new InstrumentIds("XEMD", sink)::claim);
    assertThat(table.obtain(value("IPC  MR27"))).hasToString("XEMD:IPC MR27");
    assertThat(table.obtain(value("IPC MR27"))).hasToString("XEMD:IPC MR27#2");
    assertThat(table.find(message("1=x|55=IPC  MR27|2=y").require(55)))
        .hasToString("XEMD:IPC MR27");
    assertThat(sink.warnings).containsOnlyKeys("same-id");
  }

  @Test
  void aSideIsOrderedByPositionOrSummedByPrice() {
    SideBuilder side = new SideBuilder();
    side.add(Prices.ONE, 1, 1, 3);
    side.add(2 * Prices.ONE, 2, 1, 1);
    side.add(Prices.ONE, 4, 1, 2);
    side.add(Prices.NONE, 0, 1, 4);
    assertThat(side.build()).hasToString("2@2 4@1 1@1");
    assertThat(side.buildSummed(false)).hasToString("5@1 2@2");
    assertThat(side.buildSummed(true).orders(1)).isEqualTo(2);
  }
}
