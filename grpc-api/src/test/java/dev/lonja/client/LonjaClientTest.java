package dev.lonja.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import dev.lonja.v1.Book;
import dev.lonja.v1.BookState;
import dev.lonja.v1.CrossInstrument;
import dev.lonja.v1.Decimal;
import dev.lonja.v1.Event;
import dev.lonja.v1.Instrument;
import dev.lonja.v1.Level;
import dev.lonja.v1.ListInstrumentsRequest;
import dev.lonja.v1.News;
import dev.lonja.v1.ReasonCode;
import dev.lonja.v1.SubscribeRequest;
import dev.lonja.v1.SubscribeResponse;
import dev.lonja.v1.Trade;
import dev.lonja.v1.TradeCancel;
import dev.lonja.v1.UpdateSubscriptionRequest;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.StreamSupport;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class LonjaClientTest {
  private final ScriptedServer a = new ScriptedServer();
  private final ScriptedServer b = new ScriptedServer();
  private final LonjaClient client =
      LonjaClient.builder(List.of(a.address(), b.address()))
          .token("\ufeffs3cret\r\n")
          .timeout(Duration.ofSeconds(30))
          .silence(Duration.ofSeconds(30))
          .build();

  LonjaClientTest() throws IOException {}

  @AfterEach
  void close() {
    client.close();
    a.close();
    b.close();
  }

  @Test
  void losingTheServerMakesBooksStaleAndResumesOnTheNextWithoutRepeats() throws Exception {
    a.onNextSubscribe(s -> s.onNext(response("c1", book("X:A"), trade("t1"))));
    b.onNextSubscribe(s -> s.onNext(response("c2", trade("t1"), cancel("t1"), book("X:A"))));
    Iterator<Event> events = client.subscribe("X:*").iterator();
    assertThat(List.of(events.next(), events.next())).containsExactly(book("X:A"), trade("t1"));

    a.kill();

    Book stale = events.next().getBook();
    assertThat(stale.getState()).isEqualTo(BookState.BOOK_STATE_STALE);
    assertThat(stale.getReason().getCode()).isEqualTo(ReasonCode.REASON_CODE_DISCONNECTED);
    assertThat(stale.getBidsList()).isEqualTo(book("X:A").getBook().getBidsList());
    assertThat(List.of(events.next(), events.next())).containsExactly(cancel("t1"), book("X:A"));
    assertThat(b.requests.get(0).getCursor().toStringUtf8()).isEqualTo("c1");
    assertThat(b.authorizations).containsExactly("Bearer s3cret");
  }

  @Test
  void silenceCountsAsLossAndTheNextTryUsesANewConnection() {
    a.onNextSubscribe(s -> s.onNext(response("c1", book("X:A"))));
    a.onNextSubscribe(s -> s.onNext(response("c2", trade("t1"))));
    try (LonjaClient impatient =
        LonjaClient.builder(List.of(a.address()))
            .timeout(Duration.ofSeconds(30))
            .silence(Duration.ofMillis(750))
            .build()) {
      Iterator<Event> events = impatient.subscribe().iterator();
      events.next();
      assertThat(events.next().getBook().getReason().getText()).contains("nothing came for 0.75 s");
      assertThat(events.next()).isEqualTo(trade("t1"));
      assertThat(a.requests.get(0).getHeartbeatIntervalMs()).isEqualTo(250);
      assertThat(a.peers).hasSize(2).doesNotHaveDuplicates();
    }
  }

  @Test
  void aRefusalIsThrownOnlyAfterTheStaleBooks() {
    a.onNextSubscribe(
        s -> {
          s.onNext(response("c1", book("X:A")));
          s.onError(Status.UNAUTHENTICATED.withDescription("token revoked").asException());
        });
    Iterator<Event> events = client.subscribe().iterator();
    events.next();
    assertThat(events.next().getBook().getState()).isEqualTo(BookState.BOOK_STATE_STALE);
    assertThatThrownBy(events::next).hasMessage("UNAUTHENTICATED: token revoked");
  }

  @Test
  void subscribingThrowsIfNoServerAnswersOrOneRefuses() throws Exception {
    a.onNextSubscribe(s -> s.onError(Status.INVALID_ARGUMENT.asException()));
    assertThatThrownBy(client::subscribe).hasMessage("INVALID_ARGUMENT");
    a.kill();
    b.kill();
    assertThatThrownBy(client::subscribe)
        .isInstanceOf(StatusRuntimeException.class)
        .hasMessageStartingWith("UNAVAILABLE");
  }

  @Test
  void anUpdateOutlivesTheStream() {
    a.onNextSubscribe(s -> s.onNext(response("c1")));
    b.onNextSubscribe(s -> s.onNext(response("c2", trade("t1"))));
    Subscription subscription = client.subscribe("X:A", "X:B");
    subscription.update(List.of("X:C"), List.of("X:A"));
    assertThat(a.updates.get(0).getSubscriptionId()).isEqualTo("id");
    assertThatThrownBy(() -> subscription.update(List.of(), List.of("X:B", "X:C")))
        .hasMessageContaining("nothing would be left");

    a.stream.onCompleted();

    assertThat(subscription.iterator().next()).isEqualTo(trade("t1"));
    assertThat(b.requests.get(0).getInstrumentsList()).containsExactly("X:B", "X:C");
  }

  @Test
  void anUpdateFromAnotherThreadReachesAStreamThatMovedMeanwhile() {
    a.onNextSubscribe(s -> s.onNext(response("c1")));
    b.onNextSubscribe(s -> s.onNext(response("c2", trade("t1"))));
    a.onNextSubscribe(s -> s.onNext(response("c3", trade("t2"))));
    Subscription subscription = client.subscribe("X:A");
    CompletableFuture<Void> asked = new CompletableFuture<>();
    CompletableFuture<Void> moved = new CompletableFuture<>();
    a.beforeUpdate =
        () -> {
          asked.complete(null);
          moved.join();
        };
    CompletableFuture<Void> update =
        CompletableFuture.runAsync(() -> subscription.update(List.of("X:B"), List.of()));

    asked.join();
    a.stream.onCompleted();
    assertThat(subscription.iterator().next()).isEqualTo(trade("t1"));
    moved.complete(null);
    update.join();

    assertThat(subscription.iterator().next()).isEqualTo(trade("t2"));
    assertThat(a.requests.get(1).getInstrumentsList()).containsExactly("X:A", "X:B");
    assertThat(a.requests.get(1).getCursor().toStringUtf8()).isEqualTo("c2");
  }

  @Test
  void anEmptyTokenIsNoneAndAnEndlessWaitIsRefused() {
    LonjaClient.Builder builder = LonjaClient.builder(List.of(a.address())).token(" \n");
    try (LonjaClient anonymous = builder.build()) {
      anonymous.instruments(ListInstrumentsRequest.getDefaultInstance());
    }
    assertThat(a.authorizations).containsOnlyNulls();
    Duration forever = ChronoUnit.FOREVER.getDuration();
    assertThatThrownBy(() -> builder.timeout(forever)).hasMessageContaining("to 24 days");
    assertThatThrownBy(() -> builder.silence(forever)).hasMessageContaining("to 24 days");
  }

  @Test
  void anUpdateOfDefinitionsDoesNotWidenTheStream() {
    a.onNextSubscribe(s -> s.onNext(response("c1")));
    b.onNextSubscribe(s -> s.onNext(response("c2", trade("t1"))));
    CrossInstrument old = CrossInstruments.continuous("old", "X:A");
    CrossInstrument fresh = CrossInstruments.merged("new", "X:A", "Y:A");
    Subscription events = client.subscribe(SubscribeRequest.newBuilder().addDefine(old).build());
    events.update(
        UpdateSubscriptionRequest.newBuilder()
            .addDefine(fresh)
            .addAdd("X:C  1")
            .setDepth(3)
            .build());
    events.update(List.of(), List.of("X:C 1", CrossInstruments.id(old)));

    a.stream.onCompleted();

    events.iterator().next();
    assertThat(b.requests.get(0).getInstrumentsList()).isEmpty();
    assertThat(b.requests.get(0).getDefineList()).containsExactly(fresh);
    assertThat(b.requests.get(0).getDepth()).isEqualTo(3);
  }

  @Test
  void anotherServersOverlapIsDroppedEvenUnderOtherIds() {
    Event news = Event.newBuilder().setNews(News.newBuilder().setHeadline("Halt")).build();
    a.onNextSubscribe(thenLost(response("c1", trade("fix", 7), news, news)));
    b.onNextSubscribe(
        s ->
            s.onNext(
                response(
                    "c2", trade("intra", 7), news, trade("intra", 8), cancel("intra7"), news)));
    assertThat(read(client.subscribe(), 6))
        .containsExactly(trade("fix", 7), news, news, trade("intra", 8), cancel("fix7"), news);
  }

  @Test
  void aFullServerIsPassedOverButFallingBehindIsAnError() {
    a.onNextSubscribe(s -> s.onError(Status.RESOURCE_EXHAUSTED.asException()));
    b.onNextSubscribe(s -> s.onNext(response("c1")));
    Subscription events = client.subscribe();
    b.stream.onError(Status.RESOURCE_EXHAUSTED.asException());
    assertThatThrownBy(events.iterator()::next).hasMessage("RESOURCE_EXHAUSTED");
  }

  @Test
  void theCursorNeverRunsAheadOfTheReader() {
    a.onNextSubscribe(s -> s.onNext(response("c1", trade("t1"), trade("t2"), trade("t3"))));
    Subscription events = client.subscribe();
    events.iterator().next();
    assertThat(events.cursor()).isEmpty();
    assertThat(events.poll(Duration.ZERO).orElseThrow().getEventsList())
        .containsExactly(trade("t2"), trade("t3"));
    assertThat(events.cursor().toStringUtf8()).isEqualTo("c1");
  }

  @Test
  void thePastIsNeverMadeStaleAndItsEndEndsTheIteration() {
    a.onNextSubscribe(thenLost(response("c1", book("X:A")).toBuilder().setPast(true).build()));
    b.onNextSubscribe(
        s -> s.onNext(response("c2", trade("t1")).toBuilder().setFinished(true).build()));
    Subscription events = client.subscribe(SubscribeRequest.newBuilder().setFromNs(5).build());
    assertThat(read(events, 9)).containsExactly(book("X:A"), trade("t1"));
    assertThat(events.isClosed()).isTrue();
    assertThat(b.requests.get(0).getFromNs()).isEqualTo(5);
  }

  @Test
  void aStreamThatHasCaughtUpResumesAsALiveOne() {
    a.onNextSubscribe(
        thenLost(response("c1", book("X:A")).toBuilder().setPast(true).setCaughtUp(true).build()));
    b.onNextSubscribe(s -> s.onNext(response("c2", book("X:A"))));
    List<Event> events =
        read(client.subscribe(SubscribeRequest.newBuilder().setFromNs(5).build()), 3);
    assertThat(events.get(1).getBook().getState()).isEqualTo(BookState.BOOK_STATE_STALE);
    assertThat(b.requests.get(0).getFromNs()).isZero();
  }

  @Test
  void closingFromAnotherThreadEndsTheIteration() {
    a.onNextSubscribe(s -> s.onNext(response("c1")));
    Subscription subscription = client.subscribe();
    CompletableFuture<Boolean> more =
        CompletableFuture.supplyAsync(subscription.iterator()::hasNext);
    subscription.close();
    assertThat(more).succeedsWithin(Duration.ofSeconds(20)).isEqualTo(false);
  }

  @Test
  void callsPassOverADeadServerAndFollowEveryPage() throws Exception {
    a.kill();
    assertThat(client.instruments(ListInstrumentsRequest.getDefaultInstance()))
        .extracting(Instrument::getId)
        .containsExactly("X:A", "X:AA", "X:AAA");
  }

  @Test
  void decimalsAreExactAndPlain() {
    assertThat(Decimals.price(1_233_000_000L)).hasToString("1.233");
    assertThat(Decimals.price(56_000_000_000_000L)).hasToString("56000");
    assertThat(Decimals.price(Long.MIN_VALUE)).hasToString("-9223372036.854775808");
    assertThat(Decimals.price(0)).hasToString("0");
    assertThat(Decimals.size(150, 2)).hasToString("1.5");
    assertThat(Decimals.of(Decimal.newBuilder().setMantissa(12).setExponent(3).build()))
        .hasToString("12000");
  }

  private static SubscribeResponse response(String cursor, Event... events) {
    return SubscribeResponse.newBuilder()
        .setSubscriptionId("id")
        .setCursor(ByteString.copyFromUtf8(cursor))
        .addAllEvents(List.of(events))
        .build();
  }

  private static Event book(String instrument) {
    Level bid = Level.newBuilder().setPriceNanos(100).setSize(5).build();
    return Event.newBuilder()
        .setInstrument(instrument)
        .setBook(Book.newBuilder().setState(BookState.BOOK_STATE_LIVE).addBids(bid))
        .build();
  }

  private static Event trade(String id) {
    return Event.newBuilder().setTrade(Trade.newBuilder().setId(id)).build();
  }

  private static Event trade(String source, int sessionVolume) {
    return Event.newBuilder()
        .setSource(source)
        .setTrade(Trade.newBuilder().setId(source + sessionVolume).setSessionVolume(sessionVolume))
        .build();
  }

  private static Consumer<StreamObserver<SubscribeResponse>> thenLost(SubscribeResponse last) {
    return stream -> {
      stream.onNext(last);
      stream.onError(Status.UNAVAILABLE.asException());
    };
  }

  private static List<Event> read(Subscription events, int most) {
    return StreamSupport.stream(events.spliterator(), false).limit(most).toList();
  }

  private static Event cancel(String id) {
    return Event.newBuilder().setTradeCancel(TradeCancel.newBuilder().setId(id)).build();
  }
}
