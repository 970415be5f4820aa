package dev.lonja.internal.console;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.access.Tokens;
import dev.lonja.internal.connector.FeedCommand;
import dev.lonja.internal.fanout.Refusal;
import dev.lonja.internal.grpc.TextServer;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Figure;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Phase;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Session;
import dev.lonja.internal.model.Side;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Statistics;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeCancel;
import dev.lonja.internal.runtime.Member;
import dev.lonja.internal.runtime.Placement;
import dev.lonja.internal.testkit.Certificates;
import dev.lonja.internal.testkit.Events;
import dev.lonja.internal.tools.MostlyWaits;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Semaphore;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;

/** The console in Chromium, on a real server whose feeds say what each test has them say. */
@MostlyWaits
class ConsoleTest {
  private static final String MARKUP = "<img src=x onerror=\"window.owned=1\"><b>bold</b>";
  private static final String ROWS = "#rows .row";

  private static Browser browser;

  @TempDir Path folder;
  private TextServer lonja;

  @BeforeEach
  void startBrowser() {
    browser = browser == null ? new Browser() : browser;
  }

  @AfterEach
  void stop() throws IOException {
    if (lonja != null) {
      browser.open("about:blank");
      lonja.close();
      assertThat(browser.errors()).isEmpty();
    }
  }

  @AfterAll
  static void stopBrowser() {
    if (browser != null) {
      browser.close();
    }
  }

  @Test
  void anInstrumentShowsItsQuoteLadderTradesCandleDefinitionAndSource() throws IOException {
    start("");
    long minuteNs = Times.of(Instant.parse("2020-01-02T09:30:00Z"));
    Trade cancelled = Events.trade("X:FIB", "2", "9@15900").timeNs(minuteNs + 2).build();
    lonja.send(
        "x",
        future("X:FIB", "Futuro IBEX").toBuilder().currency("EUR").build(),
        Events.book("X:FIB", "5@15800 7@15799.5 | 2@15801"),
        Events.trade("X:FIB", "1", "3@15790").timeNs(minuteNs + 1).build(),
        cancelled,
        Statistics.builder(id("X:FIB"), Events.DAY)
            .last(Prices.parse("15800.5"))
            .set(Figure.PREVIOUS_SETTLEMENT, Prices.parse("16000"))
            .volume(1234)
            .build());
    open("");
    browser.sees(ROWS, "FIB", "15,800.0 15,801.0 15,800.5 −1.25% 1,234 LIVE");
    browser.sees("#quote", "X:FIB Futuro IBEX 15,800.5 −199.5 −1.25% LIVE from x");
    browser.seesOnly(".bids .level", "15,800.0 5\n15,799.5 7");
    browser.seesOnly(".asks .level", "15,801.0 2");
    browser.sees("#definition", "Kind Future", "Currency EUR", "Tick 0.5");
    browser.seesOnly("#readout", "O 15,790.0 H 15,900.0 L 15,790.0 C 15,900.0 V 12");

    lonja.send(
        "x",
        new TradeCancel(
            id("X:FIB"), cancelled.id(), null, Events.DAY, cancelled.price(), 9, 0, Map.of()),
        Events.trade("X:FIB", "3", "1@15795").timeNs(minuteNs + 3).build());
    browser.seesOnly("#readout", "O 15,790.0 H 15,795.0 L 15,790.0 C 15,795.0 V 4");
    browser.seesOnly("#trades td:nth-child(2)", "15,795.0\n15,900.0\n15,790.0");
    browser.sees("#trades .cancelled", "15,900.0 9 Cancelled");
    assertThat(browser.text("#levers")).as("only the demo has buttons").isEmpty();
    assertThat(
            browser.run(
                "return performance.getEntriesByType('resource')"
                    + ".filter(r => !r.name.startsWith(location.origin)).length"))
        .isEqualTo(0L);
  }

