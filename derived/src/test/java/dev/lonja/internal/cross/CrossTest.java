package dev.lonja.internal.cross;

import static dev.lonja.internal.cross.Desk.future;
import static dev.lonja.internal.cross.Desk.id;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lonja.internal.fanout.Rights;
import dev.lonja.internal.fanout.Selection;
import dev.lonja.internal.fanout.Subscription;
import dev.lonja.internal.log.Entry;
import dev.lonja.internal.model.Amount;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Composition;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Phase;
import dev.lonja.internal.model.Session;
import dev.lonja.internal.model.Times;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

class CrossTest {
  private static final String IN_EUROS =
      """
      S {
        spread { "X:IBEX" = 1, "Y:IPC" = -6 }
        multipliers = true, currency = eur, tick = 0.01
        fx { EURMXN = %s }
      }
      """;
  private static final String MERGED = "M.merged = [\"X:A\", \"Y:A\"]";
  private static final Subscription ALL = Subscription.of(Selection.everything());
  private static final Map<InstrumentId, Formula> OWN =
      Map.of(id("MY:M"), new Formula.Merged(List.of(id("X:A"), id("Y:A"))));

  @Test
  void aSpreadInOneCurrencyIsRoundedAgainstTheTaker() {
    Desk desk = indices("21.5");
    // 158,000 - (4 x 550,050 + 2 x 550,100) / 21.5 = 4,493.0232...; then all six at 55,010.
    // 158,020 - 6 x 550,000 / 21.5 = 4,531.6279...
    assertThat(desk.shown("CROSS:S")).isEqualTo("LIVE 1@4493.02 2@4483.72 | 2@4531.63");
    assertThat(desk.definition("CROSS:S").currency()).isEqualTo("EUR");
  }

  @Test
  void anExchangeRatesWorseSideIsUsedAndItsStateCounts() {
    Desk desk = indices("\"Z:EURMXN\"");
    assertThat(desk.shown("CROSS:S")).isEqualTo("STALE Z:EURMXN: no such instrument is known");
    assertThat(desk.live("Z:EURMXN", "1@20 | 1@25").shown("CROSS:S"))
        .isEqualTo("LIVE 1@-7020 2@-7030 | 2@26020");
    assertThat(desk.stale("Z:EURMXN").book("CROSS:S").reason().text()).isEqualTo("Z:EURMXN: lost");
    assertThat(desk.live("Z:EURMXN", "1@20 |").shown("CROSS:S"))
        .startsWith("STALE Z:EURMXN needs a bid and an ask above 0");
    assertThat(desk.send(future("Z:EURMXN").currency("EUR").build()).shown("CROSS:S"))
        .isEqualTo("STALE Z:EURMXN is priced in EUR, so it is not the pair EURMXN");
  }

  @Test
  void whatIsNotKnownOfALegIsNeverGuessed() {
    Desk desk = indices("21.5");
    assertThat(desk.send(future("Y:IPC").currency("MXN").build()).shown("CROSS:S"))
        .startsWith("STALE the multiplier of Y:IPC is not known");
    assertThat(desk.send(contract("Y:IPC", null)).shown("CROSS:S"))
        .startsWith("STALE the currency of Y:IPC is not known");
    assertThat(desk.send(contract("Y:IPC", "USD")).shown("CROSS:S"))
        .isEqualTo("STALE Y:IPC is priced in USD: add the rate EURUSD to fx");
    assertThat(desk.send(contract("Y:IPC", "MXN")).shown("CROSS:S")).startsWith("LIVE");
  }

  @Test
  void aLegQuotedAsARateIsRefusedWhetherDeclaredOrSeen() {
    Desk desk = new Desk("S.spread { \"X:TE\" = 1 }");
    assertThat(desk.live("X:TE", "1@7.26 1@7.27 | 1@7.25").shown("CROSS:S"))
        .isEqualTo("STALE the levels of X:TE are in the order of rates, not prices");
    desk.live("X:TE", "1@7.26 |").send(future("X:TE").quotation(Instrument.Quotation.RATE).build());
    assertThat(desk.shown("CROSS:S")).startsWith("STALE X:TE is quoted as a rate");
  }

  @Test
  void whatOverflowsIsRefusedUntilItFitsAgain() {
    Desk desk = new Desk(MERGED + "\nS.spread { \"X:A\" = 1000000 }");
    assertThat(desk.live("X:A", "1000000@10000 |").shown("CROSS:S"))
        .isEqualTo("STALE " + Parts.TOO_LARGE);
    assertThat(desk.live("X:A", "1000000@9000 |").shown("CROSS:S"))
        .isEqualTo("LIVE 1@9000000000 |");
    assertThat(desk.live("Y:A", Long.MAX_VALUE + "@9000 |").shown("CROSS:M"))
        .isEqualTo("STALE " + Parts.TOO_LARGE);
  }

