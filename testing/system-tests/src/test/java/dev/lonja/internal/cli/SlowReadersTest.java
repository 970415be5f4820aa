package dev.lonja.internal.cli;

import static dev.lonja.internal.cli.LonjaProcess.PATIENCE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.sun.tools.attach.VirtualMachine;
import dev.lonja.internal.drill.TradeFlood;
import dev.lonja.internal.simulator.Simulation;
import dev.lonja.internal.simulator.SimulationOptions;
import dev.lonja.internal.simulator.Venue;
import dev.lonja.internal.simulator.market.Mic;
import dev.lonja.v1.Book;
import dev.lonja.v1.Event;
import dev.lonja.v1.ListFeedsRequest;
import dev.lonja.v1.MarketDataServiceGrpc;
import dev.lonja.v1.ReasonCode;
import dev.lonja.v1.SubscribeRequest;
import dev.lonja.v1.SubscribeResponse;
import io.grpc.Context;
import io.grpc.ManagedChannel;
import io.grpc.netty.NettyChannelBuilder;
import java.lang.management.BufferPoolMXBean;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryMXBean;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import javax.management.remote.JMXConnector;
import javax.management.remote.JMXConnectorFactory;
import javax.management.remote.JMXServiceURL;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/**
 * A server with a 256 MB heap and 64 MB of direct memory, under load, with one client frozen and
 * 2,000 that come and go. With {@code -Dlonja.frozen=SECONDS} the load lasts at least that long,
 * and the server's memory is printed as it goes.
 */
class SlowReadersTest {
  private static final int FROZEN_SECONDS = Integer.getInteger("lonja.frozen", 0);
  private static final int TRADES_REMEMBERED = 500_000;
  private static final int ROUNDS = 20;
  private static final int VISITORS_PER_ROUND = 100;
  private static final int EVENTS_PER_ROUND = 2500;
  private static final SubscribeRequest EVERYTHING = SubscribeRequest.getDefaultInstance();

  @TempDir Path folder;
  private final List<ManagedChannel> channels = new ArrayList<>();
  private String target;

  @AfterEach
  void disconnect() {
    channels.forEach(ManagedChannel::shutdownNow);
  }

  @Test
  @Timeout(600)
  void aSteadyClientMissesNothingAndTheFrozenOneIsToldWhatItMissed() throws Exception {
    try (Simulation venue =
            Simulation.start(new SimulationOptions().venues(Venue.MEFFGATE).instruments(200));
        LonjaProcess server = serve(venue)) {
      server.awaitErr("meff is LIVE");
      target =
          Pattern.compile("gRPC on (\\S+)")
              .matcher(server.err())
              .results()
              .findFirst()
              .orElseThrow()
              .group(1);
      var api = MarketDataServiceGrpc.newBlockingStub(connect());
      if (FROZEN_SECONDS > 0) {
        fillTheDaysMemories(venue);
      }
      long tradesBefore = venue.truth().tradeCount();
      Reader steady = new Reader(api.subscribe(EVERYTHING));
      Reader frozen =
          new Reader(MarketDataServiceGrpc.newBlockingStub(connect()).subscribe(EVERYTHING));
      CompletableFuture<Void> reading = steady.keepReading();

      long startNs = System.nanoTime();
      for (int round = 1; round <= ROUNDS; round++) {
        ManagedChannel crowd = visit();
        do {
          venue.step(EVENTS_PER_ROUND);
          await()
              .atMost(PATIENCE)
              .until(
                  () ->
                      reading.isDone()
                          || tradesBefore + steady.trades() == venue.truth().tradeCount());
        } while (System.nanoTime() - startNs < FROZEN_SECONDS * 1e9 * round / ROUNDS);
        crowd.shutdownNow();
        if (FROZEN_SECONDS > 0) {
          printMemory(server, (System.nanoTime() - startNs) / 1e9, steady.events());
        }
      }
      assertThat(reading).as(server.err()).isNotDone();
      await()
          .atMost(PATIENCE)
          .until(() -> api.listFeeds(ListFeedsRequest.getDefaultInstance()).getSubscribers() == 2);

      CompletableFuture<Void> thawed = frozen.keepReading();
      await()
          .atMost(PATIENCE)
          .until(() -> frozen.facts() == steady.facts() && frozen.books().equals(steady.books()));
      assertThat(thawed).isNotDone();
      assertThat(steady.gaps()).isEmpty();
      assertThat(frozen.gaps()).containsOnly(ReasonCode.REASON_CODE_SLOW_READER);
      assertThat(frozen.wasConflated()).isTrue();
    }
  }