  @Test
  void tradesAndCandlesFromBeforeARestartComeFromTheJournal() throws IOException {
    long minuteNs = Times.of(Instant.now().truncatedTo(ChronoUnit.MINUTES));
    start("");
    lonja.send(
        "x",
        Events.trade("X:A", "1", "3@100").timeNs(minuteNs).build(),
        Events.trade("X:OTHER", "1", "9@900").timeNs(minuteNs).build());
    lonja.close();
    start("");
    lonja.send(
        "x", future("X:A", ""), Events.trade("X:A", "2", "4@101").timeNs(minuteNs + 1).build());
    open("#markets/X:A");
    browser.seesOnly("#readout", "O 100.0 H 101.0 L 100.0 C 101.0 V 7");
    lonja.send("x", Events.trade("X:A", "3", "1@99").timeNs(minuteNs + 2).build());
    browser.seesOnly("#readout", "O 100.0 H 101.0 L 99.0 C 99.0 V 8");
    browser.seesOnly("#trades tr:not(.gap) td:nth-child(2)", "99.0\n101.0\n100.0");
    browser.sees("#trades .gap", "Trades may be missing");
  }

  @Test
  void anEarlierDaysFiguresAreDatedAndATradeShowsItsAggressor() throws IOException {
    start("");
    lonja.send(
        "x",
        future("X:A", ""),
        Events.book("X:A", "5@100 | 1@101"),
        Events.trade("X:A", "1", "3@107").aggressor(Side.SELL).build(),
        Statistics.builder(id("X:A"), Events.DAY)
            .last(Prices.parse("107"))
            .set(Figure.HIGH_BID, Prices.parse("106.5"))
            .volume(3)
            .build());
    open("");
    browser.sees(ROWS, "100.0 101.0 107.0 3 LIVE");
    browser.sees("#trades", "Aggressor", "Sell");
    browser.sees("#definition", "High bid 106.5");
    assertThat(browser.text("#quote")).doesNotContain("Figures of");

    lonja.send("x", new Session("X", "", Events.DAY.plusDays(1), Phase.TRADING, 0, Map.of()));
    browser.sees(ROWS, "100.0 101.0 LIVE");
    browser.sees("#quote", "Figures of " + Events.DAY, "Volume 3");
    assertThat(browser.text(".headline")).doesNotContain("107");
  }

  @Test
  void pricesAreExactWhereAFloatWouldNotBe() throws IOException {
    start("");
    lonja.send("x", Events.book("X:BARE", "1@-0.000000001 | 1@907199254.000000001"));
    open("");
    browser.sees("#ladder", "907,199,254.000000001 1", "907,199,254.000000002", "−0.000000001 1");
  }

  @Test
  void markupFromAVenueStaysText() throws IOException {
    start("");
    String id = "X:<i>A*&\"B</i>";
    Reason reason = new Reason(Reason.Code.LOGON_REFUSED, MARKUP);
    lonja.send(
        "x",
        future(id, MARKUP).toBuilder().detail(MARKUP, MARKUP).build(),
        Events.book(id, "1@1 |"),
        Gap.of(id(id), reason, 1, 2, Sizes.NONE),
        status(FeedStatus.State.DOWN, reason, MARKUP));
    open("");
    for (String place : List.of(ROWS, ".headline", ".trust", "#definition", "#trades", "#latest")) {
      browser.sees(place, MARKUP);
    }
    browser.sees("h1", id);
    browser.press("f");
    browser.sees("#cards", MARKUP);
    browser.sees("#timeline", "x is down " + MARKUP);
    assertThat(browser.count("main img, main bdi *, footer img")).isZero();
    assertThat(browser.run("return window.owned")).isNull();
  }

  @Test
  void aStaleBookIsStruckOutAndSaysWhyUntilItIsLiveAgain() throws IOException {
    startWithTwoBooks("");
    browser.sees(".trust", "LIVE");
    assertThat(decorationOf(".bids .level span")).isEqualTo("none");

    Reason cut = new Reason(Reason.Code.DISCONNECTED, "the cable was cut");
    lonja.send("x", status(FeedStatus.State.DOWN, cut, null));
    browser.sees(".trust", "STALE from x · the cable was cut");
    browser.seesOnly(ROWS + " .state", "STALE\nLIVE");
    browser.sees("#pills", "x DOWN");
    assertThat(decorationOf(".bids .level span")).isEqualTo("line-through");
    assertThat(decorationOf(ROWS + " .figure")).isEqualTo("line-through");
    browser.screenshot("stale");

    lonja.send("x", status(FeedStatus.State.LIVE, null, null), Events.book("X:A", "6@100 |"));
    browser.seesOnly(ROWS + " .state", "LIVE\nLIVE");
    browser.seesOnly(".bids .level", "100.0 6");
    assertThat(browser.count(".untrusted")).isZero();
  }

