package dev.lonja.internal.runtime;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.typesafe.config.ConfigFactory;
import dev.lonja.internal.connector.FeedCommand;
import dev.lonja.internal.engine.EngineConfig;
import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.fanout.HubLimits;
import dev.lonja.internal.feed.FeedConfig;
import dev.lonja.internal.ingest.Loop;
import dev.lonja.internal.ingest.NameLookup;
import dev.lonja.internal.ingest.StateFile;
import dev.lonja.internal.log.Entry;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.settings.Settings;
import dev.lonja.internal.testkit.Certificates;
import dev.lonja.internal.testkit.TextVenue;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import javax.net.ssl.SSLServerSocket;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The actors on real sockets. */
class AggregatorTest {
  @TempDir Path folder;

  private final Loop loop = new Loop();
  private final Queue<Entry> published = new ConcurrentLinkedQueue<>();
  private NameLookup names = NameLookup.SYSTEM;
  private volatile Consumer<Book> onBook = book -> {};
  private Aggregator aggregator;

  @AfterEach
  void stop() {
    aggregator.close();
    loop.close();
  }

  @Test
  void aConnectorThatThrowsIsRestartedAndDisturbsNoOther() throws IOException {
    try (ServerSocket a = listen("127.0.0.1", 0);
        ServerSocket b = listen("127.0.0.1", 0)) {
      start(tcp("a", a) + "a.password = hunter2\n" + tcp("b", b));
      try (Socket first = a.accept();
          Socket other = b.accept()) {
        say(first, "book X 1@1 |");
        say(other, "book X 2@2 |");
        until(() -> books().containsAll(List.of("A:X LIVE 1@1", "B:X LIVE 2@2")));
        say(first, "book X 9@9 |\ncrash hunter2");
        until(() -> books().contains("A:X STALE 1@1"));
        try (Socket second = a.accept()) {
          say(second, "book X 3@3 |");
          until(() -> books().contains("A:X LIVE 3@3"));
        }
        assertThat(books())
            .filteredOn(line -> line.startsWith("B:"))
            .containsExactly("B:X LIVE 2@2");
      }
    }
    assertThat(books()).noneMatch(line -> line.contains("9@9"));
    assertThat(all(Gap.class))
        .satisfiesExactly(
            opening -> assertThat(opening.reason().text()).contains("told to: crash ***"),
            closing -> assertThat(closing.toNs()).isGreaterThan(closing.fromNs()));
  }

  @Test
  void aConnectorThatThrowsAsItStopsIsNotStartedAgain() throws IOException {
    try (ServerSocket a = listen("127.0.0.1", 0)) {
      start(tcp("a", a));
      try (Socket first = a.accept()) {
        first.getOutputStream().write("book X 1@1 |\ncrash".getBytes(UTF_8));
        until(() -> books().contains("A:X LIVE 1@1"));

        until(aggregator.retire("a")::isDone);
        until(() -> books().contains("A:X STALE 1@1"));
        assertThat(all(Gap.class)).singleElement().asString().contains("in the middle of a crash");
      }
    }
  }

  @Test
  void aFaultOfTheEngineStopsTheServerAndIsNotTakenForTheConnectors() throws IOException {
    onBook =
        book -> {
          throw new IllegalStateException("a fault beyond the connector");
        };
    try (ServerSocket a = listen("127.0.0.1", 0)) {
      start(tcp("a", a));
      try (Socket venue = a.accept()) {
        say(venue, "book X 1@1 |");

        until(aggregator.whenStopped().toCompletableFuture()::isDone);
      }
    }
    assertThat(aggregator.counters("a").named("restarts").get()).isZero();
    assertThat(all(Gap.class)).isEmpty();
  }

