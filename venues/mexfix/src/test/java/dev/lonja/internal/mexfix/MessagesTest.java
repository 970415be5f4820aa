package dev.lonja.internal.mexfix;

import static dev.lonja.internal.mexfix.Gateway.ID;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;
import static org.assertj.core.api.Assertions.tuple;

import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.model.Amount;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Figure;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.News;
import dev.lonja.internal.model.Phase;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Rfq;
import dev.lonja.internal.model.Session;
import dev.lonja.internal.model.Side;
import dev.lonja.internal.model.Statistics;
import dev.lonja.internal.model.Status;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.testkit.Recording;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each message and field of the specifications, written out from their tables. */
class MessagesTest {
  private static final LocalDate DAY = LocalDate.of(2027, 1, 12);
  private static final String LIST = "35=y|320=1|322=1|560=0|325=N|393=9|893=N|146=1|";

  private final Gateway gateway = Gateway.loggedOn("mexfix-2010", "");
  private final Recording seen = gateway.rig.seen;

  private void send(String message) {
    gateway.peer.send(message);
  }

  @ParameterizedTest
  @CsvSource({"0, UNKNOWN", "1, HALTED", "2, TRADING", "3, CLOSED", "4, PRE_OPEN"})
  void theSessionStatusIsTheMarketsPhase(String status, Phase phase) {
    send("35=h|335=1|336=MexDer|338=1|325=Y|340=" + status);
    Session session = seen.last(Session.class);
    assertThat(session.phase()).isEqualTo(phase);
    assertThat(session.tradingDay()).isEqualTo(DAY);
    assertThat(session.details())
        .containsOnly(
            entry("TradingSessionID", "MexDer"),
            entry("TradSesMethod", "1"),
            entry("TradSesStatus", status));
  }

  @Test
  void everyFieldOfADefinitionIsKept() {
    send(
        LIST
            + "55=IP  55000C|48=21|22=8|454=1|455=1207|456=8|461=OCEICS|200=202703w3|541=20270319"
            + "|225=20260320|202=55000|231=10.0|107=Opciones del \u00cdndice|6138=0.5"
            + "|711=1|311=IPC  MR27|15=MXN");
    assertThat(seen.last(Instrument.class))
        .isEqualTo(
            Instrument.builder(InstrumentId.parse("XEMD:IP 55000C"))
                .kind(Instrument.Kind.OPTION)
                .right(Instrument.Right.CALL)
                .root("IP")
                .cfi("OCEICS")
                .maturity("2027-03-w3")
                .expiry(LocalDate.of(2027, 3, 19))
                .strike(Prices.parse("55000"))
                .multiplier(new Amount(10, 0))
                .description("Opciones del \u00cdndice")
                .tick(Prices.parse("0.5"))
                .underlying("IPC MR27")
                .currency("MXN")
                .detail("SecurityID", "21")
                .detail("SecurityAltID", "1207")
                .detail("IssueDate", "2026-03-20")
                .build());
  }

  @ParameterizedTest
  @CsvSource({
    "FFICSX, FUTURE,",
    "OPASPS, OPTION, PUT",
    "SRCCSP, SWAP,",
    "FMXXSX, STRATEGY,",
    "ESXXXX, OTHER,"
  })
  void theCfiCodeGivesTheKindEvenOfAStrategyWithoutLegs(
      String cfi, Instrument.Kind kind, Instrument.Right right) {
    send(LIST + "55=ABC|48=GROUP|461=" + cfi);
    assertThat(seen.last(Instrument.class))
        .extracting(Instrument::kind, Instrument::right, Instrument::root)
        .containsExactly(kind, right, "GROUP");
  }

  @Test
  void aStrategyHasItsLegsAndAListMayHoldSeveralContracts() {
    send("35=y|146=2|55=S1|555=2|600=IPC MR27|623=1|624=1|600=IPC JN27|623=2|624=2|55=F1|15=MXN");
    List<Instrument> instruments = seen.all(Instrument.class);
    assertThat(instruments).extracting(Instrument::currency).containsExactly(null, "MXN");
    assertThat(instruments.get(0).kind()).isEqualTo(Instrument.Kind.STRATEGY);
    assertThat(instruments.get(0).legs())
        .extracting(leg -> leg.instrument().toString(), Instrument.Leg::side, Instrument.Leg::ratio)
        .containsExactly(
            tuple(ID, Side.BUY, new Amount(1, 0)),
            tuple("XEMD:IPC JN27", Side.SELL, new Amount(2, 0)));
  }

