package dev.lonja.internal.grpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import com.google.protobuf.Message;
import com.google.protobuf.TextFormat;
import dev.lonja.internal.access.Tokens;
import dev.lonja.internal.model.BooksVoided;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentBuilder;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeCancel;
import dev.lonja.internal.testkit.Events;
import dev.lonja.v1.Bar;
import dev.lonja.v1.Book;
import dev.lonja.v1.BookState;
import dev.lonja.v1.Event;
import dev.lonja.v1.GetChainRequest;
import dev.lonja.v1.GetCurveRequest;
import dev.lonja.v1.GetSnapshotRequest;
import dev.lonja.v1.GetSnapshotResponse;
import dev.lonja.v1.InstrumentState;
import dev.lonja.v1.Level;
import dev.lonja.v1.MarketDataServiceGrpc;
import dev.lonja.v1.MarketDataServiceGrpc.MarketDataServiceBlockingStub;
import dev.lonja.v1.SubscribeRequest;
import dev.lonja.v1.SubscribeResponse;
import dev.lonja.v1.UpdateSubscriptionRequest;
import io.grpc.Context;
import io.grpc.Metadata;
import io.grpc.stub.MetadataUtils;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Cross-market instruments, curves, chains and bars, over a real gRPC server. */
class CrossServiceTest {
  private static final String SETTINGS =
      """
      limits.defined = 2
      access.tokens.all.hash = "%s"
      access.tokens.desk { hash = "%s", markets = [X] }
      cross {
        BOTH.merged = ["X:A", "Y:A"]
        FRONT.continuous = "X:IPC"
        HOME.spread { "X:A" = 1, "CROSS:FRONT" = -1 }
        ABROAD { spread { "X:A" = 1 }, currency = MXN, fx.EURMXN = "Y:FX" }
      }
      """
          .formatted(Tokens.hash("all"), Tokens.hash("desk"));
  private static final String SPREAD =
      define("S", "spread { %s %s }", leg("X:A", 1), leg("Y:A", -1));

  @TempDir Path folder;
  private TextServer lonja;
  private MarketDataServiceBlockingStub api;

  /** One stream, which can be left. */
  private static final class Stream implements AutoCloseable {
    final Context.CancellableContext context = Context.current().withCancellation();
    final List<Event> events = new ArrayList<>();
    final Iterator<SubscribeResponse> responses;
    String id = "";
    ByteString cursor;

    Stream(MarketDataServiceBlockingStub api, SubscribeRequest request) {
      Context before = context.attach();
      responses = api.subscribe(request);
      context.detach(before);
      until(SubscribeResponse::getSynced);
    }

    /** The events up to the end of the first response that passes. */
    List<Event> until(Predicate<SubscribeResponse> enough) {
      events.clear();
      SubscribeResponse response;
      do {
        response = responses.next();
        events.addAll(response.getEventsList());
        id += response.getSubscriptionId();
        cursor = response.getCursor();
        assertThat(response.getUnmatchedList()).isEmpty();
      } while (!enough.test(response));
      return events;
    }

    List<Event> next() {
      return until(response -> response.getEventsCount() > 0);
    }

    @Override
    public void close() {
      context.close();
    }
  }

  @BeforeEach
  void start() throws IOException {
    lonja = new TextServer(folder, SETTINGS);
    api = as("all");
    lonja.send("x", named("X:A").currency("EUR").build(), Events.book("X:A", "5@100 5@99 | 1@101"));
    lonja.send("y", Events.book("Y:A", "2@100 | 3@104"), Events.book("Y:FX", "1@20 | 1@21"));
  }

  @AfterEach
  void stop() throws IOException {
    lonja.close();
  }

  @Test
  void aSnapshotHoldsItsOwnInstrumentsAndAMergedLevelItsShares() {
    GetSnapshotResponse response = snapshot(api, "instruments: ['CROSS:BOTH', 'MY:S'] " + SPREAD);
    assertThat(response.getUnmatchedList()).isEmpty();
    assertThat(response.getInstrumentsList())
        .map(state -> shown(state.getBook()))
        .containsExactly("CROSS:BOTH 7@100 5@99 | 1@101 3@104", "MY:S 3@-4 | 1@1");
    assertThat(response.getInstruments(0).getBook().getBook().getBids(0).getSharesList())
        .map(share -> share.getInstrument() + "=" + share.getSize())
        .containsExactly("X:A=5", "Y:A=2");
    assertThat(response.getInstruments(1).getBook().getSeq())
        .isLessThanOrEqualTo(response.getSeq());
    assertThatThrownBy(() -> snapshot(api, "instruments: 'MY:S'"))
        .hasMessageStartingWith("NOT_FOUND");
  }

