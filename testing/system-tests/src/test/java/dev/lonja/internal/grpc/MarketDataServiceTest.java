package dev.lonja.internal.grpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lonja.internal.feed.Batch;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.server.Server;
import dev.lonja.internal.testkit.Events;
import dev.lonja.v1.BookState;
import dev.lonja.v1.Conflation;
import dev.lonja.v1.EventType;
import dev.lonja.v1.FeedAction;
import dev.lonja.v1.FeedState;
import dev.lonja.v1.GetSnapshotRequest;
import dev.lonja.v1.GetSnapshotResponse;
import dev.lonja.v1.InstrumentKind;
import dev.lonja.v1.ListFeedsRequest;
import dev.lonja.v1.ListInstrumentsRequest;
import dev.lonja.v1.ListInstrumentsResponse;
import dev.lonja.v1.MarketDataServiceGrpc;
import dev.lonja.v1.OperateFeedRequest;
import dev.lonja.v1.OperationsServiceGrpc;
import dev.lonja.v1.SubscribeRequest;
import dev.lonja.v1.SubscribeResponse;
import dev.lonja.v1.UpdateSubscriptionRequest;
import io.grpc.ManagedChannel;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthCheckResponse;
import io.grpc.health.v1.HealthGrpc;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MarketDataServiceTest {
  @TempDir Path folder;

  private TextServer lonja;
  private Server server;
  private ManagedChannel channel;
  private MarketDataServiceGrpc.MarketDataServiceBlockingStub api;

  @BeforeEach
  void start() throws IOException {
    lonja = new TextServer(folder, "");
    server = lonja.server;
    channel = lonja.connect();
    api = MarketDataServiceGrpc.newBlockingStub(channel);
    send(
        Instrument.builder(InstrumentId.parse("X:FIBXH7"))
            .kind(Instrument.Kind.FUTURE)
            .description("Futuro IBEX")
            .build(),
        Instrument.builder(InstrumentId.parse("X:CIBX 9000"))
            .kind(Instrument.Kind.OPTION)
            .description("Call IBEX")
            .build(),
        Events.book("X:FIBXH7", "5@100 5@99 | 1@101"));
  }

  @AfterEach
  void stop() throws IOException {
    lonja.close();
  }

  @Test
  void instrumentsAreSearchedByWordsAndKind() {
    assertThat(list(ListInstrumentsRequest.newBuilder().setSearch("ibex")))
        .containsExactly("X:CIBX 9000", "X:FIBXH7");
    assertThat(list(ListInstrumentsRequest.newBuilder().setSearch("IBEX  futuro")))
        .containsExactly("X:FIBXH7");
    assertThat(
            list(
                ListInstrumentsRequest.newBuilder()
                    .addKinds(InstrumentKind.INSTRUMENT_KIND_OPTION)))
        .containsExactly("X:CIBX 9000");
  }

  @Test
  void aLongListComesInPagesAndTooLargeASnapshotIsRefused() {
    send(
        IntStream.range(0, 4500)
            .mapToObj(i -> Events.book("X:N" + i, "1@1 |"))
            .toArray(Event[]::new));
    assertThat(list(ListInstrumentsRequest.newBuilder().addInstruments("X:N*")))
        .hasSize(4500)
        .doesNotHaveDuplicates()
        .isSorted();
    assertThatThrownBy(() -> snapshot("X:N*"))
        .hasMessageStartingWith("RESOURCE_EXHAUSTED")
        .hasMessageContaining("use Subscribe");
  }

  @Test
  void aSnapshotGivesWhatIsKnownAndNamesWhatIsNot() {
    GetSnapshotResponse response = snapshot("X:FIBXH7", "X:CIBX  9000", "X:NOPE");
    assertThat(response.getInstrumentsList())
        .extracting(state -> state.getBook().getBook().getState())
        .containsExactly(BookState.BOOK_STATE_RECOVERING, BookState.BOOK_STATE_LIVE);
    assertThat(response.getInstruments(1).getBook().getBook().getBidsList()).hasSize(1);
    assertThat(response.getUnmatchedList())
        .extracting(dev.lonja.v1.Unmatched::getPattern)
        .containsExactly("X:NOPE");
    assertThatThrownBy(() -> snapshot("x:fibxh7"))
        .hasMessageStartingWith("NOT_FOUND")
        .hasMessageContaining("did you mean X:FIBXH7?");
  }

  @Test
  void aRequestMadeWhileBooksAreGoingStaleSeesNoneOfThemLive() {
    send(
        IntStream.range(0, 20_000)
            .mapToObj(i -> Events.book("X:N" + i, "1@1 |"))
            .toArray(Event[]::new));
    FeedStatus down =
        new FeedStatus("x", "text", "X", FeedStatus.State.DOWN, null, null, 0, List.of());
    server
        .aggregator()
        .tell(core -> core.engine().accept(new Batch("x", core.nowNs(), List.of(down))));
    assertThat(snapshot("X:N19999").getInstruments(0).getBook().getBook().getState())
        .isEqualTo(BookState.BOOK_STATE_STALE);
  }

  @Test
  void aStreamIsChangedByItsIdAndResumedByItsCursor() {
    SubscribeRequest request =
        SubscribeRequest.newBuilder()
            .addInstruments("X:FIBXH7")
            .addTypes(EventType.EVENT_TYPE_TRADE)
            .build();
    Iterator<SubscribeResponse> stream = api.subscribe(request);
    SubscribeResponse first = stream.next();
    assertThat(first.getSynced()).isTrue();
    api.updateSubscription(
        UpdateSubscriptionRequest.newBuilder()
            .setSubscriptionId(first.getSubscriptionId())
            .addAdd("X:CIBX*")
            .build());
    send(
        Events.trade("X:CIBX 9000", "1", "1@7").build(),
        Events.trade("X:FIBXH7", "2", "1@100").build());
    assertThat(nextEvents(stream)).containsExactly("X:CIBX 9000", "X:FIBXH7");
    assertThat(nextEvents(api.subscribe(request.toBuilder().setCursor(first.getCursor()).build())))
        .containsExactly("X:FIBXH7");
  }

  @Test
  void aFaultyRequestNamesItsField() {
    assertThatThrownBy(
            () ->
                api.subscribe(
                        SubscribeRequest.newBuilder()
                            .setConflation(Conflation.CONFLATION_INTERVAL)
                            .build())
                    .next())
        .hasMessageStartingWith("INVALID_ARGUMENT")
        .hasMessageContaining("conflation_interval_ms");
    assertThatThrownBy(
            () -> api.subscribe(SubscribeRequest.newBuilder().addTypesValue(99).build()).next())
        .hasMessageStartingWith("INVALID_ARGUMENT: types");
    assertThatThrownBy(() -> list(ListInstrumentsRequest.newBuilder().addKindsValue(99)))
        .hasMessageStartingWith("INVALID_ARGUMENT: kinds");
    assertThatThrownBy(() -> api.updateSubscription(UpdateSubscriptionRequest.getDefaultInstance()))
        .hasMessageStartingWith("NOT_FOUND");
  }

  @Test
  void anOperatorsActIsDoneOrRefusedWithItsReason() {
    assertThatThrownBy(() -> operate("g", FeedAction.FEED_ACTION_STOP))
        .hasMessage("NOT_FOUND: there is no such feed: the feeds are x, y");
    assertThatThrownBy(() -> operate("x", FeedAction.FEED_ACTION_DROP_RESUME_POINT))
        .hasMessageStartingWith("FAILED_PRECONDITION");
    assertThatThrownBy(() -> operate("x", FeedAction.FEED_ACTION_SET_SEQUENCE))
        .hasMessageStartingWith("INVALID_ARGUMENT");
    operate("x", FeedAction.FEED_ACTION_PIN);
    assertThat(api.listFeeds(ListFeedsRequest.getDefaultInstance()).getPinnedMap())
        .containsEntry("X", "x");
    assertThat(operate("x", FeedAction.FEED_ACTION_STOP)).isEqualTo(FeedState.FEED_STATE_DISABLED);
  }

  @Test
  void theStandardHealthServiceAnswers() {
    assertThat(
            HealthGrpc.newBlockingStub(channel)
                .check(HealthCheckRequest.getDefaultInstance())
                .getStatus())
        .isEqualTo(HealthCheckResponse.ServingStatus.SERVING);
  }

  @Test
  void aSecondServerOnTheSameFolderOrPortIsRefusedClearly() {
    assertThatThrownBy(() -> Server.start(lonja.config("")))
        .hasMessageContaining("another Lonja is using");
    assertThatThrownBy(
            () ->
                Server.start(
                    lonja.config("data-dir = other, grpc.port = " + server.grpcEndpoint().port())))
        .hasMessageContaining("cannot listen on " + server.grpcEndpoint())
        .hasMessageContaining("lonja.grpc");
  }

  private void send(Event... events) {
    lonja.send("x", events);
  }

  private FeedState operate(String feed, FeedAction action) {
    OperateFeedRequest request =
        OperateFeedRequest.newBuilder().setFeed(feed).setAction(action).build();
    return OperationsServiceGrpc.newBlockingStub(channel).operateFeed(request).getFeed().getState();
  }

  private GetSnapshotResponse snapshot(String... ids) {
    return api.getSnapshot(
        GetSnapshotRequest.newBuilder().addAllInstruments(List.of(ids)).setDepth(1).build());
  }

  private List<String> list(ListInstrumentsRequest.Builder request) {
    List<String> ids = new ArrayList<>();
    do {
      ListInstrumentsResponse page = api.listInstruments(request.build());
      page.getInstrumentsList().forEach(instrument -> ids.add(instrument.getId()));
      request.setPageToken(page.getNextPageToken());
    } while (!request.getPageToken().isEmpty());
    return ids;
  }

  private static List<String> nextEvents(Iterator<SubscribeResponse> stream) {
    SubscribeResponse response = stream.next();
    while (response.getEventsCount() == 0) {
      response = stream.next();
    }
    return response.getEventsList().stream().map(dev.lonja.v1.Event::getInstrument).toList();
  }
}