  @Test
  void aMarketLeavesAMergedBookWithItsReasonAndACrossIsOnlyFlagged() {
    Desk desk = new Desk(MERGED).live("X:A", "5@100 | 1@101").live("Y:A", "1@102 2@100 | 3@103");
    assertThat(desk.shown("CROSS:M")).isEqualTo("LIVE 1@102 7@100 | 1@101 3@103");
    assertThat(desk.book("CROSS:M").crossed()).isTrue();
    assertThat(desk.stale("Y:A").shown("CROSS:M")).isEqualTo("LIVE 5@100 | 1@101");
    assertThat(desk.book("CROSS:M").composition().parts())
        .map(Composition.Part::reason)
        .containsExactly(null, Desk.LOST);
    assertThat(desk.stale("X:A").shown("CROSS:M")).isEqualTo("STALE X:A: lost");
  }

  @Test
  void differentProductsAreNotMerged() {
    Desk desk = new Desk(MERGED).live("X:A", "5@100 |").live("Y:A", "1@102 |");
    assertThat(desk.send(contract("X:A", "EUR"), contract("Y:A", "MXN")).shown("CROSS:M"))
        .isEqualTo("STALE its parts differ in currency: X:A has EUR, Y:A has MXN");
  }

  @Test
  void aMarketsLeavingDoesNotWaitForTheInterval() {
    Desk desk = new Desk(MERGED).live("X:A", "5@100 |").live("Y:A", "1@102 |");
    Selection merged = Selection.of(List.of("CROSS:M"), List.of());
    Desk.Screen screen =
        desk.open(
            new Subscription(merged, Set.of(), 1, Subscription.Conflation.INTERVAL, Times.SECOND),
            Map.of());
    desk.stale("Y:A").flush(Desk.NOW + 1);
    assertThat(screen.books.get(id("CROSS:M")).bids()).hasToString("5@100");
  }

  @Test
  void aContinuousInstrumentRollsAtTheStartOfItsDayAndSaysSo() {
    Desk desk =
        new Desk(
            """
            F1 { continuous = "x:ipc", roll-days = 3 }
            F2 { continuous = "X:IPC", roll-days = 3, nth = 2 }
            S.spread { "CROSS:F1" = 1, "CROSS:F2" = -1 }
            """);
    assertThat(desk.shown("CROSS:F1")).isEqualTo("STALE no future of the root X:ipc is known");
    desk.send(ipc("JN", "2027-06-18"), ipc("MR", "2027-03-19"), ipc("SP", "2027-09-17"));
    desk.live("X:MR", "1@10 | 1@11").live("X:JN", "1@20 | 1@21").live("X:SP", "1@40 | 1@41");
    assertThat(desk.send(day("2027-03-15")).shown("CROSS:S")).isEqualTo("LIVE 1@-11 | 1@-9");
    assertThat(desk.definition("CROSS:F1").details()).isEqualTo(Map.of("rolls_on", "2027-03-16"));

    Desk.Screen screen =
        desk.open(
            Subscription.of(Selection.of(List.of("CROSS:F1", "CROSS:S"), List.of())), Map.of());
    screen.events.clear();
    desk.send(day("2027-03-16")).flush(Desk.NOW);
    assertThat(screen.events)
        .map(event -> event.type() + " " + event.instrument())
        .containsExactly("INSTRUMENT CROSS:F1", "BOOK CROSS:F1", "BOOK CROSS:S");
    assertThat(desk.definition("CROSS:F1").details())
        .isEqualTo(Map.of("rolled_from", "X:MR", "rolls_on", "2027-06-15"));
    assertThat(desk.send(day("2027-03-15")).live("X:MR", "|").shown("CROSS:S"))
        .isEqualTo("LIVE 1@-21 | 1@-19");
    assertThat(desk.send(day("2027-06-15")).shown("CROSS:F2")).contains("too few futures");
  }

  @Test
  void futuresThatCannotBePutInOrderAreNotChosenFrom() {
    Desk desk = new Desk("F.continuous = \"X:IPC\"").send(ipc("A", "2027-03-19")).live("X:A", "|");
    Instrument twin = ipc("B", "2027-03-19");
    assertThat(desk.send(twin).shown("CROSS:F")).contains("STALE X:A and X:B expire together");
    assertThat(desk.send(future("X:B").root("IPC").build()).shown("CROSS:F"))
        .startsWith("STALE X:B has no expiry");
    desk.send(twin.toBuilder().listing(Instrument.Listing.DELETED).build());
    assertThat(desk.shown("CROSS:F")).isEqualTo("LIVE  |");
  }

