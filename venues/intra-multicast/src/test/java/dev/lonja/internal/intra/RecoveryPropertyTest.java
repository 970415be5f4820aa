package dev.lonja.internal.intra;

import static dev.lonja.internal.intra.Bytes.asks;
import static dev.lonja.internal.intra.Bytes.bids;
import static dev.lonja.internal.intra.Bytes.future;
import static dev.lonja.internal.intra.Bytes.loginResponse;
import static dev.lonja.internal.intra.Bytes.packet;
import static dev.lonja.internal.intra.Bytes.replayResponse;
import static dev.lonja.internal.intra.Bytes.snapshotComplete;
import static dev.lonja.internal.intra.Bytes.snapshotResponse;
import static dev.lonja.internal.intra.Bytes.trade;
import static dev.lonja.internal.intra.Exchange.REPLAY_AT;
import static dev.lonja.internal.intra.Exchange.SNAPSHOT_AT;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.testkit.FeedRig;
import dev.lonja.internal.testkit.Recording;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Seeded schedules of loss, delay and failing services, checked against what the venue sent. */
class RecoveryPropertyTest {
  private static final int SEEDS = Integer.getInteger("lonja.seeds", 300);
  private static final int MESSAGES = 240;
  private static final List<String> ROOTS = List.of("AA", "BB", "CC");

  @Test
  void whatOneLineOrTheOtherBringsInTimeIsNeverAnInterruption() {
    for (int seed = 0; seed < SEEDS; seed++) {
      Run run = new Run(seed, "");
      run.play(Exchange.A, 0.3, 8);
      run.play(Exchange.B, 0, 4);
      run.exchange.send();
      run.exchange.seen.events.clear();
      run.finish();
      run.check();
      assertThat(run.exchange.seen.all(Gap.class)).as("seed %d", seed).isEmpty();
      assertThat(run.exchange.seen.all(FeedStatus.class)).as("seed %d", seed).isEmpty();
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"", Exchange.REPLAY, Exchange.SNAPSHOT, Exchange.REPLAY + Exchange.SNAPSHOT})
  void noBookIsWrongAndNoTradeRepeatedOrLostUnannounced(String services) {
    long gaps = 0;
    for (int seed = 0; seed < SEEDS; seed++) {
      Run run = new Run(seed, services);
      run.play(Exchange.A, run.random.nextDouble() * 0.4, 1 + run.random.nextInt(60));
      run.play(Exchange.B, run.random.nextDouble(), 1 + run.random.nextInt(400));
      run.finish();
      run.check();
      gaps += run.exchange.rig.counter(Counter.GAPS);
    }
    assertThat(gaps).isGreaterThan(SEEDS);
  }

  /** Message n is sent at 4n ms. Its size is n, so that no two states are alike. */
  private static final class Run {
    private final int seed;
    private final Random random;
    private final Exchange exchange;
    private final List<byte[]> messages = new ArrayList<>();
    private final List<String[]> sidesAfter = new ArrayList<>();
    private final Set<String> states = new HashSet<>();
    private final Map<String, Long> volumes = new HashMap<>();
    private final Map<Integer, List<Runnable>> deliveries = new HashMap<>();
    private final Set<FeedRig.Link> accepted = new HashSet<>();

    Run(int seed, String services) {
      this.seed = seed;
      random = new Random(seed * 7919L);
      exchange = Exchange.started(services);
      String[] sides = {"", "", "", "", "", ""};
      long[] volume = new long[ROOTS.size()];
      sidesAfter.add(sides.clone());
      for (int i = 0; i < ROOTS.size(); i++) {
        exchange.list(future(10 + i, ROOTS.get(i), "X"));
        states.add(id(i) + " |");
      }
      for (int n = 1; n <= MESSAGES; n++) {
        int side = random.nextInt(sides.length);
        if (random.nextInt(3) == 0) {
          messages.add(trade(10 + side / 2, n, n, "100"));
          volume[side / 2] += n;
          volumes.put(Integer.toString(n), volume[side / 2]);
        } else {
          sides[side] = random.nextInt(8) == 0 ? "" : n + "@100";
          messages.add(side(side, sides));
          states.add(id(side / 2) + " " + book(side / 2, sides));
        }
        sidesAfter.add(sides.clone());
      }
    }

