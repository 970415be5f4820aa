package dev.lonja.internal.intra;

import static dev.lonja.internal.intra.Bytes.asks;
import static dev.lonja.internal.intra.Bytes.bids;
import static dev.lonja.internal.intra.Bytes.cancel;
import static dev.lonja.internal.intra.Bytes.contract;
import static dev.lonja.internal.intra.Bytes.future;
import static dev.lonja.internal.intra.Bytes.hex;
import static dev.lonja.internal.intra.Bytes.packet;
import static dev.lonja.internal.intra.Bytes.status;
import static dev.lonja.internal.intra.Bytes.strategy;
import static dev.lonja.internal.intra.Bytes.systemEvent;
import static dev.lonja.internal.intra.Bytes.trade;
import static dev.lonja.internal.intra.Exchange.IPC;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.connector.FeedCommand;
import dev.lonja.internal.model.Amount;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.EventType;
import dev.lonja.internal.model.Figure;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Phase;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Statistics;
import dev.lonja.internal.model.Status;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeCancel;
import dev.lonja.internal.testkit.Recording;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CatalogTest {
  private final Exchange exchange = Exchange.live("");
  private final Recording seen = exchange.seen;

  @Test
  void aFutureHasAllThatTheCatalogSays() {
    Instrument future = seen.last(Instrument.class);
    assertThat(future)
        .isEqualTo(
            Instrument.builder(InstrumentId.parse(IPC))
                .kind(Instrument.Kind.FUTURE)
                .root("IPC")
                .cfi("FFICSX")
                .maturity("2027-03")
                .expiry(LocalDate.parse("2027-03-19"))
                .lastTradingDay(LocalDate.parse("2027-03-18"))
                .tick(Prices.parse("5"))
                .multiplier(new Amount(10, 0))
                .detail("instrument_number", "7")
                .detail("value_type", "FI")
                .detail("maturity_code", "MR27")
                .detail("product_code", "IPC-CME")
                .detail("daily_maturity", "0")
                .build());
    assertThat(seen.last(Statistics.class).get(Figure.PREVIOUS_SETTLEMENT))
        .isEqualTo(Prices.parse("55900"));
    assertThat(seen.last(Statistics.class).get(Figure.OPEN_INTEREST)).isEqualTo(1234);
  }

  @Test
  void optionsSwapsAndDailyMaturitiesAreToldApart() {
    byte[] daily = future(22, "DA", "270319");
    daily[82] = '1';
    seen.events.clear();
    exchange.list(contract(20, "IP", "MR27", 'P', "56000O"), future(21, "130X1", ""), daily);
    assertThat(seen.all(Instrument.class))
        .extracting(
            i -> i.instrument().symbol(),
            Instrument::kind,
            Instrument::right,
            Instrument::strike,
            Instrument::maturity)
        .containsExactly(
            tuple(
                "IP MR27 56000O",
                Instrument.Kind.OPTION,
                Instrument.Right.PUT,
                Prices.parse("56000"),
                "2027-03"),
            tuple("130X1", Instrument.Kind.SWAP, null, Prices.NONE, "2027-03"),
            tuple("DA 270319", Instrument.Kind.FUTURE, null, Prices.NONE, "2027-03-19"));
  }

  @Test
  void aStrategyGetsItsLegsWhenBothHaveNames() {
    exchange.list(strategy(9, "IPC", "M7J7", 'R', 7, 8));
    assertThat(seen.last(Instrument.class).legs()).isEmpty();
    exchange.list(future(8, "IPC", "JN27"));
    assertThat(seen.last(Instrument.class).tick()).isEqualTo(Prices.parse("0.25"));
    assertThat(seen.last(Instrument.class).legs())
        .extracting(leg -> leg.side() + " " + leg.instrument())
        .containsExactly("SELL " + IPC, "BUY XEMD:IPC JN27");
    exchange.list(strategy(10, "TE28", "EN27", 'E', 0, 0));
    assertThat(seen.last(Instrument.class).details())
        .containsEntry("strategy_type", "E")
        .containsEntry("periodicity", "28")
        .containsEntry("maturities", "13");
  }

  @Test
  void otherMarketsAreSkippedRepeatsAreQuietAndBadEntriesAreRefused() {
    exchange.list(
        Arrays.copyOf(hex("6361"), 113),
        hex("637a"),
        future(7, "IPC", "MR27"),
        Arrays.copyOf(future(8, "DA", "MR27"), 60),
        future(8, "", "MR27"));
    assertThat(seen.all(Instrument.class)).hasSize(1);
    assertThat(exchange.rig.counter(Counter.UNKNOWN_MESSAGES)).isEqualTo(1);
    assertThat(exchange.rig.counter(Counter.BAD_MESSAGES)).isEqualTo(2);
    assertThat(exchange.book()).isEqualTo("5@100 | 5@101");
  }

  @Test
  void pricesAndTradesWaitForTheirName() {
    exchange.send(bids(8, "1@20"), trade(8, 1, 3, "20"), cancel(8, 1), status(8, 'N'));
    exchange.pass(5000);
    assertThat(exchange.warnings()).contains("among them [8]");
    seen.events.clear();
    exchange.list(future(8, "DA", "MR27"));
    assertThat(seen.events)
        .extracting(Event::type)
        .containsSubsequence(
            EventType.INSTRUMENT,
            EventType.STATUS,
            EventType.BOOK,
            EventType.TRADE,
            EventType.TRADE_CANCEL);
    assertThat(seen.isLive("XEMD:DA MR27")).isTrue();
    assertThat(seen.levels("XEMD:DA MR27")).isEqualTo("1@20 |");
  }

  @Test
  void tooManyTradesBeforeTheNameAreAGap() {
    for (int i = 0; i < Trades.MAX_WAITING + 3; i++) {
      exchange.on(Exchange.A, exchange.next++, trade(8, i + 1, 1, "20"));
    }
    exchange.list(future(8, "DA", "MR27"));
    exchange.pass(0);
    assertThat(seen.all(Trade.class)).hasSize(Trades.MAX_WAITING);
    assertThat(seen.last(Gap.class).missedEvents()).isEqualTo(3);
  }

  @Test
  void aRenumberedContractKeepsItsIdAndVolumeButNotItsBook() {
    exchange.send(trade(7, 1, 4, "100"));
    exchange.list(future(70, "IPC", "MR27"));
    exchange.send(bids(7, "9@1"), bids(70, "1@99"));
    assertThat(exchange.book()).isEqualTo("not live");
    exchange.send(asks(70, "1@102"), trade(70, 2, 1, "99"), cancel(70, 1));
    assertThat(exchange.book()).isEqualTo("1@99 | 1@102");
    assertThat(seen.last(Trade.class).sessionVolume()).isEqualTo(5);
    assertThat(seen.last(TradeCancel.class).size()).isEqualTo(4);
  }

  @Test
  void aNumberGivenToAnotherContractBringsItNoOldSide() {
    exchange.list(future(7, "DA", "MR27"));
    exchange.send(bids(7, "1@20"));
    assertThat(exchange.book()).isEqualTo("not live");
    assertThat(seen.isLive("XEMD:DA MR27")).isFalse();
    assertThat(seen.levels("XEMD:DA MR27")).isEqualTo("1@20 |");
  }

  @Test
  void aRenamedBookKeepsWhatCameBeforeItsNameAndAwaitsItsOtherSide() {
    exchange.send(bids(20, "1@5"));
    exchange.list(contract(20, "IP", "40500C", 'C', "40500"));
    exchange.list(contract(21, "IP", "40500C", 'P', "40500"));
    assertThat(seen.isLive("XEMD:IP 40500C #20")).isTrue();
    assertThat(seen.levels("XEMD:IP 40500C #20")).isEqualTo("1@5 |");

    exchange.list(contract(22, "IP", "41000C", 'C', "41000"));
    exchange.send(bids(22, "1@5"));
    exchange.list(contract(23, "IP", "41000C", 'P', "41000"));
    assertThat(seen.everLive).noneMatch(book -> book.startsWith("XEMD:IP 41000C #22"));
    exchange.send(bids(22, "2@5"));
    assertThat(seen.isLive("XEMD:IP 41000C #22")).isTrue();
  }

  @Test
  void aLaggingCatalogLineDoesNotUndoARenumbering() {
    exchange.list(future(70, "IPC", "MR27"));
    exchange.send(bids(70, "1@99"), asks(70, ""));
    exchange.rig.link(Exchange.CATALOG).deliver(packet(40, 1, 1, future(7, "IPC", "MR27")));
    assertThat(exchange.book()).isEqualTo("1@99 |");
  }

  @ParameterizedTest
  @CsvSource({
    "MR27, 40500, IP 40500C, IP 40500O",
    "MR27, '', IP 56000C, IP 56000O",
    "40500C, 40500, IP 40500C #20, IP 40500C #21",
    "MR27, 40500C, IP MR27 40500C #20, IP MR27 40500C #21"
  })
  void theIdsOfACallAndAPutNeverDependOnWhichCameFirst(
      String maturity, String strikeCode, String callSymbol, String putSymbol) {
    byte[] call = contract(20, "IP", maturity, 'C', strikeCode);
    byte[] put = contract(21, "IP", maturity, 'P', strikeCode);
    for (byte[][] order : List.of(new byte[][] {call, put}, new byte[][] {put, call})) {
      Exchange other = Exchange.live("");
      other.list(order);
      other.send(bids(20, "1@5"), bids(21, "1@6"));

      assertThat(other.seen.levels("XEMD:" + callSymbol)).isEqualTo("1@5 |");
      assertThat(other.seen.levels("XEMD:" + putSymbol)).isEqualTo("1@6 |");
      assertThat(other.warnings().contains("would both be")).isEqualTo(callSymbol.contains("#"));
    }
  }

  @Test
  void aContractEndsAtTheMidnightAfterItsExpiry() {
    exchange.rig.command(FeedCommand.of(FeedCommand.Action.STOP));
    exchange.rig.advance(Duration.ofDays(67));
    exchange.rig.command(FeedCommand.of(FeedCommand.Action.START));
    assertThat(seen.last(Instrument.class).listing()).isEqualTo(Instrument.Listing.EXPIRED);
  }

  @Test
  void theFileOverridesTheCatalogAndItsSymbolFollowsARenumbering(@TempDir Path folder)
      throws IOException {
    Path file =
        Files.writeString(folder.resolve("i.csv"), "number,symbol,tick,segment\n7,IPCH27,2.5,MX");
    Exchange named = Exchange.started("instruments = \"\"\"" + file + "\"\"\"");
    named.list(future(70, "IPC", "MR27"));
    named.send(bids(70, "1@99"), status(70, 'N'), systemEvent('M', 'X'));
    assertThat(named.seen.last(Instrument.class))
        .extracting(Instrument::tick, Instrument::root)
        .containsExactly(Prices.parse("2.5"), "IPC");
    assertThat(named.seen.isLive("XEMD:IPCH27")).isTrue();
    assertThat(named.seen.last(Status.class).phase()).isEqualTo(Phase.HALTED);
  }
}