  @Test
  void aFutureOfAPartialListIsNotTakenForTheNearest() {
    Instrument june = ipc("JN", "2027-06-18");
    Desk desk =
        new Desk("F.continuous = \"X:IPC\"")
            .send(june.toBuilder().detail(Instrument.PARTIAL_LIST, "true").build())
            .live("X:JN", "1@20 |");
    assertThat(desk.shown("CROSS:F")).startsWith("STALE the venue's list of futures is not yet");

    desk.send(ipc("MR", "2027-03-19"), june).live("X:MR", "1@10 |");
    assertThat(desk.shown("CROSS:F")).isEqualTo("LIVE 1@10 |");
  }

  @Test
  void aLegThatEndsTakesItsSpreadWithItUntilItIsListedAgain() {
    Desk desk = indices("21.5");
    desk.send(future("Y:IPC").listing(Instrument.Listing.EXPIRED).build());
    assertThat(desk.shown("CROSS:S")).isEqualTo("STALE Y:IPC: it has expired or was deleted");
    assertThat(desk.send(contract("Y:IPC", "MXN")).shown("CROSS:S")).contains("has not sent");
  }

  @Test
  void aStreamsInstrumentsAreItsAloneAndGoWithIt() {
    Desk desk = new Desk("").live("X:A", "5@100 |");
    List<Entry> heard = new ArrayList<>();
    desk.hub.addListener(heard::add);
    Desk.Screen mine = desk.open(ALL, OWN);
    Desk.Screen other = desk.open(ALL, Map.of());
    assertThat(mine.eventsWhenSynced).isEqualTo(3);
    desk.live("Y:A", "1@100 |").flush(Desk.NOW);
    assertThat(mine.books.get(id("MY:M")).bids()).hasToString("6@100");
    assertThat(other.events).map(Event::instrument).containsExactly(id("X:A"), id("Y:A"));
    assertThat(heard).hasSize(1);

    desk.hub.unsubscribe(mine.subscriber);
    desk.hub.unsubscribe(mine.subscriber);
    assertThat(Cross.on(desk.hub).graph.size()).isZero();
    assertThat(Cross.on(desk.hub).defined).isZero();
  }

  @Test
  void aStreamThatIsEndedForFallingBehindFreesItsInstruments() {
    Desk desk = new Desk("");
    Desk.Screen screen =
        desk.open(
            new Subscription(Selection.everything(), Set.of(), 1, Subscription.Conflation.NEVER, 0),
            OWN);
    screen.frames = 0;
    for (int i = 1; i < 40_000; i++) {
      desk.live("X:A", i + "@100 |");
    }
    desk.flush(Desk.NOW);
    assertThat(screen.failure).isNotNull();
    assertThat(Cross.on(desk.hub).graph.size()).isZero();
  }

  @Test
  void aSnapshotTakesNoNumberAndLeavesNothingEvenIfRefused() {
    Desk desk = new Desk("").live("X:A", "5@100 |");
    long seq = desk.hub.seq();
    try (Scope scope = Cross.on(desk.hub).newScope()) {
      scope.define(OWN, Rights.ALL, Desk.NOW);
      assertThat(((Book) scope.topics().get(0).book().event()).bids()).hasToString("5@100");
      assertThat(List.of(scope.topics().get(0).book().seq(), desk.hub.seq())).containsOnly(seq);
    }
    desk.send(contract("X:A", "EUR"), contract("Y:A", "MXN"));
    assertThatThrownBy(() -> Cross.on(desk.hub).newScope().define(OWN, Rights.ALL, Desk.NOW))
        .hasMessageStartingWith("define: MY:M: its parts differ in currency");
    assertThat(Cross.on(desk.hub).graph.size()).isZero();
  }

  @Test
  void aHubFedFromARecordingBuildsOnTheRecordedInstruments() {
    Desk recorded = new Desk(MERGED).live("X:A", "5@100 |").live("Y:A", "1@100 |");
    Desk past = new Desk("");
    recorded.hub.state().forEach(e -> past.hub.publish(e.event(), e.source(), e.receivedNs()));
    Formula twice = new Formula.Merged(List.of(id("CROSS:M"), id("X:A")));
    assertThat(past.open(ALL, Map.of(id("MY:T"), twice)).books.get(id("MY:T")).bids())
        .hasToString("11@100");
  }

  private static Desk indices(String rate) {
    return new Desk(IN_EUROS.formatted(rate))
        .send(contract("X:IBEX", "EUR"), contract("Y:IPC", "MXN"))
        .live("X:IBEX", "3@15800 | 5@15802")
        .live("Y:IPC", "13@55000 | 4@55005 20@55010");
  }

  private static Instrument contract(String id, String currency) {
    return future(id).currency(currency).multiplier(new Amount(10, 0)).build();
  }

  private static Instrument ipc(String symbol, String expiry) {
    return future("X:" + symbol).root("IPC").expiry(LocalDate.parse(expiry)).build();
  }

  private static Session day(String date) {
    return new Session("X", "", LocalDate.parse(date), Phase.UNKNOWN, 0, Map.of());
  }
}
