package dev.lonja.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.lonja.internal.cli.StockVenue.Protocol;
import dev.lonja.internal.tools.MostlyWaits;
import dev.lonja.v1.BookState;
import dev.lonja.v1.Conflation;
import dev.lonja.v1.Event;
import dev.lonja.v1.Level;
import dev.lonja.v1.MarketDataServiceGrpc;
import dev.lonja.v1.SubscribeRequest;
import dev.lonja.v1.SubscribeResponse;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.stub.StreamObserver;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * A real {@code lonja serve} against a peer that this project did not write: QuickFIX/J's acceptor,
 * which validates every message. A bare gRPC stream must show each book, trade and News once.
 */
@MostlyWaits
class QuickFixInteropTest {
  private static final String LOGIN = "username = MEMBER001, password = secret";
  private static final Duration PATIENCE = Duration.ofSeconds(40);
  private static final List<Event> EVENTS = new CopyOnWriteArrayList<>();
  private static final List<AutoCloseable> PARTS = new ArrayList<>();

  @TempDir static Path folder;
  private static StockVenue mexfix;
  private static StockVenue fix42;
  private static StockVenue meffgate;
  private static StockVenue control;
  private static LonjaProcess server;

  @BeforeAll
  static void serve() throws Exception {
    mexfix = closeLater(new StockVenue(folder, Protocol.MEXFIX, "XEMD"));
    fix42 = closeLater(new StockVenue(folder, Protocol.FIX42, "XOFF"));
    meffgate = closeLater(new StockVenue(folder, Protocol.MEFFGATE, "XMRV"));
    control = closeLater(new StockVenue(folder, Protocol.FIX42, "XXXX"));
    Path file =
        Files.writeString(
            folder.resolve("lonja.conf"),
            "lonja { grpc.port = 0, http.port = 0 }\n"
                + mexfix.configuration(LOGIN + ", logon-spacing = 0s")
                + fix42.configuration("symbols = [ABC]")
                + meffgate.configuration(LOGIN)
                + control.configuration("symbols = [ABC], " + LOGIN));
    server = closeLater(LonjaProcess.start(folder, "serve", "--config", file.toString()));
    await()
        .atMost(LonjaProcess.PATIENCE)
        .until(() -> server.err().contains("the console") || !server.process().isAlive());
    assertThat(server.err()).contains("the console");
    subscribe(
        Pattern.compile("gRPC on (\\S+)")
            .matcher(server.err())
            .results()
            .findFirst()
            .orElseThrow()
            .group(1));
  }

  @AfterAll
  static void stop() throws Exception {
    for (int i = PARTS.size() - 1; i >= 0; i--) {
      PARTS.get(i).close();
    }
  }

  @Test
  void mexFix() throws Exception {
    throughResendsAndResets(mexfix);

    // The numbers go on, so the acceptor resends the News that it stored while the link was down.
    mexfix.acceptor.perform(
        session -> {
          session.disconnect("the link is cut", false);
          mexfix.sendNews();
        });
    awaitAgreement(mexfix);
    trade(mexfix);

    // Lonja probes a silent venue with a Test Request.
    int probes = ofType(mexfix.acceptor.received, "1").size();
    eventually(
        mexfix, () -> assertThat(ofType(mexfix.acceptor.received, "1")).hasSizeGreaterThan(probes));
    trade(mexfix);
    assertThat(ofType(mexfix.acceptor.received, "A"))
        .hasSize(2)
        .noneMatch(m -> m.contains("|141="));
    assertNothingWasRejected(mexfix);
  }

  @Test
  void fix42() throws Exception {
    throughResendsAndResets(fix42);

    // QuickFIX/J starts both numbers again when it sends this, and expects an answer in kind.
    fix42.acceptor.perform(
        session -> {
          fix42.acceptor.send("A", "98=0|108=30|141=Y");
          session.setNextTargetMsgSeqNum(0); // It adds 1 for the message that it is handling.
        });
    eventually(fix42, () -> assertThat(ofType(fix42.acceptor.received, "A")).hasSize(2));
    awaitAgreement(fix42);
    trade(fix42);

    fix42.acceptor.perform(session -> session.disconnect("the link is cut", false));
    eventually(fix42, () -> assertThat(ofType(fix42.acceptor.received, "A")).hasSize(3));
    awaitAgreement(fix42);
    trade(fix42);
    assertThat(ofType(fix42.acceptor.received, "A"))
        .allMatch(m -> m.contains("|34=1|") && m.contains("|141=Y|"));
    assertNothingWasRejected(fix42);
  }