  @Test
  void aBacklogLargerThanTheKernelsBufferWaitsInTheProcess() throws Exception {
    int port = freeUdpPort();
    int books = 5_000;
    try (DatagramChannel sender = DatagramChannel.open()) {
      sender.connect(new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
      AtomicInteger sent = new AtomicInteger();
      // Two datagrams arrive while each one is decoded. The kernel's buffer holds a few hundred.
      onBook =
          book -> {
            for (int i = 0; i < 2 && sent.get() < books; i++) {
              send(sender, "book X " + sent.incrementAndGet() + "@1 |");
            }
          };
      start(udp("a", "127.0.0.1", port) + "a.receive-buffer = 128KiB");
      until(this::isLive);

      send(sender, "book X 1@2 |");

      until(() -> books().contains("A:X LIVE " + books + "@1"));
    }
    assertThat(books()).hasSize(books + 1);
  }

  @Test
  void aRequestWaitsUntilEveryBookHasBeenToldOfAFailure() throws IOException {
    try (ServerSocket a = listen("127.0.0.1", 0)) {
      start(tcp("a", a));
      CompletableFuture<List<String>> seen = new CompletableFuture<>();
      try (Socket venue = a.accept()) {
        for (int i = 0; i < 2_000; i++) {
          say(venue, "book X" + i + " 1@1 |");
        }
        until(() -> books().size() == 2_000);
        onBook = book -> aggregator.tell(core -> seen.complete(seen.isDone() ? null : books()));
      }

      assertThat(seen.join()).filteredOn(book -> book.contains("STALE")).hasSize(2_000);
    }
  }

  @Test
  void aNameIsLookedUpAtEachTryWhileOtherFeedsFlow() throws Exception {
    BlockingQueue<String> answers = new LinkedBlockingQueue<>();
    names = host -> InetAddress.getByName(host.equals("gateway") ? answer(answers) : host);
    try (ServerSocket one = listen("127.0.0.1", 0);
        ServerSocket two = listen("127.0.0.2", one.getLocalPort());
        ServerSocket b = listen("127.0.0.1", 0)) {
      start(
          "a { type = text, market = A, endpoint = \"gateway:"
              + one.getLocalPort()
              + "\" }\n"
              + tcp("b", b));
      try (Socket other = b.accept()) {
        say(other, "book X 2@2 |");
        until(() -> books().contains("B:X LIVE 2@2"));
      }
      answers.addAll(List.of("", "", "127.0.0.1", "127.0.0.2"));
      one.accept().close();
      try (Socket second = two.accept()) {
        say(second, "book X 1@1 |");
        until(() -> books().contains("A:X LIVE 1@1"));
      }
      assertThat(all(FeedStatus.class).toString()).contains("the name gateway is not known");
    }
  }

  @Test
  void aVenueThatOutrunsTheLoopLosesNothing() throws IOException {
    try (ServerSocket a = listen("127.0.0.1", 0)) {
      start(tcp("a", a));
      try (Socket venue = a.accept()) {
        for (int i = 0; i < 30_000; i++) {
          say(venue, "trade X " + i + " 1@1");
        }
        until(() -> all(Trade.class).size() == 30_000);
      }
    }
  }

  @Test
  void stoppingTakesLeaveOfTheVenueAndSavesTheState() throws IOException {
    try (ServerSocket a = listen("127.0.0.1", 0)) {
      start(tcp("a", a));
      try (Socket venue = a.accept()) {
        say(venue, "store 41\nstore 42\nbook X 1@1 |");
        until(() -> !books().isEmpty());
        assertThat(
                aggregator
                    .operate("a", FeedCommand.of(FeedCommand.Action.SET_SEQUENCE))
                    .toCompletableFuture()
                    .join())
            .isFalse();
        aggregator.close();
        assertThat(venue.getInputStream()).hasContent("bye");
      }
    }
    assertThat(books()).endsWith("A:X STALE 1@1");
    assertThat(StateFile.open(folder.resolve("a")).current()).containsEntry("value", "42");
  }

  @Test
  void groupsOnOnePortStayApartAndFeedsOnOneLineEachHearIt() throws IOException {
    int port = freeUdpPort();
    start(
        udp("a", "239.255.77.1", port)
            + udp("b", "239.255.77.2", port)
            + udp("c", "239.255.77.2", port));
    until(
        () ->
            all(FeedStatus.class).stream()
                    .filter(feed -> feed.state() == FeedStatus.State.LIVE)
                    .count()
                == 3);
    try (DatagramChannel sender = DatagramChannel.open(StandardProtocolFamily.INET)) {
      sender.setOption(StandardSocketOptions.IP_MULTICAST_IF, NetworkInterface.getByName("lo"));
      sender.setOption(StandardSocketOptions.IP_MULTICAST_TTL, 0);
      sender.send(
          ByteBuffer.wrap("book X 1@1 |\n".getBytes(UTF_8)),
          new InetSocketAddress("239.255.77.1", port));
      sender.send(
          ByteBuffer.wrap("book X 2@2 |\n".getBytes(UTF_8)),
          new InetSocketAddress("239.255.77.2", port));
    }
    until(() -> books().size() >= 3);
    assertThat(books()).containsExactlyInAnyOrder("A:X LIVE 1@1", "B:X LIVE 2@2", "C:X LIVE 2@2");
  }

  @Test
  void aReceiveBufferThatTheKernelCutsIsAWarning() throws IOException {
    start(udp("a", "127.0.0.1", freeUdpPort()) + "a.receive-buffer = 1GiB");
    until(
        () ->
            all(FeedStatus.class)
                .toString()
                .matches(".*granted a receive buffer of \\d+ bytes.*net.core.rmem_max.*"));
  }

  @Test
  void tlsPresentsTheClientsCertificateAndRefusesAStrangersServer() throws Exception {
    Certificates venue = Certificates.create(folder, "venue");
    Certificates member = Certificates.create(folder, "member");
    try (var a =
            (SSLServerSocket)
                venue
                    .context(member)
                    .getServerSocketFactory()
                    .createServerSocket(0, 5, InetAddress.getLoopbackAddress());
        var b =
            venue
                .context(member)
                .getServerSocketFactory()
                .createServerSocket(0, 5, InetAddress.getLoopbackAddress())) {
      a.setNeedClientAuth(true);
      start(
          tcp("a", a)
              + "a.tls { trust = venue.pem, certificate = member.pem, key = member.key }\n"
              + tcp("b", b)
              + "b.tls.trust = member.pem");
      try (var trusted = (SSLSocket) a.accept();
          var stranger = (SSLSocket) b.accept()) {
        say(trusted, "book X 1@1 |");
        until(() -> books().contains("A:X LIVE 1@1"));
        assertThat(trusted.getSession().getPeerPrincipal().getName()).isEqualTo("CN=member");
        assertThatThrownBy(stranger::startHandshake).isInstanceOf(IOException.class);
        until(
            () ->
                all(FeedStatus.class).stream()
                    .anyMatch(
                        feed ->
                            feed.feed().equals("b")
                                && String.valueOf(feed.reason()).contains("TLS failed")));
      }
    }
  }

  private void start(String hocon) throws IOException {
    Settings settings = Settings.of(ConfigFactory.parseString(hocon).root(), folder);
    List<FeedConfig> feeds = FeedConfig.readAll(settings, List.of(new TextVenue()));
    Hub hub = new Hub(1, HubLimits.DEFAULT);
    hub.addListener(published::add);
    hub.addListener(
        entry -> {
          if (entry.event() instanceof Book book) {
            onBook.accept(book);
          }
        });
    aggregator = new Aggregator(loop, EngineConfig.read(settings, feeds), hub);
    for (FeedConfig feed : feeds) {
      aggregator.startFeed(feed, StateFile.open(folder.resolve(feed.name())), names);
    }
  }

  private static String answer(BlockingQueue<String> answers) throws UnknownHostException {
    try {
      String answer = answers.take();
      if (!answer.isEmpty()) {
        return answer;
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    throw new UnknownHostException();
  }

  private static String tcp(String name, ServerSocket venue) {
    return "%s { type = text, market = %s, endpoint = \"127.0.0.1:%d\" }\n"
        .formatted(name, name, venue.getLocalPort());
  }

  private static String udp(String name, String address, int port) {
    return "%s { type = text, market = %s, line = \"%s:%d\" }\n"
        .formatted(name, name, address, port);
  }

  private static ServerSocket listen(String host, int port) throws IOException {
    return new ServerSocket(port, 5, InetAddress.getByName(host));
  }

  private static int freeUdpPort() throws IOException {
    try (DatagramSocket socket = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }

  private static void say(Socket socket, String lines) throws IOException {
    socket.getOutputStream().write((lines + "\n").getBytes(UTF_8));
  }

  private static void send(DatagramChannel sender, String line) {
    try {
      sender.write(ByteBuffer.wrap((line + "\n").getBytes(UTF_8)));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private boolean isLive() {
    return all(FeedStatus.class).stream().anyMatch(feed -> feed.state() == FeedStatus.State.LIVE);
  }

  private static void until(Callable<Boolean> condition) {
    await().atMost(Duration.ofSeconds(60)).pollInterval(Duration.ofMillis(20)).until(condition);
  }

  private List<String> books() {
    return all(Book.class).stream()
        .map(book -> book.instrument() + " " + book.state() + " " + book.bids())
        .toList();
  }

  private <E> List<E> all(Class<E> type) {
    return published.stream().map(Entry::event).filter(type::isInstance).map(type::cast).toList();
  }
}