  @Test
  void aSpreadFollowsItsLegsAndFailsAheadOfThem() {
    try (Stream stream = subscribe(api, "instruments: 'Y:A' types: EVENT_TYPE_BOOK " + SPREAD)) {
      assertThat(shown(stream.events)).containsExactly("Y:A 2@100 | 3@104", "MY:S 3@-4 | 1@1");
      lonja.send("y", Events.book("Y:A", "2@100 | 9@103"));
      assertThat(shown(stream.next())).containsExactly("Y:A 2@100 | 9@103", "MY:S 5@-3 4@-4 | 1@1");
      lonja.send("y", new BooksVoided(new Reason(Reason.Code.SEQUENCE_GAP, "lost")));
      assertThat(stream.next()).map(Event::getInstrument).containsExactly("MY:S", "Y:A");
      Book spread = stream.events.get(0).getBook();
      assertThat(spread.getState()).isEqualTo(BookState.BOOK_STATE_RECOVERING);
      assertThat(spread.getReason().getText()).isEqualTo("Y:A: lost");
    }
  }

  @Test
  void aStreamsInstrumentsAreAddedReplacedAndRemovedWholeOrNotAtAll() {
    try (Stream stream = subscribe(api, "depth: 1 types: EVENT_TYPE_BOOK " + SPREAD)) {
      String doubled = define("D", "spread { %s }", leg("MY:S", 2));
      assertThat(update(stream, doubled)).containsExactly("MY:S", "MY:D");
      assertThat(shown(stream.until(SubscribeResponse::getSynced))).containsExactly("MY:D 1@-8 |");
      assertThatThrownBy(() -> update(stream, "add: 'X:A' remove: 'MY:S'"))
          .hasMessageContaining("MY:D needs MY:S, which is not defined");
      update(stream, define("S", "spread { %s }", leg("X:A", 1)));
      assertThat(shown(stream.until(SubscribeResponse::getSynced)))
          .containsExactly("MY:S 5@100 | 1@101", "MY:D 2@200 |");
      assertThat(update(stream, "remove: 'MY:D' depth: 0")).containsExactly("MY:S");
      assertThat(shown(stream.until(SubscribeResponse::getSynced)))
          .containsExactly("MY:S 5@100 5@99 | 1@101");
    }
  }

  @Test
  void theServersLimitIsRefusedUntilAStreamLeaves() {
    String two = SPREAD + SPREAD.replace("'S'", "'T'");
    try (Stream stream = subscribe(api, two)) {
      assertThatThrownBy(() -> subscribe(api, SPREAD))
          .hasMessageStartingWith("RESOURCE_EXHAUSTED")
          .hasMessageContaining("limits.defined");
      assertThatThrownBy(() -> update(stream, SPREAD.replace("'S'", "'U'")))
          .hasMessageStartingWith("RESOURCE_EXHAUSTED");
      assertThat(snapshot(api, SPREAD).getInstrumentsCount()).isEqualTo(1);
    }
    TextServer.until(() -> lonja.subscribers() == 0);
    subscribe(api, two).close();
    assertThatThrownBy(() -> snapshot(api, SPREAD.repeat(101))).hasMessageContaining("at most 100");
  }

  @Test
  void aFormulaThatMakesNoSenseIsRefusedByName() {
    lonja.send("x", named("X:TE").quotation(Instrument.Quotation.RATE).build());
    Map.of(
            define("S", ""),
            "define: MY:S: set one of",
            define("a b", ""),
            "define[0]: a name has",
            SPREAD + SPREAD,
            "defined twice",
            define("S", "spread { %s }", leg("X:TE", 1)),
            "X:TE is quoted as a rate",
            define("S", "spread { %s currency: 'USD' }", leg("X:A", 1)),
            "add the rate USDEUR",
            define("S", "spread { legs { instrument: 'X:A' } }"),
            "and not 0",
            SPREAD.replace("mantissa: -1", "mantissa: 1 exponent: -2147483648"),
            "at most 9 decimals",
            define("S", "spread { %s }", leg("MY:S", 1)),
            "part of itself",
            define("S", "continuous { root: 'X:IPC' nth: 4000000000 }"),
            "nth must be from 1 to 100",
            "types: EVENT_TYPE_BAR",
            "bars need a bar_interval_ms")
        .forEach(
            (request, message) ->
                assertThatThrownBy(() -> subscribe(api, request))
                    .hasMessageStartingWith("INVALID_ARGUMENT")
                    .hasMessageContaining(message));
    assertThat(lonja.subscribers()).isZero();
  }