  /** MEFFGate has no resend and no reset. Its replay is the application's work, so the test's. */
  @Test
  void meffGate() throws Exception {
    throughABurst(meffgate);

    loseABookATradeAndNews(meffgate);
    awaitAgreement(meffgate);
    trade(meffgate);

    assertThat(ofType(meffgate.acceptor.received, "A"))
        .hasSize(2)
        .last()
        .asString()
        .contains("|34=1|", "|1180=DAY|");
    assertThat(ofType(meffgate.acceptor.received, "2")).isEmpty();
    assertThat(eventsOf(meffgate)).noneMatch(Event::hasGap);
    assertNothingWasRejected(meffgate);
  }

  /** Without this, the other tests could pass with a dictionary that checks nothing. */
  @Test
  void theDictionaryRefusesAUsernameBecauseFix42HasNone() {
    eventually(control, () -> assertThat(control.acceptor.errors).anyMatch(e -> e.contains("553")));
    assertThat(ofType(control.acceptor.sent, "A")).isEmpty();
  }

  private static void throughABurst(StockVenue venue) throws Exception {
    awaitAgreement(venue);
    venue.acceptor.perform(
        session -> {
          for (int i = 0; i < 100; i++) {
            venue.sendBook();
            venue.sendTrade();
          }
          venue.sendNews();
        });
    awaitAgreement(venue);
  }

  private static void throughResendsAndResets(StockVenue venue) throws Exception {
    StockAcceptor acceptor = venue.acceptor;
    throughABurst(venue);

    loseABookATradeAndNews(venue);
    awaitAgreement(venue);
    assertThat(ofType(acceptor.received, "2")).hasSize(1);
    assertThat(ofType(acceptor.sent, "W")).anyMatch(m -> m.contains("|43=Y|"));

    // The acceptor forgets all since the Logon. It adds 1 for the message that it is handling.
    acceptor.perform(
        session -> {
          session.setNextTargetMsgSeqNum(1);
          session.generateTestRequest("shows the gap");
        });
    eventually(venue, () -> assertThat(ofType(acceptor.received, "4")).isNotEmpty());
    trade(venue);
    assertThat(ofType(acceptor.received, "V")).anyMatch(m -> m.contains("|43=Y|"));
    assertThat(eventsOf(venue)).noneMatch(Event::hasGap);

    // The acceptor has no message under the skipped numbers, so it answers with a gap fill.
    skipNumbers(
        venue,
        session -> {
          session.setNextSenderMsgSeqNum(session.getExpectedSenderNum() + 5);
          session.generateHeartbeat();
        });
    assertThat(ofType(acceptor.sent, "4")).anyMatch(m -> m.contains("|123=Y|"));

    skipNumbers(
        venue,
        session -> {
          int next = session.getExpectedSenderNum() + 1000;
          acceptor.send("4", "36=" + next);
          session.setNextSenderMsgSeqNum(next);
        });
    assertThat(ofType(acceptor.received, "A")).hasSize(1);

    // The skipped numbers may have held News.
    eventually(
        venue,
        () -> assertThat(eventsOf(venue)).anyMatch(e -> e.getGap().getMissedEvents() >= 1000));
  }

  private static void loseABookATradeAndNews(StockVenue venue) throws Exception {
    venue.acceptor.perform(
        session -> {
          venue.acceptor.lose(
              () -> {
                venue.sendBook();
                venue.sendTrade();
                venue.sendNews();
              });
          venue.sendBook();
        });
  }

  /** Skipped numbers may have held books, so Lonja must distrust its own and ask for a snapshot. */
  private static void skipNumbers(StockVenue venue, StockAcceptor.Step skip) throws Exception {
    int requests = ofType(venue.acceptor.received, "V").size();
    int events = eventsOf(venue).size();
    venue.acceptor.perform(skip);
    eventually(
        venue,
        () -> {
          assertThat(ofType(venue.acceptor.received, "V")).hasSizeGreaterThan(requests);
          assertThat(eventsOf(venue).stream().skip(events))
              .anyMatch(e -> e.hasBook() && e.getBook().getState() != BookState.BOOK_STATE_LIVE);
        });
    awaitAgreement(venue);
    trade(venue);
  }