  @ParameterizedTest
  @CsvSource({
    "2, 3, TRADING",
    "2, 2, HALTED",
    "2, 21, AUCTION",
    "2, 15, TRADING",
    "2, 99, UNKNOWN",
    "4, 21, PRE_OPEN",
    "4, 2, HALTED",
    "1, 3, HALTED",
    "3, 2, CLOSED",
    "0, 21, AUCTION"
  })
  void thePhaseCombinesMarketAndContractInEitherOrder(int market, int contract, Phase phase) {
    send("35=f|324=1|55=EARLY|325=N|326=" + contract);
    send("35=h|336=MexDer|340=" + market);
    assertThat(seen.last(Status.class).phase()).isEqualTo(phase);
    send("35=f|324=1|55=LATE|325=Y|326=" + contract);
    assertThat(seen.last(Status.class).phase()).isEqualTo(phase);
  }

  @Test
  void limitsStayUntilChangedAndEachSideFlashesUntilItIsNamedAgain() {
    send("35=f|55=IPC MR27|326=3|332=56000|333=54000.5");
    send("35=f|55=IPC MR27|326=15|58=1");
    send("35=f|55=IPC MR27|326=3");
    send("35=f|55=IPC MR27|326=15|58=2");
    send("35=f|55=IPC MR27|326=3|58=1");
    send("35=f|55=IPC MR27|326=3|332=57000|58=2");
    assertThat(seen.all(Status.class))
        .map(status -> status.details().get("Flashing"))
        .containsExactly(null, "BUY", "BUY", "BOTH", "SELL", null);
    assertThat(seen.last(Status.class))
        .extracting(Status::lowLimit, Status::highLimit)
        .containsExactly(Prices.parse("54000.5"), Prices.parse("57000"));
  }

  @Test
  void aBookOfAnUndefinedSymbolIsLiveAtOnceAfterTheFeedSaysSo() {
    send("35=W|55=IPC MR27|268=2|269=0|270=100|271=5|273=14:59:59.250|269=1|270=101|271=6");
    List<Event> last = seen.events.subList(seen.events.size() - 2, seen.events.size());
    assertThat(((FeedStatus) last.get(0)).state()).isEqualTo(FeedStatus.State.LIVE);
    assertThat(last.get(1).timeNs()).isEqualTo(Times.of(Instant.parse("2027-01-12T14:59:59.25Z")));
    assertThat(seen.everLive).containsExactly(ID + " 5@100 | 6@101");
  }

  @Test
  void levelsGoByPositionSoARateKeepsItsLowestBidFirst() {
    send("35=W|55=IPC MR27|268=2|269=0|270=7.3|271=2|290=2|269=0|270=7.25|271=1|290=1");
    assertThat(seen.levels(ID)).isEqualTo("1@7.25 2@7.3 |");
  }

  @ParameterizedTest
  @CsvSource({"268=2|269=0|271=0|269=1|271=0", "268=1|269=1|270=0|271=0|290=1"})
  void anEmptyBookHasNoLevelsHoweverItIsWritten(String entries) {
    send(Gateway.book("5@100", "6@101"));
    send("35=W|55=IPC MR27|" + entries);
    assertThat(seen.levels(ID)).isEqualTo("|");
  }

  @Test
  void anUnknownTagInsideTheFirstOfTenEntriesIsHarmless() {
    String book = Gateway.book("1@5 1@4 1@3 1@2 1@1", "1@6 1@7 1@8 1@9 1@10");
    send(book.replaceFirst("\\|271=", "|99999=x|271="));
    assertThat(seen.levels(ID)).isEqualTo("1@5 1@4 1@3 1@2 1@1 | 1@6 1@7 1@8 1@9 1@10");
  }

