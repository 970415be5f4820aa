package dev.lonja.internal.grpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import com.google.protobuf.ByteString;
import dev.lonja.internal.access.Caller;
import dev.lonja.internal.access.Tokens;
import dev.lonja.internal.fanout.Cursor;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.testkit.Certificates;
import dev.lonja.internal.testkit.Events;
import dev.lonja.v1.Event;
import dev.lonja.v1.Feed;
import dev.lonja.v1.FeedAction;
import dev.lonja.v1.FeedState;
import dev.lonja.v1.GetSnapshotRequest;
import dev.lonja.v1.HistoryServiceGrpc;
import dev.lonja.v1.Instrument;
import dev.lonja.v1.InstrumentState;
import dev.lonja.v1.ListFeedsRequest;
import dev.lonja.v1.ListInstrumentsRequest;
import dev.lonja.v1.MarketDataServiceGrpc;
import dev.lonja.v1.OperateFeedRequest;
import dev.lonja.v1.OperateFeedResponse;
import dev.lonja.v1.OperationsServiceGrpc;
import dev.lonja.v1.SampleRequest;
import dev.lonja.v1.SubscribeRequest;
import dev.lonja.v1.SubscribeResponse;
import dev.lonja.v1.UpdateSubscriptionRequest;
import io.grpc.Channel;
import io.grpc.ClientInterceptors;
import io.grpc.Metadata;
import io.grpc.TlsChannelCredentials;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthCheckResponse;
import io.grpc.health.v1.HealthGrpc;
import io.grpc.stub.MetadataUtils;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.slf4j.LoggerFactory;

class AccessTest {
  private static final String TOKENS =
      token("desk", "markets = [x]") + token("all", "") + token("ops", "markets = X, operate = on");
  private static final SubscribeRequest EVERYTHING = SubscribeRequest.getDefaultInstance();
  private static final ListFeedsRequest FEEDS = ListFeedsRequest.getDefaultInstance();

  @TempDir Path folder;
  private TextServer lonja;

  @AfterEach
  void stop() throws IOException {
    lonja.close();
  }

  @Test
  void everyCallOfTheApiNeedsAKnownTokenAndHealthNeedsNone() throws IOException {
    start(TOKENS);
    Channel channel = lonja.connect();
    assertThatThrownBy(() -> MarketDataServiceGrpc.newBlockingStub(channel).listFeeds(FEEDS))
        .hasMessageStartingWith("UNAUTHENTICATED: this server needs a token");
    assertThatThrownBy(() -> as("stranger").subscribe(EVERYTHING).next())
        .hasMessageStartingWith("UNAUTHENTICATED: the token is not known");
    assertThatThrownBy(() -> operate("stranger", "x")).hasMessageStartingWith("UNAUTHENTICATED");
    assertThat(
            HealthGrpc.newBlockingStub(channel)
                .check(HealthCheckRequest.getDefaultInstance())
                .getStatus())
        .isEqualTo(HealthCheckResponse.ServingStatus.SERVING);
  }

  @Test
  void listsAndGlobsPassOverMarketsThatATokenMayNotSee() throws IOException {
    start(TOKENS);
    assertThat(as("all").getSnapshot(snapshot("*:A")).getInstrumentsCount()).isEqualTo(2);
    assertThat(as("desk").getSnapshot(snapshot("*:A")).getInstrumentsList())
        .extracting(InstrumentState::getInstrument)
        .containsExactly("X:A");
    assertThat(
            as("desk")
                .listInstruments(ListInstrumentsRequest.getDefaultInstance())
                .getInstrumentsList())
        .extracting(Instrument::getId)
        .containsExactly("X:A");
    assertThat(as("desk").listFeeds(FEEDS).getFeedsList())
        .extracting(Feed::getName)
        .containsExactly("x");
    assertThatThrownBy(() -> as("desk").getSnapshot(snapshot("hidden")))
        .hasMessageStartingWith("NOT_FOUND")
        .hasMessageNotContaining("Y:");
  }