  @Test
  void theWholePageGoesStaleWhenTheServerStopsAndComesBackWithANewOne() throws IOException {
    startWithTwoBooks("");
    browser.seesOnly(ROWS + " .state", "LIVE\nLIVE");
    int port = URI.create(lonja.server.web().url()).getPort();
    lonja.close();
    seesAllStale();
    browser.screenshot("lost");

    start("http.port = " + port);
    lonja.send("x", future("X:A", "Alpha"), Events.book("X:A", "8@90 |"));
    browser.seesOnly(ROWS + " .state", "LIVE");
    browser.seesOnly(".bids .level", "90.0 8");
    assertThat(browser.text("#lost")).isEmpty();
  }

  @Test
  void aServerWhoseLoopHangsIsLostThoughItsSocketIsOpen() throws IOException {
    startWithTwoBooks("");
    browser.seesOnly(ROWS + " .state", "LIVE\nLIVE");
    Semaphore hang = new Semaphore(0);
    lonja.server.aggregator().tell(core -> hang.acquireUninterruptibly());
    try {
      seesAllStale();
    } finally {
      hang.release();
    }
    browser.seesOnly(ROWS + " .state", "LIVE\nLIVE");
  }

  @Test
  void aNodeThatCannotServeShowsItsClusterAndNoLiveBook() throws IOException {
    startWithTwoBooks("");
    browser.seesOnly(ROWS + " .state", "LIVE\nLIVE");
    Member other =
        new Member(
            "b", "h:2", Member.State.UNREACHABLE, false, true, false, List.of("y"), 0, List.of());
    Member self =
        new Member("a", "h:1", Member.State.UP, true, true, false, List.of("x"), 3, List.of("odd"));
    Placement alone = lonja.server.aggregator().placement();
    lonja.server.aggregator().place(new Outvoted(List.of(self, other)));
    browser.sees("#lost", "This node of the cluster cannot serve current data");
    seesAllStale();
    browser.press("f");
    browser.sees("#members", "a (this one) h:1 Up, not serving x 3 odd", "b h:2 Unreachable y");
    browser.seesOnly("#node", "a");
    browser.sees("[data-feed=y]", "through b", "Messages/s –");
    assertThat(browser.text("[data-feed=x]")).contains("Gaps 0").doesNotContain("through");
    browser.screenshot("cluster");

    lonja.server.aggregator().place(alone);
    browser.press("m");
    browser.seesOnly(ROWS + " .state", "LIVE\nLIVE");
  }

  @Test
  void aTokenIsAskedForShowsOnlyItsMarketsAndStopsWorkingWhenWithdrawn() throws Exception {
    Certificates.create(folder, "server");
    String tls = "access.tls { certificate = server.pem, key = server.key }\n";
    String token = "access.tokens.desk { hash = \"%s\", markets = [X] }";
    startWithTwoBooks(tls + token.formatted(Tokens.hash("right-token")));
    assertThat(lonja.server.web().url()).startsWith("https://");
    browser.sees("dialog", "This server needs a token");
    browser.screenshot("token");
    browser.press("wrong-token", Keys.ENTER);
    browser.sees("#refusal", "the token is not known");
    assertThat(browser.count(ROWS)).isZero();

    browser.press("right-token", Keys.ENTER);
    browser.seesOnly(ROWS + " b", "A");
    browser.seesOnly("#pills", "x");
    assertThat(browser.run("return location.href + JSON.stringify(localStorage)").toString())
        .doesNotContain("right-token");

    open("#markets/Y:B");
    browser.sees(".trust", "No instrument has this id");
    browser.seesOnly(ROWS + " .state", "LIVE");

    lonja.server.gate().replace(lonja.config(tls + token.formatted(Tokens.hash("new"))).access());
    browser.sees("#refusal", "withdrawn");
    Browser.patiently().until(() -> lonja.subscribers() == 0);
  }