  @Test
  void aTokenSeesAnInstrumentOnlyIfItMaySeeEveryMarketBehindIt() {
    MarketDataServiceBlockingStub desk = as("desk");
    assertThat(snapshot(desk, "markets: 'CROSS'").getInstrumentsList())
        .map(InstrumentState::getInstrument)
        .containsExactly("CROSS:FRONT", "CROSS:HOME");
    for (String hidden :
        List.of(
            "instruments: 'CROSS:BOTH'",
            "instruments: 'CROSS:ABROAD'",
            SPREAD,
            define("S", "merged { instruments: ['X:A', 'CROSS:ABROAD'] }"),
            define("S", "continuous { root: 'y:IPC' }"),
            define(
                "S",
                "spread { %s currency: 'MXN' fx { pair: 'EURMXN' instrument: 'Y:FX' } }",
                leg("X:A", 1)))) {
      assertThatThrownBy(() -> snapshot(desk, hidden)).hasMessageStartingWith("PERMISSION_DENIED");
      assertThatThrownBy(() -> subscribe(desk, hidden)).hasMessageStartingWith("PERMISSION_DENIED");
    }
    for (String request : List.of("", "instruments: ['CROSS:*', 'X:A']")) {
      try (Stream stream = subscribe(desk, request)) {
        List<Event> seen = new ArrayList<>(stream.events);
        lonja.send("x", Events.book("X:A", "1@" + request.length() + " |"));
        seen.addAll(stream.next());
        assertThat(seen).map(Event::getInstrument).contains("CROSS:HOME");
        assertThat(seen.toString()).doesNotContain("Y:", "BOTH", "ABROAD");
        UpdateSubscriptionRequest.Builder widen =
            parse(UpdateSubscriptionRequest.newBuilder(), SPREAD);
        assertThatThrownBy(
                () -> desk.updateSubscription(widen.setSubscriptionId(stream.id).build()))
            .hasMessageStartingWith("PERMISSION_DENIED");
      }
    }
  }

  @Test
  void aCurveIsInOrderOfExpiryAndOfTheMarketsThatMayBeSeen() {
    lonja.send("x", future("X:JN", "2127-06-18"), future("X:MR", "2127-03-19"));
    lonja.send("y", future("Y:AB", "2127-04-16"));
    assertThat(curve(api, "ipc")).containsExactly("X:MR", "Y:AB", "X:JN");
    assertThat(curve(as("desk"), "IPC")).containsExactly("X:MR", "X:JN");
    assertThatThrownBy(() -> curve(api, "IPX"))
        .hasMessageStartingWith("NOT_FOUND")
        .hasMessageContaining("did you mean IPC?");
  }

  @Test
  void aChainPairsCallsAndPutsByExpiryAndStrike() {
    lonja.send(
        "x",
        future("X:MR", "2127-03-19"),
        option("X:C100", "2127-03-19", "MR"),
        option("X:C100 twin", "2127-03-19", "MR"),
        option("X:P100", "2127-03-19", "MR"),
        option("X:P90", "2127-03-19", "IPC MR"),
        option("X:C10", "2127-06-18", "IPC"),
        option("X:C11", "2127-06-18", "IPCX"));
    assertThat(chain(""))
        .containsExactly(
            "2127-03-19 90 /X:P90",
            "2127-03-19 100 X:C100/X:P100",
            "2127-03-19 100 X:C100 twin/",
            "2127-06-18 10 X:C10/");
    assertThat(chain("2127-06")).hasSize(1);
    assertThatThrownBy(() -> chain("2127-04")).hasMessageContaining("are 2127-03-19, 2127-06-18");
    assertThatThrownBy(() -> chain("March")).hasMessageStartingWith("INVALID_ARGUMENT");
  }

