package dev.lonja.internal.fix42;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.model.Amount;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Figure;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.News;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Statistics;
import dev.lonja.internal.model.Status;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.testkit.FeedRig;
import dev.lonja.internal.testkit.Recording;
import java.time.LocalDate;
import java.util.Map;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SnapshotTest {
  private static final String ABC = "XOFF:ABC";
  private static final String BID = "0|270=10|271=5";

  private final Broker broker = Broker.loggedOn("");
  private final Recording seen = broker.rig.seen;

  @Test
  void eachSymbolIsSubscribedToAsConfigured() {
    Broker other = new Broker("depth = 5, entry-types = [bid, offer]");
    other.rig.start();
    assertThat(other.logOn())
        .map(request -> request.replaceFirst("262=\\w+", "262=ID"))
        .containsExactly(
            "35=V|262=ID|263=1|264=5|265=0|267=2|269=0|269=1|146=1|55=ABC",
            "35=V|262=ID|263=1|264=5|265=0|267=2|269=0|269=1|146=1|55=XYZ");
  }

  @Test
  void everyFieldOfTheInstrumentIsKept() {
    broker.snapshot(
        "347=Shift_JIS|262=md1|55=ABC|65=WI|48=US0000000001|22=4|167=OPT|200=202703|205=19|201=1"
            + "|202=50.50|206=2|231=100|223=4.5|207=N|106=Acme|348=3|349=a|b|107=Acme call"
            + "|350=2|351=\u0093\u00fa|291=1|292=A",
        BID + "|15=USD");
    Instrument option = seen.last(Instrument.class);
    assertThat(option.instrument()).hasToString("XOFF:ABC WI 20270319 C 50.5 2");
    assertThat(option.kind()).isEqualTo(Instrument.Kind.OPTION);
    assertThat(option.right()).isEqualTo(Instrument.Right.CALL);
    assertThat(option.strike()).isEqualTo(Prices.parse("50.5"));
    assertThat(option.expiry()).isEqualTo(LocalDate.of(2027, 3, 19));
    assertThat(option.multiplier()).isEqualTo(new Amount(100, 0));
    assertThat(option)
        .extracting("root", "isin", "currency", "maturity", "description")
        .containsExactly("ABC", "US0000000001", "USD", "2027-03-19", "日");
    assertThat(option.details())
        .hasToString(
            "{CouponRate=4.5, EncodedIssuer=a\1b, EncodedSecurityDesc=日, IDSource=4, Issuer=Acme,"
                + " OptAttribute=2, SecurityExchange=N, SecurityID=US0000000001, SecurityType=OPT,"
                + " SymbolSfx=WI}");
    assertThat(seen.last(Status.class).details())
        .isEqualTo(Map.of("FinancialStatus", "1", "CorporateAction", "A"));
  }

  @Test
  void ordersAreSummedIntoLevelsWhateverElseTheyCarry() {
    broker.snapshot(
        "55=ABC",
        "0|270=9|271=1|346=3|290=3",
        "0|270=10|271=2|37=A|290=1|9999=x|276=A|59=0|432=20270113|110=1|18=G|299=Q|354=3|355=a|b",
        "0|270=10|271=3|37=B|290=2|272=20270112|273=14:59:59",
        "1|270=11|271=4");
    Book book = seen.last(Book.class);
    assertThat(seen.levels(ABC)).isEqualTo("5@10 1@9 | 4@11");
    assertThat(new long[] {book.bids().orders(0), book.bids().orders(1), book.asks().orders(0)})
        .containsExactly(2, 3, -1);
    assertThat(Times.toInstant(book.timeNs())).hasToString("2027-01-12T14:59:59Z");
  }

  @Test
  void positionsSayWhichWayASideRuns() {
    broker.snapshot(
        "55=ABC",
        "0|270=7.2|271=1|290=2",
        "0|270=7.1|271=2|290=1",
        "1|270=7|271=3|290=1",
        "1|270=6.9|271=4|290=2");

    assertThat(seen.levels(ABC)).isEqualTo("2@7.1 1@7.2 | 3@7 4@6.9");
  }

  @Test
  void withoutPositionsASideGoesByPrice() {
    broker.snapshot("55=ABC", "1|270=103|271=1", "1|270=101|271=2", BID, "0|270=100|271=4");

    assertThat(seen.levels(ABC)).isEqualTo("4@100 5@10 | 2@101 1@103");
  }

  @ParameterizedTest
  @CsvSource({
    "273=20:59:00, 2027-01-11T20:59:00Z",
    "273=20:59:00|276=A, 2027-01-11T20:59:00Z",
    "272=20270112|273=20:59:00, 2027-01-12T15:00:00Z",
    "273=15:00:03, 2027-01-12T15:00:03Z"
  })
  void aTimeIsNeverAfterTheSendingTimeBeyondSkew(String time, String expected) {
    broker.snapshot("55=ABC", BID + "|" + time);

    assertThat(Times.toInstant(seen.last(Book.class).timeNs())).hasToString(expected);
  }

  @Test
  void newsHasItsFirstTimeAndComesOnce() {
    String news = "148=Halt|61=1|33=2|58=One|58=Two";
    broker.peer.send("35=B|42=20270112-14:10:00|" + news);
    broker.peer.send("35=B|97=Y|" + news);

    long timeNs = Times.of(FeedRig.START) - 50 * Times.MINUTE;
    assertThat(seen.all(News.class))
        .containsExactly(new News("XOFF", "Halt", "One\nTwo", News.Urgency.FLASH, timeNs));
  }

  @Test
  void anInactiveQuoteIsNoLevel() {
    broker.snapshot("55=ABC", BID + "|276=A", "0|270=11|271=1|276=C B", "1|270=12|271=1|276=B");

    assertThat(seen.levels(ABC)).isEqualTo("5@10 |");
  }

  @Test
  void aNameMayNotBeEndless() {
    broker.snapshot("55=" + "A".repeat(256), BID);

    assertThat(broker.rig.counter(Counter.BAD_MESSAGES)).isEqualTo(1);
    assertThat(seen.all(Instrument.class)).isEmpty();
  }

  @Test
  void fractionalSizesNeedTheirScale() {
    Broker scaled = Broker.loggedOn("size-scale = 3");
    scaled.snapshot("55=ABC", "0|270=10|271=0.125");
    assertThat(scaled.rig.seen.levels(ABC)).isEqualTo("125@10 |");
    assertThat(scaled.rig.seen.last(Instrument.class).sizeScale()).isEqualTo(3);
  }

  @Test
  void everyStatisticIsKeptAndLeavesTheBookAlone() {
    broker.snapshot("55=ABC", BID);
    broker.snapshot(
        "55=ABC|387=70",
        "2|270=1|271=7",
        "3|270=2",
        "4|270=3|286=0",
        "5|270=4|286=1",
        "6|270=5|286=2",
        "7|270=6",
        "8|270=7",
        "9|270=8",
        "Z|270=9");
    Statistics day = seen.last(Statistics.class);
    assertThat(
            new long[] {
              day.last(),
              day.get(Figure.OPEN),
              day.get(Figure.CLOSE),
              day.get(Figure.SETTLEMENT),
              day.get(Figure.HIGH),
              day.get(Figure.LOW),
              day.get(Figure.VWAP)
            })
        .isEqualTo(LongStream.of(1, 3, 4, 5, 6, 7, 8).map(n -> n * Prices.ONE).toArray());
    assertThat(day.volume()).isEqualTo(70);
    assertThat(day.details()).hasToString("{CloseFlag=1, IndexValue=2, OpenFlag=0, SettleFlag=2}");
    assertThat(broker.rig.counter(Counter.UNKNOWN_CODES)).isEqualTo(1);
    assertThat(seen.levels(ABC)).isEqualTo("5@10 |");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "35=W|55=ABC|268=1|269=0|270=1.0000000001|271=1",
        "35=W|55=ABC|268=1|269=0|270=99999999999999999999|271=1",
        "35=W|55=ABC|268=1|269=0|270=1|271=0.5",
        "35=W|55=ABC|268=1|269=0|271=1",
        "35=W|55=ABC|200=202702|205=30|268=0",
        "35=W|268=0",
        "35=X|268=1|279=2|269=0|55=ABC|270=10"
      })
  void aBadMessageEndsLivenessAndOneSnapshotIsAskedFor(String bad) {
    broker.snapshot("55=ABC", BID);
    broker.peer.send(bad);
    broker.peer.send(bad);
    assertThat(broker.rig.counter(Counter.BAD_MESSAGES)).isEqualTo(2);
    assertThat(seen.isLive(ABC)).isFalse();
    assertThat(seen.levels(ABC)).isEqualTo("5@10 |");
    assertThat(broker.peer.take()).filteredOn(m -> m.matches(".*263=0.*55=ABC")).hasSize(1);
    broker.snapshot("55=ABC", BID);
    assertThat(seen.isLive(ABC)).isTrue();
  }
}
