package dev.lonja.internal.console;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lonja.internal.access.Tokens;
import dev.lonja.internal.grpc.TextServer;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.testkit.Events;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.WebSocket;
import java.net.http.WebSocketHandshakeException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The console's WebSocket, as a page that is frozen, foreign or without rights would use it. */
class SocketTest {
  private static final String TOKENS =
      """
      access.tokens.desk { hash = "%s", markets = [X] }
      access.tokens.ops { hash = "%s", operate = true }
      """
          .formatted(Tokens.hash("desk"), Tokens.hash("ops"));

  @TempDir Path folder;
  private TextServer lonja;

  @AfterEach
  void stop() throws IOException {
    lonja.close();
  }

  @Test
  void aPageOfAnotherOriginIsRefused() throws IOException {
    lonja = new TextServer(folder, "");
    for (String origin : List.of("http://other.example", "http://127.0.0.1:1", "null")) {
      assertThatThrownBy(() -> new Tab(origin))
          .isInstanceOf(CompletionException.class)
          .cause()
          .isInstanceOfSatisfying(
              WebSocketHandshakeException.class,
              e -> assertThat(e.getResponse().statusCode()).isEqualTo(403));
    }
    new Tab().send("hello").sees("\"welcome\"");
  }

  @Test
  void nothingOfAHiddenMarketOrOfOtherSubscribersIsSent() throws IOException {
    lonja = new TextServer(folder, TOKENS);
    lonja.send("x", Events.book("X:A", "1@1 |"));
    lonja.send("y", Events.book("Y:HIDDEN", "1@1 |"), Events.trade("Y:HIDDEN", "1", "1@1").build());
    Tab ops = new Tab().send("hello", "ops").send("rows", "Y:HIDDEN");
    ops.sees("\"first\":\"Y:HIDDEN\"");

    Tab desk = new Tab().send("hello", "desk").send("rows", "*", "Y:HIDDEN");
    desk.send("open", "1", "Y:HIDDEN", "60").sees("\"view\":\"1\"");
    desk.sees("\"instrument\":\"X:A\"");
    desk.sees("\"first\":\"*\"");
    assertThat(desk.heard()).contains("\"feed\":\"x\"").doesNotContain("HIDDEN", "\"y\"", "ops");
    ops.sees("\"name\":\"desk\"");
  }

  @Test
  void onlyAnOperatorPullsALeverAndOnlyWhereThereIsOne() throws IOException {
    lonja = new TextServer(folder, TOKENS);
    new Tab().send("hello", "ops").send("pull", "Cut", "on").sees("there is no such button");

    List<Boolean> pulls = new CopyOnWriteArrayList<>();
    ((Console) lonja.server.web().site()).offer(List.of(new Lever("Cut", "", pulls::add)));
    new Tab().send("pull", "Cut", "on").sees("INVALID");
    new Tab().send("hello").sees("UNAUTHENTICATED");
    new Tab().send("hello", "desk").send("pull", "Cut", "on").sees("desk may not operate");
    assertThat(pulls).isEmpty();
    new Tab().send("hello", "ops").send("pull", "Cut", "on").send("pull", "Cut", "off");
    TextServer.until(() -> pulls.equals(List.of(true, false)));
  }

  @Test
  void aFrozenPageIsSentNothingAndThenOnlyTheLatest() throws IOException {
    lonja = new TextServer(folder, "");
    Tab tab = new Tab();
    tab.frozen = true;
    tab.send("hello").send("rows", "X:A");
    AtomicInteger size = new AtomicInteger();
    TextServer.until(
        () -> {
          lonja.send("x", Events.book("X:A", size.incrementAndGet() + "@1 |"));
          return isBlocked();
        });
    for (int i = 1; i <= 1000; i++) {
      lonja.send("x", Events.book("X:A", "7@" + (5000 + i) + " |"));
    }
    assertThat(tab.messages).hasSizeLessThanOrEqualTo(17);

    tab.frozen = false;
    List.copyOf(tab.messages).forEach(message -> tab.send("ack"));
    tab.sees("\"price\":\"6000\"");
    assertThat(tab.heard()).doesNotContain("\"price\":\"5");
    tab.socket.abort();
    TextServer.until(() -> lonja.subscribers() == 0);
  }

  @Test
  void noPageIsWelcomedWhileTheLoopHangs() throws IOException {
    lonja = new TextServer(folder, "");
    Semaphore hang = new Semaphore(0);
    lonja.server.aggregator().tell(core -> hang.acquireUninterruptibly());
    try {
      Browser.patiently()
          .untilAsserted(
              () -> {
                Tab tab = new Tab().send("hello");
                tab.sees("\"type\"");
                tab.socket.abort();
                assertThat(tab.heard()).contains("does not answer").doesNotContain("welcome");
              });
    } finally {
      hang.release();
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "{",
        "[1]",
        "[\"dance\"]",
        "[\"open\",\"1\",\"X:A\",\"7\"]",
        "[\"rows\",\"\"]"
      })
  void nonsenseEndsThePageWithAReasonAndHarmsNothing(String nonsense) throws IOException {
    lonja = new TextServer(folder, "");
    new Tab().send("hello").say(nonsense).sees("\"INVALID\"");
    new Tab().send("hello").sees("\"overview\"");
  }

  @Test
  void aPageThatHasBeenEndedIsObeyedNoMore() throws IOException {
    lonja = new TextServer(folder, "");
    List<String> pulls = new CopyOnWriteArrayList<>();
    List<Lever> levers =
        Stream.of("A", "B").map(name -> new Lever(name, "", on -> pulls.add(name))).toList();
    ((Console) lonja.server.web().site()).offer(levers);

    new Tab().send("hello").send("dance").send("pull", "A", "on").sees("INVALID");
    new Tab().send("hello").send("pull", "B", "on");

    TextServer.until(() -> pulls.contains("B"));
    assertThat(pulls).containsExactly("B");
  }

  private boolean isBlocked() {
    return lonja
        .server
        .aggregator()
        .ask(c -> c.hub().subscribers().stream().anyMatch(s -> s.blockedSinceNs() != Times.NEVER))
        .toCompletableFuture()
        .join();
  }

  private final class Tab implements WebSocket.Listener {
    final List<String> messages = new CopyOnWriteArrayList<>();
    final WebSocket socket;
    volatile boolean frozen;
    private final StringBuilder partial = new StringBuilder();

    Tab() {
      this(lonja.server.web().url());
    }

    Tab(String origin) {
      URI uri = URI.create(lonja.server.web().url().replace("http", "ws") + "/console/socket");
      socket =
          HttpClient.newHttpClient()
              .newWebSocketBuilder()
              .header("Origin", origin)
              .buildAsync(uri, this)
              .join();
    }

    Tab send(String... words) {
      return say("[\"" + String.join("\",\"", words) + "\"]");
    }

    synchronized Tab say(String text) {
      socket.sendText(text, true).exceptionally(closed -> socket).join();
      return this;
    }

    String heard() {
      return String.join("\n", messages);
    }

    void sees(String text) {
      Browser.patiently().untilAsserted(() -> assertThat(heard()).contains(text));
    }

    @Override
    public CompletionStage<?> onText(WebSocket from, CharSequence data, boolean last) {
      partial.append(data);
      if (last) {
        messages.add(partial.toString());
        partial.setLength(0);
        if (!frozen) {
          send("ack");
        }
      }
      from.request(1);
      return null;
    }
  }
}