  @Test
  void aStreamAndItsResumptionCarryNothingOfAHiddenMarket() throws IOException {
    start(TOKENS);
    Iterator<SubscribeResponse> stream = as("desk").subscribe(EVERYTHING);
    SubscribeResponse first = stream.next();
    lonja.send("y", Events.book("Y:NEW", "1@1 |"), Events.trade("Y:A", "1", "1@1").build());
    lonja.send("x", Events.trade("X:A", "2", "1@1").build());

    List<Event> events = new ArrayList<>(first.getEventsList());
    events.addAll(throughATrade(stream));
    events.addAll(
        throughATrade(
            as("desk").subscribe(EVERYTHING.toBuilder().setCursor(first.getCursor()).build())));
    assertThat(events).extracting(Event::getSource).containsOnly("x");
  }

  @Test
  void thePastCarriesNothingOfAHiddenMarket() throws IOException {
    start(TOKENS);
    long fromNs = Times.of(Instant.now());
    lonja.send("y", Events.trade("Y:A", "1", "1@1").build());
    lonja.send("x", Events.trade("X:A", "2", "1@1").build());

    List<Event> events = new ArrayList<>();
    as("desk")
        .subscribe(EVERYTHING.toBuilder().setFromNs(fromNs).setToNs(Long.MAX_VALUE).build())
        .forEachRemaining(response -> events.addAll(response.getEventsList()));
    assertThat(events).anyMatch(Event::hasTrade).extracting(Event::getSource).containsOnly("x");

    SampleRequest grid =
        SampleRequest.newBuilder().setFromNs(fromNs).setIntervalMs(3_600_000).build();
    assertThat(
            HistoryServiceGrpc.newBlockingStub(channelOf("desk"))
                .sample(grid)
                .next()
                .getInstrumentsList())
        .extracting(InstrumentState::getInstrument)
        .containsExactly("X:A");
    assertThatThrownBy(
            () -> as("desk").getSnapshot(snapshot("hidden").toBuilder().setAtNs(fromNs).build()))
        .hasMessageStartingWith("NOT_FOUND")
        .hasMessageNotContaining("Y:");
  }

  @Test
  void namingAHiddenMarketIsDeniedAndSoIsAnothersStream() throws IOException {
    start(TOKENS);
    for (String pattern : List.of("Y:A", "Y:NOSUCH", "Y:*")) {
      assertThatThrownBy(() -> as("desk").getSnapshot(snapshot(pattern)))
          .hasMessageStartingWith("PERMISSION_DENIED: desk may see X, and not Y");
    }
    assertThatThrownBy(
            () -> as("desk").subscribe(EVERYTHING.toBuilder().addMarkets("y").build()).next())
        .hasMessageStartingWith("PERMISSION_DENIED");
    UpdateSubscriptionRequest widen =
        UpdateSubscriptionRequest.newBuilder()
            .setSubscriptionId(as("desk").subscribe(EVERYTHING).next().getSubscriptionId())
            .addAdd("Y:A")
            .build();
    assertThatThrownBy(() -> as("desk").updateSubscription(widen))
        .hasMessageStartingWith("PERMISSION_DENIED");
    assertThatThrownBy(() -> as("all").updateSubscription(widen))
        .hasMessageStartingWith("NOT_FOUND");
  }

  @Test
  void theOutagesInAnotherServersCursorAreGapsOfTheMarketsThatATokenMaySee() throws IOException {
    start(TOKENS);
    long nowNs = Times.of(Instant.now());
    long sinceNs = nowNs - 60 * Times.SECOND;
    Cursor.Outage outage = new Cursor.Outage(sinceNs, sinceNs);
    Cursor cursor = new Cursor(1, 1, nowNs, Map.of("X", outage, "Y", outage));
    Iterator<SubscribeResponse> stream =
        as("desk")
            .subscribe(
                EVERYTHING.toBuilder().setCursor(ByteString.copyFrom(cursor.encode())).build());
    List<Event> events = new ArrayList<>();
    while (events.stream().noneMatch(Event::hasBook)) {
      events.addAll(stream.next().getEventsList());
    }
    assertThat(events)
        .filteredOn(event -> event.getGap().getFromNs() == sinceNs)
        .extracting(event -> event.getGap().getMarket())
        .containsExactly("X");
  }

