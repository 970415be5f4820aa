package dev.lonja.internal.intra;

import static dev.lonja.internal.intra.Bytes.asks;
import static dev.lonja.internal.intra.Bytes.bids;
import static dev.lonja.internal.intra.Bytes.cancel;
import static dev.lonja.internal.intra.Bytes.future;
import static dev.lonja.internal.intra.Bytes.hex;
import static dev.lonja.internal.intra.Bytes.openInterest;
import static dev.lonja.internal.intra.Bytes.status;
import static dev.lonja.internal.intra.Bytes.strategy;
import static dev.lonja.internal.intra.Bytes.systemEvent;
import static dev.lonja.internal.intra.Bytes.trade;
import static dev.lonja.internal.intra.Exchange.IPC;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.connector.EarlierRun;
import dev.lonja.internal.model.Amount;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Figure;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Phase;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Session;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Statistics;
import dev.lonja.internal.model.Status;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeCancel;
import dev.lonja.internal.testkit.FeedRig;
import dev.lonja.internal.testkit.Recording;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each message of the price groups. Those in hexadecimal have a space between fields. */
class MessagesTest {
  private static final long NOW_NS = Times.of(FeedRig.START);

  private final Exchange exchange = Exchange.started("");
  private final Recording seen = exchange.seen;

  @Test
  void aDepthPacketReplacesOneSideAndTheOtherIsKnownToBeEmpty() {
    exchange
        .rig
        .link(Exchange.A)
        .deliver(
            hex(
                "0036 01 13 01 00000001 00000000000003e8"
                    + "0023 31 00000007 00 02 00000002540be400 0003 00000005 000000024e160300 0001 00000002"));
    assertThat(exchange.book()).isEqualTo("5@100 2@99 |");
    assertThat(seen.last(Book.class).bids().orders(0)).isEqualTo(3);
    assertThat(seen.last(Book.class).timeNs()).isEqualTo(Times.SECOND);
  }

  @Test
  void theSidesOfOnePacketLeaveAsOneBook() {
    exchange.send(bids(7, "5@100"), asks(7, "5@101"));
    exchange.send(bids(7, "5@120"), trade(7, 1, 5, "101"), asks(7, "5@121"));

    assertThat(seen.all(Book.class)).hasSize(2);
    assertThat(seen.everLive).containsExactly(IPC + " 5@100 | 5@101", IPC + " 5@120 | 5@121");
  }

  @Test
  void anEquitiesOrderEndsItsBooksLivenessAndAnEquitiesTradeIsAGap() {
    exchange.send(bids(7, "5@100"), hex("41 00000007 00"), hex("50 00000007 00"));

    assertThat(exchange.book()).isEqualTo("not live");
    assertThat(seen.last(Gap.class).instrument()).hasToString(IPC);
  }

  @Test
  void aTradeThatWasPricedOffTheBookSetsNoLastPrice() {
    "lmnxyzEH".chars().forEach(code -> exchange.send(trade(7, code, 1, "1", (char) code, 0, ' ')));
    exchange.send(trade(7, 1, 1, "1", 'n', 0, 'P'));

    assertThat(seen.all(Trade.class))
        .hasSize(9)
        .allMatch(t -> t.countsForVolume() && !t.setsLast());
  }

  @Test
  void aRateKeepsTheOrderSentAndTwentyLevelsFit() {
    String twenty =
        IntStream.rangeClosed(1, 20).mapToObj(i -> "1@" + i).collect(Collectors.joining(" "));
    exchange.send(bids(7, twenty), asks(7, "1@0.5"));
    assertThat(exchange.book()).isEqualTo(twenty + " | 1@0.5");
    exchange.send(bids(7, twenty + " 1@21"));
    assertThat(exchange.book()).isEqualTo("not live");
  }

  @Test
  void paddingAndLevelsWithoutVolumeAreNoLevels() {
    exchange.send(Arrays.copyOf(bids(7, "5@100 0@0"), 7 + 14 * 10));
    assertThat(exchange.book()).isEqualTo("5@100 |");
  }

