package dev.lonja.internal.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.lonja.internal.access.Tokens;
import dev.lonja.internal.grpc.TextServer;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.testkit.Events;
import dev.lonja.internal.tools.MostlyWaits;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@MostlyWaits
class WebPortTest {
  @TempDir Path folder;
  private TextServer lonja;

  @AfterEach
  void stop() throws IOException {
    lonja.close();
  }

  @Test
  void aServerIsReadyWhileAFeedIsLiveOrEveryMarketIsClosed() throws IOException {
    lonja = new TextServer(folder, "");
    sees("/readyz", "200 OK");
    report("x", FeedStatus.State.DOWN);
    sees("/metrics", "lonja_feed_state{feed=\"x\",market=\"X\",state=\"down\"} 1");
    assertThat(get("/readyz")).contains("200 OK");

    report("y", FeedStatus.State.CLOSED);
    sees("/readyz", "503", "no feed is live");
    assertThat(get("/healthz")).contains("200 OK");
    report("x", FeedStatus.State.CLOSED);
    sees("/readyz", "200 OK");
  }

  @Test
  void aStalledLoopIsUnhealthyAndTheMetricsSaySo() throws IOException {
    lonja = new TextServer(folder, "");
    sees("/readyz", "200 OK");
    Semaphore hang = new Semaphore(0);
    lonja.server.aggregator().tell(core -> hang.acquireUninterruptibly());
    try {
      sees("/healthz", "503", "the event loop has not answered");
      assertThat(get("/readyz")).contains("503");
      assertThat(get("/metrics")).contains("\nlonja_healthy 0");
    } finally {
      hang.release();
    }
    sees("/healthz", "200 OK");
  }

  @Test
  void metricsCountBooksByFeedAndNameNoInstrument() throws IOException {
    lonja = new TextServer(folder, "");
    lonja.send("x", Events.book("X:ALPHA", "1@1 |"), Events.book("X:BETA", "1@1 |"));
    String books = "lonja_feed_books{feed=\"x\",market=\"X\",state=";
    sees("/metrics", books + "\"live\"} 2.0", books + "\"stale\"} 0.0");
    assertThat(get("/metrics")).doesNotContain("ALPHA");

    report("x", FeedStatus.State.DOWN);
    sees("/metrics", books + "\"live\"} 0.0", books + "\"stale\"} 2.0");
    lonja.send(
        "x",
        Instrument.builder(InstrumentId.parse("X:BETA"))
            .listing(Instrument.Listing.EXPIRED)
            .build(),
        Gap.ofMarket("X", new Reason(Reason.Code.SEQUENCE_GAP, "lost"), 1, 2, 3));
    sees(
        "/metrics", books + "\"stale\"} 1.0", "lonja_feed_losses_total{feed=\"x\",market=\"X\"} 1");
  }

  @Test
  void metricsNeedATokenForEveryMarketAndProbesNeedNone() throws IOException {
    lonja =
        new TextServer(
            folder,
            "access.tokens { desk { hash = \"%s\", markets = [X] }, all.hash = \"%s\" }"
                .formatted(Tokens.hash("desk"), Tokens.hash("all")));
    assertThat(get("/metrics"))
        .contains("401", "www-authenticate: Bearer")
        .doesNotContain("lonja_");
    assertThat(get("/metrics?token=all")).contains("401");
    assertThat(get("/metrics", "Authorization: Bearer desk")).contains("403");
    assertThat(get("/metrics", "Authorization: Bearer all", "Host: any.example"))
        .contains("lonja_healthy");
    sees("/readyz", "200 OK");
  }

  @Test
  void withoutTokensOnlyOurOwnNamesAreAnswered() throws IOException {
    lonja = new TextServer(folder, "http.names = [Lonja.Example]");
    for (String host : List.of("localhost:1", "127.0.0.1", "[::1]:7780", "LONJA.example:80")) {
      assertThat(get("/", "Host: " + host)).as(host).contains("200 OK");
    }
    for (String path : List.of("/", "/metrics", "/console/socket")) {
      assertThat(get(path, "Host: 127.0.0.1.other.example")).contains("403", "http.names");
    }
    assertThat(get("/metrics", "Origin: http://other.example")).contains("403");
    assertThatThrownBy(() -> lonja.config("http.names = [\"https://a.example\"]"))
        .hasMessageContaining("without a scheme");
  }

  @Test
  void onlyTheConsolesOwnFilesAreServedAndUnderAStrictPolicy() throws IOException {
    lonja = new TextServer(folder, "");
    assertThat(get("/")).contains("default-src 'none'", "frame-ancestors 'none'", "nosniff");
    assertThat(get("/")).doesNotContain("unsafe-");
    assertThat(get("/console/uplot.js")).contains("200 OK", "text/javascript", "Leon Sorokin");
    for (String path : List.of("/x", "/console/../Assets.class", "/console/no.js", "/console/%")) {
      assertThat(get(path)).as(path).contains("404", "try /, /metrics");
    }
    assertThat(get("/console/socket")).contains("400", "WebSocket");
    assertThat(get("/" + "a".repeat(5000))).contains("400");
    assertThat(exchange("POST /metrics HTTP/1.0\r\n\r\n")).contains("405");
  }

  @Test
  void aTakenPortIsNamedWithItsKey() throws IOException {
    lonja = new TextServer(folder, "");
    String taken = "data-dir = other, http.port = " + port();
    assertThatThrownBy(() -> Server.start(lonja.config(taken)))
        .hasMessageContainingAll("cannot listen on 127.0.0.1:" + port(), "lonja.http");
  }

  private void report(String feed, FeedStatus.State state) {
    Reason reason = new Reason(Reason.Code.DISCONNECTED, "told to");
    String market = feed.toUpperCase(Locale.ROOT);
    lonja.send(feed, new FeedStatus(feed, "text", market, state, reason, null, 1, List.of()));
  }

  private void sees(String path, String... texts) {
    await()
        .atMost(Duration.ofMinutes(1))
        .untilAsserted(() -> assertThat(get(path)).contains(texts));
  }

  private String get(String path, String... headers) throws IOException {
    return exchange("GET " + path + " HTTP/1.0\r\n" + String.join("\r\n", headers) + "\r\n\r\n");
  }

  private String exchange(String request) throws IOException {
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port())) {
      socket.getOutputStream().write(request.getBytes(UTF_8));
      return new String(socket.getInputStream().readAllBytes(), UTF_8);
    }
  }

  private int port() {
    return URI.create(lonja.server.web().url()).getPort();
  }
}