  @Test
  void onlyAnOperatorOperatesAndOnlyTheFeedsOfItsMarkets() throws IOException {
    start(TOKENS);
    assertThatThrownBy(() -> operate("all", "x")).hasMessageStartingWith("PERMISSION_DENIED");
    assertThatThrownBy(() -> operate("ops", "y"))
        .hasMessage("NOT_FOUND: there is no such feed: the feeds are x");
    assertThat(operate("ops", "x").getFeed().getState()).isEqualTo(FeedState.FEED_STATE_DISABLED);
  }

  @Test
  void theLogSaysWhoSubscribedToWhatAndHoldsNoToken() throws IOException {
    start(TOKENS);
    ListAppender<ILoggingEvent> lines = new ListAppender<>();
    lines.list = new CopyOnWriteArrayList<>();
    lines.start();
    Logger log = (Logger) LoggerFactory.getLogger("access");
    log.setLevel(Level.INFO);
    log.addAppender(lines);
    try {
      as("desk").subscribe(EVERYTHING.toBuilder().addInstruments("X:A\nB").build()).next();
      operate("ops", "x");
      for (int i = 0; i < 20; i++) {
        assertThatThrownBy(() -> as("stranger").listFeeds(FEEDS)).hasMessageContaining("token");
      }
    } finally {
      log.detachAppender(lines);
      log.setLevel(null);
    }
    List<String> text = lines.list.stream().map(ILoggingEvent::getFormattedMessage).toList();
    assertThat(text)
        .anyMatch(line -> line.matches("desk at 127.0.0.1:\\d+: Subscribe instruments: \"X:A.nB\""))
        .anyMatch(line -> line.matches("ops at .*: OperateFeed feed: \"x\" .*_STOP"))
        .noneMatch(line -> line.contains("secret"));
    assertThat(text).filteredOn(line -> line.startsWith("refused")).hasSizeBetween(1, 10);
  }

  @Test
  void aWithdrawnOrChangedTokenEndsItsStreamsAndNoOthers() throws IOException {
    start(TOKENS);
    List<Iterator<SubscribeResponse>> streams = new ArrayList<>();
    for (String name : List.of("desk", "all", "ops")) {
      streams.add(as(name).subscribe(EVERYTHING));
      streams.get(streams.size() - 1).next();
    }
    String next = token("all", "markets = Y") + token("ops", "markets = X");
    lonja.server.gate().replace(lonja.config(next).access());
    lonja.send("x", Events.trade("X:A", "1", "1@1").build());

    assertThatThrownBy(() -> throughATrade(streams.get(0)))
        .hasMessageStartingWith("UNAUTHENTICATED");
    assertThatThrownBy(() -> throughATrade(streams.get(1))).hasMessageStartingWith("UNAVAILABLE");
    assertThat(throughATrade(streams.get(2))).hasSize(1);
    TextServer.until(() -> lonja.subscribers() == 1);
  }

  @Test
  void mutualTlsLetsInOnlyTheTrustedAndANewCertificateSparesOpenStreams() throws Exception {
    Certificates server = Certificates.create(folder, "server");
    Certificates client = Certificates.create(folder, "client");
    Certificates other = Certificates.create(folder, "other");
    String tls = "access.tls { certificate = %1$s.pem, key = %1$s.key, trust = client.pem }";
    start(tls.formatted("server"));

    Iterator<SubscribeResponse> stream = over(server, client).subscribe(EVERYTHING);
    assertThat(stream.next().getSynced()).isTrue();
    for (var refused :
        List.of(over(server, other), over(server, null), over(other, client), as("plain"))) {
      assertThatThrownBy(() -> refused.listFeeds(FEEDS)).hasMessageStartingWith("UNAVAILABLE");
    }

    lonja.server.gate().replace(lonja.config(tls.formatted("other")).access());
    assertThat(over(other, client).listFeeds(FEEDS).getFeedsCount()).isEqualTo(2);
    lonja.send("x", Events.trade("X:A", "1", "1@1").build());
    assertThat(throughATrade(stream)).hasSize(1);

    assertThatThrownBy(
            () -> lonja.config("access.tls { certificate = server.pem, key = other.key }"))
        .hasMessageContaining("access.tls.key: it is not the key of the certificate");
    assertThatThrownBy(
            () -> lonja.config("access.tls { certificate = server.key, key = server.key }"))
        .hasMessageContaining("access.tls.certificate: it holds no certificate");
    assertThatThrownBy(
            () -> lonja.config("access.tls { certificate = server.pem, key = server.pem }"))
        .hasMessageContaining("access.tls.key: it holds no PKCS #8 key");
  }