  @Test
  void aBestOfferIsASideOfOneLevel() {
    exchange.send(
        hex("4f 00000007 00000005 00000002540be400 43 43"),
        hex("4f 00000007 00000002 000000025a01c500 56 43"));
    assertThat(exchange.book()).isEqualTo("5@100 | 2@101");
    assertThat(seen.last(Book.class).bids().orders(0)).isEqualTo(Sizes.NONE);
    exchange.send(hex("4f 00000007 00000000 0000000000000000 43 43"));
    assertThat(exchange.book()).isEqualTo("| 2@101");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "31 00000007 02 00",
        "31 00000007 00 ff",
        "31 00000007 00 00 00000002540be400 0001 00000005",
        "31 00000007 00 01 7fffffffffffffff 0001 00000005",
        "31 00000007 00 01 00000002540be400 0001 ffffffff",
        "31 00000007 00 01 00000002540be400 ffff 00000005",
        "31 00000007 00",
        "31 0000",
        "4f 00000007 00000005 00000002540be400 58 43",
        "4f 00000007 00000005 8000000000000000 43 43"
      })
  void anImpossibleBookIsRefusedAndItsSidesAreAwaited(String message) {
    exchange.send(bids(7, "5@99"), hex(message));
    assertThat(exchange.rig.counter(Counter.BAD_MESSAGES)).isEqualTo(1);
    assertThat(exchange.book()).isEqualTo("not live");
    exchange.send(bids(7, "5@98"), asks(7, ""));
    assertThat(exchange.book()).isEqualTo("5@98 |");
  }

  @Test
  void aTradeHasEveryFieldOfItsMessage() {
    exchange.send(
        hex(
            "51 00000007 00000000000007d0 00000004 000000025a01c500 4f 0000002a 43 0000000968071400 00000000 20"));
    Trade trade = seen.last(Trade.class);
    assertThat(trade.id()).isEqualTo(IPC + "/2027-01-12/42t2000");
    assertThat(trade.venueId()).isEqualTo("42");
    assertThat(trade.price()).isEqualTo(Prices.parse("101"));
    assertThat(List.of(trade.size(), trade.sessionVolume())).containsExactly(4L, 4L);
    assertThat(trade.amount()).isEqualTo(new Amount(404, 0));
    assertThat(trade.timeNs()).isEqualTo(2 * Times.SECOND);
    assertThat(trade.reportedNs()).isEqualTo(NOW_NS);
    assertThat(trade.parent()).isNull();
    assertThat(trade.details())
        .containsOnlyKeys("concertation_type", "operation_type", Trade.CLOCK_OFFSET)
        .containsAllEntriesOf(Map.of("concertation_type", "O", "operation_type", "C"));
    assertThat(seen.last(Statistics.class).volume()).isEqualTo(4);
  }

  @ParameterizedTest
  @CsvSource({
    "OCABhe#+, BOOK",
    "i, AUCTION",
    "EXvwrstu, BLOCK",
    "Wdoqpmfcgnl, STRATEGY",
    "GRTSFVUYaZjbNQJLKk, LEG",
    "HDMP%xyzI&(), UNKNOWN"
  })
  void everyConcertationTypeIsKnown(String codes, Trade.Kind kind) {
    codes.chars().forEach(code -> exchange.send(trade(7, code, 1, "100", (char) code, 0, ' ')));
    assertThat(seen.all(Trade.class)).hasSize(codes.length()).allMatch(t -> t.kind() == kind);
    assertThat(exchange.rig.counter(Counter.UNKNOWN_CODES)).isZero();
  }

  @ParameterizedTest
  @ValueSource(chars = {'L', 'C', 'X'})
  void aStrategyCountsOnceAndItsLegsDoNot(char leg) {
    exchange.list(strategy(9, "IPC", "M7J7", 'R', 7, 8));
    exchange.send(
        trade(9, 1, 3, "-12.25", 'g', 0, 'P'),
        trade(7, 1, 3, "100", 'O', 1, leg),
        cancel(7, 1),
        trade(7, 2, 2, "100"));
    assertThat(seen.all(Trade.class))
        .extracting(
            Trade::kind,
            Trade::countsForVolume,
            Trade::setsLast,
            Trade::sessionVolume,
            Trade::parent)
        .containsExactly(
            tuple(Trade.Kind.STRATEGY, true, true, 3L, null),
            tuple(Trade.Kind.LEG, false, false, 0L, "1"),
            tuple(Trade.Kind.BOOK, true, true, 2L, null));
  }

  @Test
  void aCancellationCarriesItsTradeOnceAndLowersTheVolume() {
    exchange.send(
        trade(7, 42, 4, "101"), trade(7, 43, 1, "102"), hex("48 00000007 0000002a"), cancel(7, 42));
    assertThat(seen.all(TradeCancel.class))
        .extracting(TradeCancel::id, TradeCancel::price, TradeCancel::size)
        .containsExactly(tuple(IPC + "/2027-01-12/42t54000000", Prices.parse("101"), 4L));
    assertThat(seen.last(Statistics.class).volume()).isEqualTo(1);
  }

  @Test
  void aNumberThatIsUsedAgainHasANewIdWhichAConnectorThatStartedSinceGivesToo() {
    byte[] later = trade(7, 42, 4, "101");
    later[12]++;
    exchange.send(trade(7, 42, 4, "101"), later, cancel(7, 42));
    Exchange restarted = Exchange.started("");
    restarted.send(later);

    String id = restarted.seen.last(Trade.class).id();
    assertThat(seen.all(Trade.class)).extracting(Trade::id).doesNotHaveDuplicates().endsWith(id);
    assertThat(seen.last(TradeCancel.class).id()).isEqualTo(id);
  }

  @Test
  void aCancellationFindsATradeThatOnlyAnEarlierRunSaw() {
    String id = IPC + "/2027-01-12/42t50000000";
    Set<String> published = Set.of(IPC + "/2027-01-12/42t9", id, IPC + "/2027-01-12/421t51000000");
    exchange.rig.restart(new EarlierRun(NOW_NS, 0, published));
    exchange.list(future(7, "IPC", "MR27"));
    exchange.send(cancel(7, 42));
    assertThat(seen.last(TradeCancel.class).id()).isEqualTo(id);
  }

  @Test
  void cancellingATradeThatWasNotSeenMakesTheVolumeUnknown() {
    exchange.send(trade(7, 2, 4, "101"), cancel(7, 1));
    assertThat(seen.last(TradeCancel.class).size()).isEqualTo(Sizes.NONE);
    assertThat(seen.last(Statistics.class).volume()).isEqualTo(Sizes.NONE);
  }

  @Test
  void aRefusedTradeIsAGap() {
    exchange.send(trade(7, 1, -4, "101"), trade(7, 2, 1, "101"));
    assertThat(seen.last(Gap.class).instrument()).hasToString(IPC);
    assertThat(seen.all(Trade.class)).extracting(Trade::sessionVolume).containsExactly(Sizes.NONE);
  }

  @Test
  void theVenuesLastPriceHoldsEvenIfItIsThatOfABlockTrade() {
    exchange.send(trade(7, 1, 500, "3", 'E', 0, ' '));
    assertThat(seen.last(Trade.class).setsLast()).isFalse();
    assertThat(seen.last(Statistics.class).last()).isEqualTo(Prices.NONE);
    exchange.send(hex("52 00000007" + " 0000000011e1a300".repeat(5)));
    assertThat(seen.last(Statistics.class).last()).isEqualTo(Prices.parse("3"));
  }

  @Test
  void statisticsSettlementAndOpenInterestAddUp() {
    exchange.send(
        hex(
            "52 00000007 0000000005f5e100 000000000bebc200 0000000017d78400 0000000000000000 0000000011e1a300"),
        hex("4d 00000007 000000001dcd6500 00000000017d7840"),
        hex("49 00000007 00011170"));
    Statistics day = seen.last(Statistics.class);
    assertThat(
            List.of(
                day.get(Figure.PREVIOUS_SETTLEMENT),
                day.get(Figure.OPEN),
                day.get(Figure.HIGH),
                day.last(),
                day.get(Figure.SETTLEMENT)))
        .map(Prices::format)
        .containsExactly("1", "2", "4", "3", "5");
    assertThat(day.get(Figure.LOW)).isEqualTo(Prices.NONE);
    assertThat(day.get(Figure.OPEN_INTEREST)).isEqualTo(7);
    assertThat(day.details()).isEqualTo(Map.of("volatility", "0.25", "open_interest_raw", "70000"));
  }

  @Test
  void openInterestIsNeverRoundedAndItsScaleIsASetting() {
    Exchange typed = Exchange.started("open-interest-decimals = 4");
    typed.send(hex("49 00000007 00000065"));
    assertThat(typed.seen.last(Statistics.class).get(Figure.OPEN_INTEREST)).isEqualTo(Sizes.NONE);
    assertThat(typed.warnings()).contains("open-interest-decimals = 0");

    Exchange plain = Exchange.started("open-interest-decimals = 0");
    plain.send(openInterest(7, 70_000));
    assertThat(plain.seen.last(Statistics.class).get(Figure.OPEN_INTEREST)).isEqualTo(70_000);
  }

  @Test
  void localTimestampsAreASetting() {
    Exchange local = Exchange.started("timestamps = local");
    local.send(trade(7, 1, 1, "100"));
    assertThat(local.seen.last(Trade.class).timeNs())
        .isEqualTo(NOW_NS + Duration.ofHours(6).toNanos());
  }

  @ParameterizedTest
  @CsvSource({"N, TRADING", "PC, PRE_OPEN", "AEGTKLMUIBXYR, AUCTION", "OVW, HALTED", "n, UNKNOWN"})
  void everyStatusHasItsPhase(String codes, Phase phase) {
    for (int i = 0; i < codes.length(); i++) {
      char code = codes.charAt(i);
      exchange.send(hex("34 00000007 %02x".formatted((int) code)));
      assertThat(seen.last(Status.class).phase()).isEqualTo(phase);
      assertThat(seen.last(Status.class).details()).containsEntry("instrument_status", "" + code);
    }
  }

  @ParameterizedTest
  @CsvSource({"AB, PRE_OPEN", "CT, AUCTION", "DOUNEJRSVW, TRADING", "FGHKPQ, CLOSED", "M, HALTED"})
  void everySystemEventIsASession(String codes, Phase phase) {
    for (int i = 0; i < codes.length(); i++) {
      char code = codes.charAt(i);
      exchange.send(systemEvent('O', ' '), systemEvent(code, ' '));
      assertThat(seen.last(Session.class).phase()).isEqualTo(phase);
      assertThat(seen.last(Session.class).details()).containsEntry("event_code", "" + code);
    }
    assertThat(exchange.rig.counter(Counter.UNKNOWN_CODES)).isZero();
  }

  @Test
  void aRecessAndTheCloseOverruleAnInstrumentsStatus() {
    exchange.send(status(7, 'N'), hex("53 00000000 4d 20 00000000000003e8 00000000000007d0"));
    assertThat(seen.last(Session.class).details())
        .containsEntry("sending_time", "1970-01-01T00:00:01Z")
        .containsEntry("ending_time", "1970-01-01T00:00:02Z");
    exchange.send(
        systemEvent('N', ' '), systemEvent('M', 'L'), systemEvent('P', ' '), systemEvent('Q', ' '));
    assertThat(seen.all(Status.class))
        .extracting(Status::phase)
        .containsExactly(Phase.TRADING, Phase.HALTED, Phase.TRADING, Phase.CLOSED);
    assertThat(seen.all(Session.class))
        .extracting(Session::segment)
        .containsExactly("", "", "L", "V", "M", "X", "");
  }

  @Test
  void unknownTypesAndCodesAreCountedAndPassedOver() {
    exchange.send(
        hex("5a 0102"),
        trade(7, 1, 1, "100", '~', 0, '~'),
        systemEvent('z', '~'),
        bids(7, "5@100"));
    assertThat(exchange.book()).isEqualTo("5@100 |");
    assertThat(seen.last(Trade.class).details()).containsEntry("concertation_type", "~");
    assertThat(exchange.rig.counter(Counter.UNKNOWN_MESSAGES)).isEqualTo(1);
    assertThat(exchange.rig.counter(Counter.UNKNOWN_CODES)).isEqualTo(4);
  }

  @Test
  void midnightStartsANewDayWithNoVolume() {
    exchange.send(trade(7, 1, 4, "100"), status(7, 'N'), systemEvent('K', ' '));
    exchange.rig.advance(Duration.ofHours(23));
    assertThat(seen.last(Session.class).tradingDay()).isEqualTo("2027-01-13");
    exchange.list(Bytes.future(7, "IPC", "MR27"));
    exchange.session++;
    exchange.next = 1;
    exchange.send(status(7, 'P'), trade(7, 1, 2, "100"));
    assertThat(seen.last(Status.class).phase()).isEqualTo(Phase.PRE_OPEN);
    assertThat(seen.last(Trade.class).id()).isEqualTo(IPC + "/2027-01-13/1t54000000");
    assertThat(seen.last(Trade.class).sessionVolume()).isEqualTo(2);
    assertThat(seen.all(Gap.class)).isEmpty();
  }
}