  @Test
  void fiveThousandInstrumentsAreSearchedAndWalkedByKeyboardWithFewRowsAlive() throws IOException {
    start("");
    lonja.send(
        "x",
        IntStream.range(0, 5000)
            .boxed()
            .flatMap(
                i ->
                    Stream.of(
                        future("X:N" + i, i == 4321 ? "Telefónica" : "Contract"),
                        Events.book("X:N" + i, "1@" + i + " |")))
            .toArray(Event[]::new));
    open("");
    browser.seesOnly("#count", "5,000 instruments");
    browser.press(Keys.END, Keys.UP);
    browser.sees(ROWS + "[aria-selected=true]", "N4998", "4,998.0 LIVE");
    browser.seesOnly(".bids .level", "4,998.0 1");
    assertThat(browser.count(ROWS)).isBetween(30L, 60L);
    assertThat(idsSubscribedTo()).isLessThan(62);

    browser.press("/", "TELEFONICA n43", Keys.ENTER, "w");
    browser.seesOnly(ROWS + " b", "N4321");
    browser.press(Keys.ESCAPE);
    browser.seesOnly("#count", "5,000 instruments");
    browser.click("[data-filter='★']");
    browser.press("t");
    open("");
    browser.seesOnly(ROWS + " b", "N4321");
    assertThat(browser.run("return getComputedStyle(document.querySelector('#list')).background"))
        .asString()
        .startsWith("rgb(255, 255, 255)");

    browser.seesOnly(".bids .level", "4,321.0 1");
    lonja.send("x", future("X:N4321", "").toBuilder().listing(Instrument.Listing.EXPIRED).build());
    browser.seesOnly("#count", "0 instruments");
    browser.sees(".trust", "STALE");
  }

  private record Outvoted(List<Member> members) implements Placement {
    @Override
    public CompletionStage<Boolean> operate(String feed, FeedCommand command) {
      throw refusal();
    }

    @Override
    public CompletionStage<?> pin(String feed, boolean pinned) {
      throw refusal();
    }

    @Override
    public Refusal refusal() {
      return new Refusal(Refusal.Kind.UNAVAILABLE, "no majority");
    }
  }

  private void seesAllStale() {
    browser.sees("#lost", "No price on this page is live");
    browser.seesOnly(ROWS + " .state", "STALE\nSTALE");
    browser.sees(".trust", "STALE");
    assertThat(browser.text("body")).doesNotContain("LIVE");
    assertThat(browser.run("return document.title")).isEqualTo("STALE · Lonja");
  }

  private int idsSubscribedTo() {
    return lonja
        .server
        .aggregator()
        .ask(
            core ->
                core.hub().subscribers().stream()
                    .mapToInt(s -> s.subscription().selection().patterns().size())
                    .sum())
        .toCompletableFuture()
        .join();
  }

  private static Object decorationOf(String selector) {
    return browser.run(
        "return getComputedStyle(document.querySelector(arguments[0])).textDecorationLine",
        selector);
  }

  @Test
  void warningsRulesAndCrossedBooksAreShown() throws IOException {
    startWithTwoBooks("");
    lonja.send("x", Events.book("X:A", "5@102 | 1@101"));
    browser.seesOnly(ROWS + " .state", "CROSSED\nLIVE");
    String warning = "the gateway is a test system (464=Y)";
    lonja.send(
        "x",
        new FeedStatus("x", "text", "X", FeedStatus.State.LIVE, null, null, 1, List.of(warning)));
    browser.press("f");
    browser.sees("[data-feed=x]", warning, "crossed_book × 1");
  }

  private void start(String settings) throws IOException {
    lonja = new TextServer(folder, settings);
  }

  private void startWithTwoBooks(String settings) throws IOException {
    start(settings);
    lonja.send("x", future("X:A", "Alpha"), Events.book("X:A", "5@100 | 1@101"));
    lonja.send("y", future("Y:B", "Beta"), Events.book("Y:B", "5@200 | 1@201"));
    open("");
  }

  private void open(String place) {
    browser.open(lonja.server.web().url() + "/" + place);
  }

  private static InstrumentId id(String id) {
    return InstrumentId.parse(id);
  }

  private static Instrument future(String id, String description) {
    return Instrument.builder(id(id))
        .kind(Instrument.Kind.FUTURE)
        .description(description)
        .tick(Prices.parse("0.5"))
        .build();
  }

  private static FeedStatus status(FeedStatus.State state, Reason reason, String endpoint) {
    return new FeedStatus(
        "x", "text", "X", state, reason, endpoint, Times.of(Instant.now()), List.of());
  }
}
