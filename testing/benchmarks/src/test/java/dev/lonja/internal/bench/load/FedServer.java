package dev.lonja.internal.bench.load;

import static org.awaitility.Awaitility.await;

import com.typesafe.config.ConfigFactory;
import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.runtime.Core;
import dev.lonja.internal.server.Server;
import dev.lonja.internal.server.ServerConfig;
import dev.lonja.internal.settings.Settings;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Stream;

/** A server with default settings, whose feeds read one market from loopback sockets. */
final class FedServer implements AutoCloseable {
  private static final int INSTRUMENTS = 200;

  final Server server;

  private final List<Venue> venues = new ArrayList<>();

  /** Returns once every feed is live and has sent all its books. */
  FedServer(Path folder, List<Protocol> protocols) throws IOException {
    LoadMarket.writeInstrumentsFile(folder, INSTRUMENTS);
    StringBuilder settings = new StringBuilder("lonja {\ngrpc.port = 0, http.port = 0\n");
    for (Protocol protocol : protocols) {
      Venue venue = new Venue(protocol);
      venues.add(venue);
      settings.append("feeds.%s {\n%s}\n".formatted(protocol.type(), protocol.feed(venue.ports)));
    }
    server =
        Server.start(
            ServerConfig.read(
                Settings.of(ConfigFactory.parseString(settings + "}").root(), folder)));
    for (Venue venue : venues) {
      venue.open();
    }
  }

  /** Has each venue write the same next message, and send it by itself. */
  void send(BiConsumer<LoadMarket, Wire> message) throws IOException {
    for (Venue venue : venues) {
      message.accept(venue.market, venue.wire);
      venue.flush();
    }
  }

  /** Waits until the server has read all that was sent, and asks nothing of its core thread. */
  void awaitRead() throws InterruptedException {
    for (Venue venue : venues) {
      Counter read = server.aggregator().counters(venue.protocol.type()).named("bytes");
      while (read.get() < venue.readBefore + venue.sentBytes) {
        LockSupport.parkNanos(20_000);
        if (Thread.interrupted()) {
          throw new InterruptedException();
        }
      }
    }
  }

  <T> T ask(Function<Core, T> request) {
    return server.aggregator().ask(request).toCompletableFuture().join();
  }

  @Override
  public void close() throws IOException {
    for (Venue venue : venues) {
      venue.line.close();
    }
    server.close();
  }

  private final class Venue {
    final Protocol protocol;
    final LoadMarket market = new LoadMarket(INSTRUMENTS);
    final Wire wire;
    final Line line;
    final int[] ports;
    long readBefore;
    long sentBytes;

    Venue(Protocol protocol) throws IOException {
      this.protocol = protocol;
      wire = protocol.wire(market, 1);
      if (wire instanceof FixWire fix) {
        line = new FixGateway(fix);
        ports = new int[] {line.port()};
      } else {
        ports = Ports.freeUdp(2);
        line = new UdpLines(Arrays.stream(ports).boxed().toList());
      }
    }

    void open() throws IOException {
      Counter read = server.aggregator().counters(protocol.type()).named("bytes");
      wire.setTime(System.currentTimeMillis());
      line.begin();
      if (protocol == Protocol.INTRA) {
        // Heartbeats show when both lines are listened to.
        until(
            () -> {
              flush();
              return Stream.of("line_a_packets", "line_b_packets")
                  .allMatch(name -> server.aggregator().counters("intra").named(name).get() > 0);
            });
      }
      for (int instrument = 0; instrument < INSTRUMENTS; instrument++) {
        wire.define(instrument);
        wire.wholeBook(instrument);
        flush();
      }
      line.afterSnapshot();
      until(() -> ask(core -> isLive(core) && core.hub().topics().size() >= INSTRUMENTS));
      until(() -> ask(core -> read.get()).equals(ask(core -> read.get())));
      readBefore = read.get();
      sentBytes = 0;
    }

    void flush() throws IOException {
      ByteBuffer bytes = wire.take();
      sentBytes += (long) bytes.remaining() * ports.length;
      line.send(bytes);
      wire.setTime(System.currentTimeMillis());
    }

    private boolean isLive(Core core) {
      return core.hub().feeds().stream()
          .anyMatch(
              feed -> feed.feed().equals(protocol.type()) && feed.state() == FeedStatus.State.LIVE);
    }

    private static void until(Callable<Boolean> condition) {
      await().atMost(Duration.ofMinutes(1)).pollInterval(Duration.ofMillis(20)).until(condition);
    }
  }
}