    void play(String line, double loss, int delayMs) {
      for (int first = 1; first <= MESSAGES; ) {
        int from = first;
        int to = Math.min(MESSAGES, first + random.nextInt(3));
        if (random.nextDouble() >= loss) {
          deliveries
              .computeIfAbsent(4 * to + random.nextInt(delayMs), ms -> new ArrayList<>())
              .add(() -> exchange.on(line, from, run(from, to)));
        }
        first = to + 1;
      }
    }

    void finish() {
      exchange.next = MESSAGES + 1;
      for (int ms = 0; ms < 1500; ms++) {
        deliveries.getOrDefault(ms, List.of()).forEach(Runnable::run);
        serve(Math.min(MESSAGES, ms / 4));
        exchange.pass(1);
      }
      for (int round = 0;
          round < 40 || (round < 9000 && exchange.state() != FeedStatus.State.LIVE);
          round++) {
        exchange.send();
        serve(MESSAGES);
        exchange.pass(20);
      }
    }

    void check() {
      Recording seen = exchange.seen;
      assertThat(exchange.state()).as("seed %d", seed).isEqualTo(FeedStatus.State.LIVE);
      assertThat(seen.everLive.stream().filter(book -> !states.contains(book)))
          .as("seed %d", seed)
          .isEmpty();
      List<Integer> numbers = exchange.tradeNumbers().stream().map(Integer::valueOf).toList();
      assertThat(numbers).as("seed %d", seed).isSorted().doesNotHaveDuplicates();
      long announced = seen.all(Gap.class).stream().mapToLong(Gap::missedEvents).sum();
      assertThat(numbers.size() + announced)
          .as("seed %d", seed)
          .isGreaterThanOrEqualTo(volumes.size());
      assertThat(seen.all(Trade.class))
          .as("seed %d", seed)
          .allMatch(
              t ->
                  t.sessionVolume() == volumes.get(t.venueId())
                      || (announced > 0 && t.sessionVolume() == Sizes.NONE));
      for (int i = 0; i < ROOTS.size(); i++) {
        if (seen.isLive(id(i)) || announced == 0) {
          assertThat(seen.levels(id(i)))
              .as("seed %d", seed)
              .isEqualTo(book(i, sidesAfter.get(MESSAGES)));
        }
      }
    }

    /** Takes one step on the open service link, if any: slowly, and one time in ten not at all. */
    private void serve(int sent) {
      FeedRig.Link link = exchange.rig.lastLink();
      if (!link.tcp || !link.isOpen() || random.nextBoolean()) {
        return;
      }
      if (random.nextInt(10) == 0) {
        link.drop();
      } else if (accepted.add(link)) {
        link.accept();
      } else {
        link.takeSent().forEach(request -> answer(link, ByteBuffer.wrap(request), sent));
      }
    }

    private void answer(FeedRig.Link link, ByteBuffer request, int sent) {
      if (request.get(1) == '!') {
        link.deliver(packet(19, 1, 0, loginResponse(random.nextInt(10) == 0 ? 'C' : 'A')));
      } else if (request.get(1) == '$') {
        int asOf = Math.max(0, sent - random.nextInt(30));
        byte[][] sides =
            IntStream.range(0, 6)
                .filter(s -> !sidesAfter.get(asOf)[s].isEmpty())
                .mapToObj(s -> side(s, sidesAfter.get(asOf)))
                .toArray(byte[][]::new);
        exchange.answer(SNAPSHOT_AT, 0, snapshotResponse(sides.length + 1, 'A'));
        exchange.answer(SNAPSHOT_AT, 0, sides);
        exchange.answer(SNAPSHOT_AT, 0, snapshotComplete(asOf));
      } else if (random.nextInt(6) == 0) {
        exchange.answer(REPLAY_AT, 0, replayResponse(0, 0, 'G'));
      } else {
        int first = request.getInt(3);
        exchange.serveReplay(
            first, run(first, first + random.nextInt(Math.min(100, request.getShort(7)))));
      }
    }

    private byte[][] run(int first, int last) {
      return messages.subList(first - 1, last).toArray(byte[][]::new);
    }

    private static byte[] side(int side, String[] sides) {
      return side % 2 == 0 ? bids(10 + side / 2, sides[side]) : asks(10 + side / 2, sides[side]);
    }

    private static String book(int instrument, String[] sides) {
      return (sides[2 * instrument] + " | " + sides[2 * instrument + 1]).strip();
    }

    private static String id(int instrument) {
      return "XEMD:" + ROOTS.get(instrument) + " X";
    }
  }
}