  @Test
  void everyStatisticIsKeptAndLeavesTheBookAlone() {
    send(
        "35=W|262=1|55=IPC MR27|268=7|269=2|270=103|271=4|273=14:00:00|274=2|269=4|270=101|286=1"
            + "|269=6|270=99|286=4|811=0.450|269=7|270=105|269=8|270=100|269=B|271=40"
            + "|269=C|271=900");
    assertThat(seen.all(Book.class)).isEmpty();
    assertThat(seen.last(Statistics.class))
        .isEqualTo(
            Statistics.builder(InstrumentId.parse(ID), DAY)
                .last(Prices.parse("103"))
                .set(Figure.LAST_SIZE, 4)
                .set(Figure.OPEN, Prices.parse("101"))
                .set(Figure.PREVIOUS_SETTLEMENT, Prices.parse("99"))
                .set(Figure.HIGH, Prices.parse("105"))
                .set(Figure.LOW, Prices.parse("100"))
                .volume(40)
                .set(Figure.OPEN_INTEREST, 900)
                .timeNs(gateway.rig.nowNs())
                .detail("TickDirection", "2")
                .detail("PriceDelta", "0.45")
                .build());
  }

  @Test
  void theAuctionPriceIsNotTheOpenAndTheFinalSettlementIsNotThePrevious() {
    send("35=W|55=IPC MR27|268=2|269=4|270=102|286=5|269=6|270=99|286=4");
    assertThat(seen.last(Statistics.class).get(Figure.OPEN)).isEqualTo(Prices.NONE);
    assertThat(seen.last(Statistics.class).get(Figure.SETTLEMENT)).isEqualTo(Prices.NONE);
    send("35=W|55=IPC MR27|268=2|269=4|270=101|286=1|269=6|286=1");
    assertThat(seen.last(Statistics.class))
        .extracting(
            day -> day.get(Figure.AUCTION_PRICE),
            day -> day.get(Figure.OPEN),
            day -> day.get(Figure.PREVIOUS_SETTLEMENT),
            day -> day.get(Figure.SETTLEMENT))
        .containsExactly(Prices.parse("102"), Prices.parse("101"), Prices.parse("99"), 0L);
  }

  @Test
  void theAuctionPriceGoesWhenTheAuctionEnds() {
    send("35=f|55=IPC MR27|326=21");
    send("35=W|55=IPC MR27|268=2|269=4|270=101|286=1|269=4|270=102|286=5");
    assertThat(seen.last(Statistics.class).get(Figure.AUCTION_PRICE))
        .isEqualTo(Prices.parse("102"));
    send("35=f|55=IPC MR27|326=3");
    assertThat(seen.last(Statistics.class))
        .extracting(day -> day.get(Figure.AUCTION_PRICE), day -> day.get(Figure.OPEN))
        .containsExactly(Prices.NONE, Prices.parse("101"));
  }

  @Test
  void aSettlementPriceWithNoFlagIsYesterdaysUntilItChangesAndUnknownAfterTheClose() {
    send("35=W|55=IPC MR27|268=1|269=6|270=99");
    send("35=W|55=IPC MR27|268=1|269=6|270=103");
    assertThat(seen.last(Statistics.class))
        .extracting(day -> day.get(Figure.PREVIOUS_SETTLEMENT), day -> day.get(Figure.SETTLEMENT))
        .containsExactly(Prices.parse("99"), Prices.parse("103"));
    send("35=h|336=MexDer|340=3");
    send("35=W|55=LATE|268=1|269=6|270=103");
    assertThat(seen.last(Statistics.class))
        .extracting(
            day -> day.get(Figure.PREVIOUS_SETTLEMENT),
            day -> day.get(Figure.SETTLEMENT),
            Statistics::details)
        .containsExactly(Prices.NONE, Prices.NONE, Map.of("SettlementPrice", "103"));
  }

  @Test
  void aFlashAfterALossEndsAHaltWhoseEndWasMissed() {
    send("35=f|55=IPC MR27|326=2");
    send("35=4|123=Y|36=" + (gateway.peer.nextSequence + 1));
    send("35=f|55=IPC MR27|326=15|58=1");
    assertThat(seen.last(Status.class).phase()).isEqualTo(Phase.TRADING);
  }

  @ParameterizedTest
  @CsvSource({"'', NORMAL", "61=0|, NORMAL", "61=1|, FLASH", "61=2|, BACKGROUND"})
  void newsHasItsHeadlineTextAndUrgency(String field, News.Urgency urgency) {
    send("35=B|" + field + "148=Aviso|33=1|58=Subasta a las 10:00");
    assertThat(seen.all(News.class))
        .containsExactly(
            new News("XEMD", "Aviso", "Subasta a las 10:00", urgency, gateway.rig.nowNs()));
  }