  /** The server remembers the day's trades up to a limit. Until then, its heap grows by design. */
  private void fillTheDaysMemories(Simulation venue) {
    ManagedChannel channel = connect();
    Reader reader =
        new Reader(MarketDataServiceGrpc.newBlockingStub(channel).subscribe(EVERYTHING));
    CompletableFuture<Void> reading = reader.keepReading();
    while (reader.trades() < TRADES_REMEMBERED && !reading.isDone()) {
      venue.apply(v -> TradeFlood.trade(v.market(Mic.XMRV), 1, 0, 1000));
      await()
          .pollInterval(Duration.ofMillis(5))
          .atMost(PATIENCE)
          .until(() -> reading.isDone() || reader.trades() == venue.truth().tradeCount());
    }
    assertThat(reading).isNotDone();
    channel.shutdownNow();
  }

  private LonjaProcess serve(Simulation venue) throws Exception {
    String more = "lonja { grpc.port = 0, http.port = 0, limits.facts = 1000 }";
    Path file = Files.writeString(folder.resolve("lonja.conf"), venue.configuration() + more);
    ProcessBuilder command = LonjaProcess.command("serve", "--config", file.toString());
    command.command().replaceAll(word -> word.startsWith("-Xmx") ? "-Xmx256m" : word);
    command.command().add(1, "-XX:MaxDirectMemorySize=64m");
    return LonjaProcess.start(folder, command);
  }

  /** Of the visitors, some cancel while they join, some once they have, and some never read on. */
  private ManagedChannel visit() {
    ManagedChannel channel = connect();
    SubscribeRequest request = EVERYTHING.toBuilder().addInstruments("XMRV:F*").setDepth(1).build();
    for (int i = 0; i < VISITORS_PER_ROUND; i++) {
      Context.CancellableContext visit = Context.current().withCancellation();
      int manner = i % 10;
      visit.run(
          () -> {
            var stream = MarketDataServiceGrpc.newBlockingStub(channel).subscribe(request);
            if (manner < 5) {
              assertThat(stream.next().getSubscriptionId()).isNotEmpty();
            }
          });
      if (manner != 0) {
        visit.cancel(null);
      }
    }
    return channel;
  }

  private ManagedChannel connect() {
    channels.add(
        NettyChannelBuilder.forTarget(target).usePlaintext().flowControlWindow(1 << 18).build());
    return channels.get(channels.size() - 1);
  }

  @SuppressWarnings("BanJNDI") // The address is that of the process which this test started.
  private static void printMemory(LonjaProcess server, double seconds, long events)
      throws Exception {
    VirtualMachine machine = VirtualMachine.attach(Long.toString(server.process().pid()));
    try (JMXConnector jmx =
        JMXConnectorFactory.connect(new JMXServiceURL(machine.startLocalManagementAgent()))) {
      var beans = jmx.getMBeanServerConnection();
      MemoryMXBean heap = ManagementFactory.getPlatformMXBean(beans, MemoryMXBean.class);
      heap.gc();
      long direct =
          ManagementFactory.getPlatformMXBeans(beans, BufferPoolMXBean.class).stream()
              .mapToLong(BufferPoolMXBean::getMemoryUsed)
              .sum();
      System.out.printf(
          "%3.0f s, %,d events: heap %.1f MB, direct %.1f MB%n",
          seconds, events, heap.getHeapMemoryUsage().getUsed() / 1e6, direct / 1e6);
    } finally {
      machine.detach();
    }
  }

  /** Counts what a stream brings, with the facts that its gaps own up to. */
  private static final class Reader {
    private final Iterator<SubscribeResponse> stream;
    private final Map<String, Book> books = new HashMap<>();
    private final List<ReasonCode> gaps = new ArrayList<>();
    private long events;
    private long trades;
    private long facts;
    private long seq;
    private boolean conflated;

    Reader(Iterator<SubscribeResponse> stream) {
      this.stream = stream;
      take(stream.next());
    }

    CompletableFuture<Void> keepReading() {
      return CompletableFuture.runAsync(
          () -> stream.forEachRemaining(this::take), task -> new Thread(task).start());
    }

    synchronized long events() {
      return events;
    }

    synchronized long trades() {
      return trades;
    }

    synchronized long facts() {
      return facts;
    }

    synchronized boolean wasConflated() {
      return conflated;
    }

    synchronized Map<String, Book> books() {
      return Map.copyOf(books);
    }

    synchronized List<ReasonCode> gaps() {
      return List.copyOf(gaps);
    }

    private synchronized void take(SubscribeResponse response) {
      conflated |= response.getConflated();
      events += response.getEventsCount();
      for (Event event : response.getEventsList()) {
        assertThat(event.getSeq()).isGreaterThan(seq);
        seq = event.getSeq();
        trades += event.hasTrade() ? 1 : 0;
        switch (event.getBodyCase()) {
          case BOOK -> books.put(event.getInstrument(), event.getBook());
          case TRADE, TRADE_CANCEL, NEWS, RFQ -> facts++;
          case GAP -> {
            gaps.add(event.getGap().getReason().getCode());
            facts += event.getGap().getMissedEvents();
          }
          default -> {}
        }
      }
    }
  }
}
