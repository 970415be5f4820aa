package dev.lonja.internal.fix42;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.connector.FeedCommand;
import dev.lonja.internal.model.Amount;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Statistics;
import dev.lonja.internal.model.Status;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.testkit.FeedRig;
import dev.lonja.internal.testkit.Recording;
import java.time.Duration;
import java.time.LocalDate;
import java.util.List;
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
        .containsExactly(
            "35=V|262=md1|263=1|264=5|265=0|267=2|269=0|269=1|146=1|55=ABC",
            "35=V|262=md2|263=1|264=5|265=0|267=2|269=0|269=1|146=1|55=XYZ");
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
  void contractsOfOneSymbolAreNeverMerged() {
    broker.snapshot("55=ABC|167=FUT|200=202703", BID);
    broker.snapshot("55=ABC|167=FUT|200=202706", BID);
    broker.snapshot("55=ABC|167=OPT|200=202703|201=0|202=50", BID);
    broker.snapshot("55=ABC|167=OPT|200=202703|201=0|202=50.0|207=N", BID);
    broker.snapshot("55=ABC|167=OPT|200=202703|201=0|202=50|207=P", BID);
    assertThat(seen.all(Book.class))
        .extracting(book -> book.instrument().symbol())
        .containsExactly(
            "ABC 202703", "ABC 202706", "ABC 202703 P 50", "ABC 202703 P 50", "ABC 202703 P 50#2");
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
  void statisticsLeaveTheBookAloneUnlessTheVenueSendsBothTogether() {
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
              day.open(),
              day.close(),
              day.settlement(),
              day.high(),
              day.low(),
              day.vwap()
            })
        .isEqualTo(LongStream.of(1, 3, 4, 5, 6, 7, 8).map(n -> n * Prices.ONE).toArray());
    assertThat(day.volume()).isEqualTo(70);
    assertThat(day.details()).hasToString("{CloseFlag=1, IndexValue=2, OpenFlag=0, SettleFlag=2}");
    assertThat(broker.rig.counter(Counter.UNKNOWN_CODES)).isEqualTo(1);
    assertThat(seen.levels(ABC)).isEqualTo("5@10 |");

    broker.snapshot("55=ABC", BID, "7|270=6");
    broker.snapshot("55=ABC", "7|270=6");
    assertThat(seen.levels(ABC)).isEqualTo("|");
  }

  @Test
  void tradesFollowTheVolumeAndWhatTheyDoNotExplainIsAGap() {
    broker.snapshot("55=ABC|387=10", "2|270=1|271=4");
    broker.snapshot("55=ABC|387=10", "2|270=1|271=4");
    broker.snapshot("55=ABC|387=15", "2|270=1|271=4", "2|270=2|271=2", "2|270=3|271=3");
    broker.snapshot("55=ABC|387=25", "2|270=4|271=1");
    broker.peer.link().drop();
    broker.logOn();
    broker.snapshot("55=ABC|387=30", "2|270=5|271=5");
    assertThat(seen.all(Trade.class))
        .extracting(Trade::size, Trade::sessionVolume)
        .containsExactly(tuple(2L, 12L), tuple(3L, 15L), tuple(1L, 25L));
    assertThat(seen.all(Gap.class)).extracting(Gap::missedVolume).containsExactly(9L, 5L);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "2|270=1|271=4|273=15:00:02",
        "2|270=2|271=4|273=15:00:01",
        "2|270=2|271=4|273=15:00:00",
        "2|270=2|271=4"
      })
  void aVolumeThatRecursHasANewIdWhichAConnectorThatStartedSinceGivesToo(String next) {
    broker.snapshot("55=ABC|387=10", BID);
    broker.snapshot("55=ABC|387=14", "2|270=1|271=4|273=15:00:00");
    Broker restarted = Broker.loggedOn("");
    for (Broker each : List.of(broker, restarted)) {
      each.snapshot("55=ABC|387=10", "2|270=1|271=1|273=14:00:00");
      each.snapshot("55=ABC|387=14", next);
    }

    assertThat(seen.all(Trade.class))
        .extracting(Trade::id)
        .hasSize(2)
        .doesNotHaveDuplicates()
        .endsWith(restarted.rig.seen.last(Trade.class).id());
    assertThat(seen.last(Gap.class).reason().text()).contains("fell");
  }

  @Test
  void aTradeThatIsLikeACancelledOneInEverythingHasAnIdOfItsOwn() {
    for (int i = 0; i < 2; i++) {
      broker.snapshot("55=ABC|387=10", "2|270=1|271=1");
      broker.snapshot("55=ABC|387=14", "2|270=1|271=4");
    }
    assertThat(seen.all(Trade.class)).extracting(Trade::id).hasSize(2).doesNotHaveDuplicates();
  }

  @ParameterizedTest
  @CsvSource({"4, 1", "0, 0"})
  void anInstrumentFirstHeardOfAfterABreakHasAGapIfItHasTraded(int volume, int gaps) {
    broker.snapshot("55=ABC", BID);
    broker.peer.link().drop();
    broker.logOn();
    broker.snapshot("55=XYZ|387=" + volume, BID);
    assertThat(seen.all(Gap.class))
        .hasSize(gaps)
        .allMatch(gap -> gap.fromNs() == Times.of(FeedRig.START));
  }

  @Test
  void aTradeWithoutADateIsNotNewAgainTwelveHoursLater() {
    Broker slow = Broker.loggedOn("heartbeat = 1h");
    String trade = "2|270=1|271=4|273=15:00:01";
    slow.snapshot("55=ABC", BID);
    slow.rig.advance(Duration.ofSeconds(1));
    slow.snapshot("55=ABC", trade);
    for (int hour = 0; hour < 13; hour++) {
      slow.rig.advance(Duration.ofHours(1));
      slow.snapshot("55=ABC", trade);
    }
    assertThat(slow.rig.seen.isLive(ABC)).isTrue();
    assertThat(slow.rig.seen.all(Trade.class)).hasSize(1);
  }

  @Test
  void yesterdaysLastTradeIsHistoryEvenIfItsTimeOfDayIsStillToCome() {
    broker.snapshot("55=ABC", BID);
    broker.snapshot("55=ABC", "2|270=1|271=4|273=21:00:00");
    assertThat(seen.all(Trade.class)).isEmpty();
    assertThat(seen.last(Statistics.class).last()).isEqualTo(Prices.ONE);
  }

  @ParameterizedTest
  @CsvSource({
    // The fields and the last entry before and after a break of so many days, and the gaps.
    "'',      0|270=9|271=1, 0, '',      2|270=1|271=4, 1",
    "'',      0|270=9|271=1, 0, |387=4,  7|270=1,       1",
    "'',      0|270=9|271=1, 0, |387=0,  0|270=9|271=1, 0",
    "|387=10, 2|270=1|271=4, 0, |387=10, 2|270=1|271=4, 0",
    "|387=10, 2|270=1|271=4, 1, |387=10, 2|270=1|271=4, 0",
    "|387=10, 2|270=1|271=4, 1, |387=0,  0|270=9|271=1, 0",
    "|387=10, 2|270=1|271=4, 1, |387=3,  2|270=2|271=3, 1",
    "|387=10, 2|270=1|271=4, 1, |387=10, 2|270=2|271=3, 1",
    "'', 2|270=1|271=4|273=14:00:00, 1, '', 2|270=1|271=4|273=14:00:00, 0",
    "'', 2|270=1|271=4|273=14:00:00, 1, '', 2|270=1|271=4|273=14:30:00, 1"
  })
  void tradingDuringABreakIsAGapEvenIfItWasTheFirstOfTheDay(
      String fields, String entry, int days, String laterFields, String laterEntry, int gaps) {
    broker.snapshot("55=ABC" + fields, entry);
    broker.rig.command(FeedCommand.of(FeedCommand.Action.STOP));
    broker.rig.advance(Duration.ofDays(days).plusSeconds(2));
    broker.rig.command(FeedCommand.of(FeedCommand.Action.START));
    broker.logOn();
    broker.snapshot("55=ABC" + laterFields, laterEntry);
    assertThat(seen.all(Trade.class)).isEmpty();
    assertThat(seen.all(Gap.class))
        .hasSize(gaps)
        .allMatch(gap -> gap.fromNs() == Times.of(FeedRig.START));
  }

  @Test
  void withoutAVolumeATradeIsNewIfItDiffersAndKeepsAllItsFields() {
    broker.snapshot("55=ABC", BID);
    broker.snapshot("55=ABC", "2|270=1|271=4|273=14:00:00");
    broker.rig.advance(Duration.ofSeconds(1));
    String trade =
        "2|270=1|271=4|273=15:00:01|274=0|275=N|336=1|276=A|277=B C|282=MM|283=L|284=D|59=0"
            + "|432=20270113|126=20270113-10:00:00|110=1|18=G|287=2|37=O|299=Q|288=B1|289=S1|58=hi"
            + "|354=1|355=e";
    broker.snapshot("55=ABC", trade);
    broker.snapshot("55=ABC", trade);
    assertThat(seen.all(Trade.class)).hasSize(1);
    assertThat(seen.last(Trade.class).details())
        .hasSize(20)
        .containsEntry("TradeCondition", "B C")
        .containsEntry("MDEntryBuyer", "B1")
        .containsEntry("EncodedText", "e");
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

  @Test
  void aGapFillOverMarketDataVoidsBooksUntilTheyAreSentAgain() {
    broker.snapshot("55=ABC", BID);
    long lost = broker.peer.nextSequence++;
    broker.peer.send("35=0");
    broker.peer.resend(lost, "35=4|123=Y|36=" + (lost + 1));
    assertThat(seen.isLive(ABC)).isFalse();
    assertThat(broker.peer.take()).filteredOn(m -> m.contains("263=0")).hasSize(2);
  }

  @Test
  void aRefusedSubscriptionIsShownAndTheOthersGoOn() {
    broker.snapshot("55=ABC", BID);
    broker.snapshot("55=XYZ", BID);
    broker.peer.send("35=Y|262=md2|281=3|58=no entitlement");
    assertThat(seen.status().state()).isEqualTo(FeedStatus.State.LIVE);
    assertThat(seen.status().reason().text()).contains("XYZ", "no entitlement");
    assertThat(seen.isLive(ABC)).isTrue();
    assertThat(seen.isLive("XOFF:XYZ")).isFalse();
  }

  @Test
  void aSnapshotThatNoSubscriptionStandsBehindIsNotLive() {
    broker.peer.send("35=W|268=0");
    assertThat(broker.peer.take()).anyMatch(m -> m.matches(".*262=md4.263=0.*55=XYZ"));
    broker.peer.send("35=Y|262=md2|281=4");
    broker.snapshot("262=md3|55=ABC", BID);
    broker.snapshot("262=md4|55=XYZ", BID);
    assertThat(seen.isLive(ABC)).isTrue();
    assertThat(seen.isLive("XOFF:XYZ")).isFalse();
  }
}