  @Test
  void aPortOpensBeyondLoopbackOnlyWithACheckOrAnOutrightSetting() throws IOException {
    start("");
    for (String port : List.of("grpc", "http")) {
      String open = port + ".host = \"0.0.0.0\"\n";
      assertThatThrownBy(() -> lonja.config(open))
          .hasMessageContaining("lonja." + port + ".host: 0.0.0.0 is open to other machines");
      assertThat(lonja.config(open + TOKENS).access().tokens()).hasSize(3);
      assertThat(lonja.config(open + "access.allow-anonymous = true").access().tokens()).isNull();
    }
    assertThat(lonja.config("grpc.host = \"::1\"").grpc().isLoopback()).isTrue();
    assertThat(lonja.server.gate().admit(new Caller(null, null, "afar", false)).mayOperate())
        .isFalse();
  }

  @Test
  void aTokenPastedInPlaceOfItsHashIsRefusedWithoutBeingShown() throws IOException {
    start("");
    assertThatThrownBy(() -> lonja.config("access.tokens.desk.hash = lonja_secret"))
        .hasMessageContaining("it is not a hash")
        .hasMessageNotContaining("secret");
    assertThatThrownBy(() -> lonja.config(token("desk", "markets = []")))
        .hasMessageContaining("the list is empty");
  }

  private static String token(String name, String rights) {
    return "access.tokens.%s { hash = \"%s\"\n%s }\n"
        .formatted(name, Tokens.hash("secret-" + name), rights);
  }

  private static GetSnapshotRequest snapshot(String pattern) {
    return GetSnapshotRequest.newBuilder().addInstruments(pattern).build();
  }

  private static List<Event> throughATrade(Iterator<SubscribeResponse> stream) {
    List<Event> events = new ArrayList<>();
    while (events.stream().noneMatch(Event::hasTrade)) {
      events.addAll(stream.next().getEventsList());
    }
    return events;
  }

  private void start(String settings) throws IOException {
    lonja = new TextServer(folder, settings);
    lonja.send("x", Events.book("X:A", "5@100 |"));
    lonja.send("y", Events.book("Y:A", "5@100 |"), Events.book("Y:HIDDEN", "5@100 |"));
  }

  private Channel channelOf(String name) {
    Metadata headers = new Metadata();
    headers.put(
        Metadata.Key.of("authorization", Metadata.ASCII_STRING_MARSHALLER),
        "bearer secret-" + name);
    return ClientInterceptors.intercept(
        lonja.connect(), MetadataUtils.newAttachHeadersInterceptor(headers));
  }

  private MarketDataServiceGrpc.MarketDataServiceBlockingStub as(String name) {
    return MarketDataServiceGrpc.newBlockingStub(channelOf(name));
  }

  private MarketDataServiceGrpc.MarketDataServiceBlockingStub over(
      Certificates trusted, Certificates own) throws IOException {
    TlsChannelCredentials.Builder tls =
        TlsChannelCredentials.newBuilder().trustManager(trusted.certificate().toFile());
    if (own != null) {
      tls.keyManager(own.certificate().toFile(), own.key().toFile());
    }
    return MarketDataServiceGrpc.newBlockingStub(lonja.connect(tls.build()));
  }

  private OperateFeedResponse operate(String name, String feed) {
    return OperationsServiceGrpc.newBlockingStub(channelOf(name))
        .operateFeed(
            OperateFeedRequest.newBuilder()
                .setFeed(feed)
                .setAction(FeedAction.FEED_ACTION_STOP)
                .build());
  }
}