  @Test
  void aBarComesByItselfAndItsCorrectionWaitsForAReaderWhoHasLeft() {
    String request = "instruments: 'X:A' types: EVENT_TYPE_BAR bar_interval_ms: 1000";
    SubscribeRequest.Builder again = parse(SubscribeRequest.newBuilder(), request);
    Trade dear = Events.trade("X:A", "2", "1@104").timeNs(Times.of(Instant.now())).build();
    try (Stream stream = subscribe(api, request)) {
      lonja.send("x", Events.trade("X:A", "1", "3@100").timeNs(dear.timeNs()).build(), dear);
      Bar bar = stream.next().get(0).getBar();
      assertThat(List.of(bar.getVolume(), bar.getVwapNanos()))
          .containsExactly(4L, 101 * Prices.ONE);
      again.setCursor(stream.cursor);
    }
    TextServer.until(() -> lonja.subscribers() == 0);
    lonja.send(
        "x", new TradeCancel(dear.instrument(), dear.id(), null, Events.DAY, 0, 1, 0, Map.of()));
    try (Stream stream = new Stream(api, again.build())) {
      Bar bar = (stream.events.isEmpty() ? stream.next() : stream.events).get(0).getBar();
      assertThat(List.of(bar.getVolume(), bar.getHighNanos(), bar.getCorrected()))
          .containsExactly(3L, 100 * Prices.ONE, true);
    }
  }

  private MarketDataServiceBlockingStub as(String token) {
    Metadata headers = new Metadata();
    headers.put(
        Metadata.Key.of("authorization", Metadata.ASCII_STRING_MARSHALLER), "Bearer " + token);
    return MarketDataServiceGrpc.newBlockingStub(lonja.connect())
        .withInterceptors(MetadataUtils.newAttachHeadersInterceptor(headers));
  }

  private static Stream subscribe(MarketDataServiceBlockingStub stub, String request) {
    return new Stream(stub, parse(SubscribeRequest.newBuilder(), request).build());
  }

  private static GetSnapshotResponse snapshot(MarketDataServiceBlockingStub stub, String request) {
    return stub.getSnapshot(parse(GetSnapshotRequest.newBuilder(), request).build());
  }

  private List<String> update(Stream stream, String request) {
    UpdateSubscriptionRequest.Builder change =
        parse(UpdateSubscriptionRequest.newBuilder(), request);
    return api.updateSubscription(change.setSubscriptionId(stream.id).build()).getInstrumentsList();
  }

  private static List<String> curve(MarketDataServiceBlockingStub stub, String name) {
    return stub
        .getCurve(GetCurveRequest.newBuilder().setUnderlying(name).build())
        .getFuturesList()
        .stream()
        .map(InstrumentState::getInstrument)
        .toList();
  }

  private List<String> chain(String expiry) {
    GetChainRequest request =
        GetChainRequest.newBuilder().setUnderlying("IPC").setExpiry(expiry).build();
    return api.getChain(request).getRowsList().stream()
        .map(
            row ->
                "%s %s %s/%s"
                    .formatted(
                        row.getExpiry(),
                        Prices.format(row.getStrikeNanos()),
                        row.getCall().getInstrument(),
                        row.getPut().getInstrument()))
        .toList();
  }

  private static <B extends Message.Builder> B parse(B builder, String text) {
    try {
      TextFormat.merge(text, builder);
      return builder;
    } catch (TextFormat.ParseException e) {
      throw new AssertionError(e);
    }
  }

  private static String define(String name, String formula, String... legs) {
    String text = formula;
    for (String leg : legs) {
      text = text.replaceFirst("%s", leg);
    }
    return "define { name: '" + name + "' " + text + " } ";
  }

  private static String leg(String id, int ratio) {
    return "legs { instrument: '" + id + "' ratio { mantissa: " + ratio + " } }";
  }

  private static InstrumentBuilder named(String id) {
    return Instrument.builder(InstrumentId.parse(id));
  }

  private static Instrument future(String id, String expiry) {
    return named(id)
        .kind(Instrument.Kind.FUTURE)
        .root("IPC")
        .expiry(LocalDate.parse(expiry))
        .build();
  }

  /** Its right and its strike are in its symbol. */
  private static Instrument option(String id, String expiry, String underlying) {
    return named(id)
        .kind(Instrument.Kind.OPTION)
        .root("IP")
        .underlying(underlying)
        .expiry(LocalDate.parse(expiry))
        .right(id.startsWith("X:C") ? Instrument.Right.CALL : Instrument.Right.PUT)
        .strike(Prices.parse(id.replaceAll("\\D", "")))
        .build();
  }

  private static List<String> shown(List<Event> books) {
    return books.stream().map(CrossServiceTest::shown).toList();
  }

  private static String shown(Event event) {
    Book book = event.getBook();
    assertThat(book.getState()).isEqualTo(BookState.BOOK_STATE_LIVE);
    return event.getInstrument() + side(book.getBidsList()) + " |" + side(book.getAsksList());
  }

  private static String side(List<Level> levels) {
    return levels.stream()
        .map(level -> " " + level.getSize() + "@" + Prices.format(level.getPriceNanos()))
        .collect(Collectors.joining());
  }
}
