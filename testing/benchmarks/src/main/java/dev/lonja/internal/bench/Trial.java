package dev.lonja.internal.bench;

import dev.lonja.internal.bench.Setup.Contender;
import dev.lonja.internal.bench.desk.Desks;
import dev.lonja.internal.bench.desk.Tally;
import dev.lonja.internal.bench.load.LoadMarket;
import dev.lonja.internal.bench.load.Ports;
import dev.lonja.internal.bench.load.Protocol;
import dev.lonja.internal.bench.load.Schedule;
import dev.lonja.internal.bench.rival.Floor;
import dev.lonja.internal.bench.rival.UsualBuild;
import dev.lonja.v1.FeedState;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.stream.Collectors;
import org.HdrHistogram.Histogram;

/** A new server between the venue and some subscribers, who have every book. */
final class Trial implements AutoCloseable {
  private static final Duration LEAD = Duration.ofMillis(30);
  private static final Duration QUIET = Duration.ofMillis(500);
  private static final Duration PATIENCE = Duration.ofSeconds(10);
  private static final int ATTEMPTS = 3;

  /**
   * How one schedule went.
   *
   * @param whole whether each subscriber got each event, unconflated
   * @param bytes what the venue sent on one line
   */
  record Outcome(
      boolean whole,
      long events,
      long bytes,
      long cpuNs,
      ThreadTimes threads,
      Histogram latenciesNs) {
    double cpuMicrosPerEvent() {
      return cpuNs / 1e3 / (double) events;
    }

    double latencyMicros(double percentile) {
      return latenciesNs.getValueAtPercentile(percentile) / 1e3;
    }
  }

  final Child server;
  final Desks desks;
  final Path folder;

  private final Lab lab;
  private final Setup setup;
  private final Child venue;
  private boolean damaged;

  /** A trial that fails to start leaves its server to the lab, which ends it. */
  Trial(Lab lab, Setup setup) throws IOException, InterruptedException {
    this.lab = lab;
    this.setup = setup;
    venue = lab.venue();
    folder = lab.freshFolder();
    int grpcPort = Ports.freeTcp();
    server = startServer(grpcPort, openVenue());
    server.awaitListening(grpcPort);
    desks = new Desks(grpcPort);
    if (setup.narrow()) {
      desks.subscribeToShares(setup.subscribers(), setup.instruments(), setup.protocol());
    } else {
      desks.subscribeToAll(setup.subscribers(), setup.instruments());
    }
    server.await("accept the subscribers", () -> desks.synced() == setup.subscribers());
    if (setup.contender() == Contender.LONJA && setup.protocol() == Protocol.INTRA) {
      server.await("hear the venue", this::hearsAHeartbeat);
    }
    refresh();
  }

  /** Gives the compiler its work. What a cold server loses meanwhile does not count. */
  void warmUp(int rate) throws IOException, InterruptedException {
    for (int second = 0; second < lab.plan.warmUpSeconds(); second += 2) {
      play(rate, Math.min(2, lab.plan.warmUpSeconds() - second), Schedule.Pace.PACKED, QUIET);
    }
  }

  /** Plays a schedule that the server should bear. A run with a loss is told of, and repeated. */
  Outcome measure(int rate, Schedule.Pace pace) throws IOException, InterruptedException {
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
      Outcome outcome = play(rate, lab.plan.seconds(), pace, PATIENCE);
      if (outcome.whole()) {
        return outcome;
      }
      lab.tell("  %s lost or conflated events at %d a second", setup, rate);
    }
    throw new IOException(setup + " cannot bear " + rate + " a second here: lower --rate");
  }

  /**
   * Plays a schedule. If all of it came, every book must equal the truth; if not, the books are
   * sent again before the next.
   *
   * @param patience how long a server that owes events may be silent
   */
  Outcome play(int rate, int seconds, Schedule.Pace pace, Duration patience)
      throws IOException, InterruptedException {
    if (damaged) {
      refresh();
    }
    long messages = (long) rate * seconds;
    long expected = messages * setup.copies();
    long target = desks.events() + expected;
    long cpuBeforeNs = server.cpuNs();
    ThreadTimes before = ThreadTimes.of(server.process());
    Schedule schedule = new Schedule(System.nanoTime() + LEAD.toNanos(), rate, messages, pace);
    desks.expect(schedule);
    String bytes =
        venue.ask("play " + schedule.startNs() + " " + rate + " " + messages + " " + pace);
    awaitEvents(target, patience);
    long cpuNs = server.cpuNs() - cpuBeforeNs;
    ThreadTimes threads = ThreadTimes.of(server.process()).since(before);
    Tally tally = desks.expect(schedule);
    boolean whole = tally.events() == expected && !tally.isMarred();
    int wrong = whole ? countWrong() : 0;
    if (wrong > 0) {
      throw new IOException(setup + " ended with " + wrong + " books that differ from the truth");
    }
    damaged = !whole;
    return new Outcome(
        whole, tally.events(), Long.parseLong(bytes), cpuNs, threads, tally.latenciesNs());
  }

  @Override
  public void close() {
    server.close();
    desks.close();
  }

  private int[] openVenue() throws IOException {
    boolean udp = setup.protocol() == Protocol.INTRA;
    int[] lines = udp ? Ports.freeUdp(setup.lines()) : new int[0];
    String ports = Arrays.stream(lines).mapToObj(port -> " " + port).collect(Collectors.joining());
    String port = venue.ask("open " + setup.protocol() + " " + setup.instruments() + ports);
    return udp ? lines : new int[] {Integer.parseInt(port)};
  }

  private Child startServer(int grpcPort, int[] venuePorts) throws IOException {
    Protocol protocol = setup.protocol();
    LoadMarket.writeInstrumentsFile(folder, setup.instruments());
    return switch (setup.contender()) {
      case FLOOR -> lab.rival(Floor.class, grpcPort, venuePorts[0]);
      case USUAL -> lab.rival(UsualBuild.class, grpcPort, venuePorts[0], protocol, folder);
      case LONJA, UNRECORDED -> {
        String feed = "lonja.feeds." + protocol.type() + " {\n" + protocol.feed(venuePorts) + "}\n";
        String off = setup.contender() == Contender.LONJA ? "" : "lonja.journal.enabled = false\n";
        yield lab.serve(setup.javaOptions(), folder, feed + off + setup.settings(), grpcPort);
      }
    };
  }

  private boolean hearsAHeartbeat() throws IOException {
    venue.ask("beat");
    return desks.feeds().get(0).getState() == FeedState.FEED_STATE_LIVE;
  }

  /** Has every book sent, until the subscribers hold the truth and nothing more is on its way. */
  private void refresh() throws IOException, InterruptedException {
    server.await(
        "come to hold the true books",
        () -> {
          venue.ask("snapshot");
          awaitEvents(Long.MAX_VALUE, QUIET);
          return countWrong() == 0;
        });
  }

  private void awaitEvents(long target, Duration patience)
      throws IOException, InterruptedException {
    long seen = desks.events();
    long heardNs = System.nanoTime();
    while (seen < target && System.nanoTime() - heardNs < patience.toNanos()) {
      Thread.sleep(10);
      long now = desks.events();
      heardNs = now > seen ? System.nanoTime() : heardNs;
      seen = now;
    }
  }

  /** The floor has no books. */
  private int countWrong() throws IOException {
    if (setup.contender() == Contender.FLOOR) {
      return 0;
    }
    String[] digests = venue.ask("truth").split(" ", -1);
    return desks.countWrong(Arrays.stream(digests).mapToLong(Long::parseLong).toArray());
  }
}