  @Test
  void indicationsOfInterestAreOneRequestUntilZeroOrTheClose() {
    for (String interest :
        List.of("23=a|27=100", "23=b|27=150", "23=x|27=150", "23=c|27=0", "23=d|27=20")) {
      send("35=6|28=R|55=IPC MR27|54=7|" + interest);
    }
    send("35=h|336=MexDer|340=3");
    assertThat(seen.all(Rfq.class))
        .extracting(Rfq::id, Rfq::action, Rfq::size, Rfq::side)
        .containsExactly(
            tuple("a", Rfq.Action.NEW, 100L, null),
            tuple("a", Rfq.Action.REPLACE, 150L, null),
            tuple("a", Rfq.Action.CANCEL, 0L, null),
            tuple("d", Rfq.Action.NEW, 20L, null),
            tuple("d", Rfq.Action.CANCEL, 0L, null));
  }

  @Test
  void unknownTypesAndCodesAreCountedAndPassedOver() {
    send(Gateway.book("5@100", ""));
    send("35=8|37=1|55=IPC MR27");
    send("35=W|55=IPC MR27|268=1|269=9|270=100");
    assertThat(gateway.rig.counter(Counter.UNKNOWN_MESSAGES)).isEqualTo(1);
    assertThat(gateway.rig.counter(Counter.UNKNOWN_CODES)).isEqualTo(1);
    assertThat(seen.everLive).containsExactly(ID + " 5@100 |");
  }

  @Test
  void zerosBeforeTheFirstTradeAreNoPrices() {
    send(
        "35=W|55=IPC MR27|268=5|269=2|270=0|271=0|269=4|270=0|269=7|270=0|269=8|270=0|269=B|271=0");
    assertThat(seen.last(Statistics.class))
        .extracting(
            Statistics::last,
            day -> day.get(Figure.OPEN),
            day -> day.get(Figure.HIGH),
            day -> day.get(Figure.LOW))
        .containsOnly(Prices.NONE);
    send("35=W|55=IPC MR27|268=3|269=2|270=0|271=1|269=7|270=0|269=B|271=1");
    assertThat(seen.last(Statistics.class).get(Figure.HIGH)).isZero();
  }

  @Test
  void anInterestAndAFlashDoNotOutliveALossThatMayHaveEndedThem() {
    send("35=6|23=a|28=R|55=IPC MR27|54=7|27=50");
    send("35=f|55=IPC MR27|326=15|58=1");
    send("35=4|123=Y|36=" + (gateway.peer.nextSequence + 1));
    send("35=f|55=IPC MR27|326=3");
    assertThat(seen.last(Status.class).details()).doesNotContainKey("Flashing");
    send("35=6|23=b|28=R|55=IPC MR27|54=7|27=50");
    gateway.peer.link().drop();
    assertThat(seen.all(Rfq.class)).map(Rfq::size).containsExactly(50L, 0L, 50L, 0L);
  }

  /** An unknown tag sends its entry down the general path. */
  @Test
  void theShortCutThroughLevelsAgreesWithTheGeneralPath() {
    Random random = new Random(1);
    String alphabet = "0123456789.|=-:";
    Set<Boolean> outcomes = new HashSet<>();
    for (int i = 0; i < 3000; i++) {
      StringBuilder fields = new StringBuilder("270=1234.25|271=150|273=14:59:59.5|346=2|290=1");
      for (int edits = 1 + random.nextInt(2); edits > 0; edits--) {
        int at = random.nextInt(fields.length());
        String put = alphabet.charAt(random.nextInt(alphabet.length())) + "";
        fields.replace(at, at + random.nextInt(3), random.nextBoolean() ? put : "");
      }
      List<Book> books = decoded("269=0|" + fields);
      assertThat(books).as("%s", fields).isEqualTo(decoded("269=0|9999=x|" + fields));
      outcomes.add(books.isEmpty());
    }
    assertThat(outcomes).hasSize(2);
  }

  private List<Book> decoded(String entry) {
    Recording sink = new Recording();
    new LogDecoder("XEMD", ZoneOffset.UTC, sink)
        .decode(gateway.peer.encode("35=W|55=A|268=1|" + entry), 0);
    return sink.all(Book.class);
  }
}