  private static void trade(StockVenue venue) throws Exception {
    venue.acceptor.perform(
        session -> {
          venue.sendBook();
          venue.sendTrade();
        });
    awaitAgreement(venue);
  }

  /** Waits until the stream has shown all that the venue did, and its last book is live. */
  private static void awaitAgreement(StockVenue venue) {
    eventually(
        venue,
        () -> {
          List<String> books = new ArrayList<>();
          List<String> trades = new ArrayList<>();
          List<String> news = new ArrayList<>();
          BookState state = BookState.BOOK_STATE_UNSPECIFIED;
          for (Event event : eventsOf(venue)) {
            if (event.hasBook()) {
              state = event.getBook().getState();
              String book =
                  side(event.getBook().getBidsList()) + " | " + side(event.getBook().getAsksList());
              boolean awaited =
                  books.isEmpty() && book.equals(" | ") && state != BookState.BOOK_STATE_LIVE;
              if (!awaited && (books.isEmpty() || !books.get(books.size() - 1).equals(book))) {
                books.add(book);
              }
            } else if (event.hasTrade()) {
              trades.add(
                  event.getTrade().getSize() + "@" + price(event.getTrade().getPriceNanos()));
            } else if (event.hasNews()) {
              news.add(event.getNews().getHeadline() + ": " + event.getNews().getText());
            }
          }
          assertThat(books).isEqualTo(venue.books);
          assertThat(trades).isEqualTo(venue.trades);
          assertThat(news).isEqualTo(venue.news);
          assertThat(state).isEqualTo(BookState.BOOK_STATE_LIVE);
        });
  }

  private static void assertNothingWasRejected(StockVenue venue) {
    assertThat(venue.acceptor.errors).isEmpty();
    assertThat(Stream.concat(venue.acceptor.sent.stream(), venue.acceptor.received.stream()))
        .noneMatch(message -> message.contains("|35=3|") || message.contains("|35=j|"));
    assertThat(eventsOf(venue)).noneMatch(event -> event.getGap().getMissedVolume() > 0);
  }

  private static void eventually(StockVenue venue, ThrowingRunnable assertion) {
    try {
      await().atMost(PATIENCE).pollInterval(Duration.ofMillis(20)).untilAsserted(assertion);
    } catch (RuntimeException e) {
      throw new AssertionError(
          "QuickFIX/J's errors: %s%nIt received:%n%s%nLonja's log:%n%s"
              .formatted(
                  venue.acceptor.errors, String.join("\n", venue.acceptor.received), server.err()),
          e);
    }
  }

  private static List<Event> eventsOf(StockVenue venue) {
    return EVENTS.stream()
        .filter(event -> event.getSource().equalsIgnoreCase(venue.market))
        .toList();
  }

  private static List<String> ofType(List<String> messages, String type) {
    return messages.stream().filter(message -> message.contains("|35=" + type + "|")).toList();
  }

  private static String side(List<Level> levels) {
    return levels.stream()
        .map(level -> level.getSize() + "@" + price(level.getPriceNanos()))
        .collect(Collectors.joining(" "));
  }

  private static String price(long nanos) {
    return BigDecimal.valueOf(nanos, 9).stripTrailingZeros().toPlainString();
  }

  /** The Java client would drop a repeated trade, and so hide it. */
  private static void subscribe(String target) {
    ManagedChannel channel =
        Grpc.newChannelBuilder(target, InsecureChannelCredentials.create()).build();
    PARTS.add(channel::shutdownNow);
    MarketDataServiceGrpc.newStub(channel)
        .subscribe(
            SubscribeRequest.newBuilder().setConflation(Conflation.CONFLATION_NONE).build(),
            new StreamObserver<>() {
              @Override
              public void onNext(SubscribeResponse response) {
                EVENTS.addAll(response.getEventsList());
              }

              @Override
              public void onError(Throwable fault) {}

              @Override
              public void onCompleted() {}
            });
  }

  private static <T extends AutoCloseable> T closeLater(T part) {
    PARTS.add(part);
    return part;
  }
}
