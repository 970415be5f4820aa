package dev.lonja.internal.bench;

import dev.lonja.internal.bench.Setup.Contender;
import dev.lonja.internal.bench.Table.Target;
import dev.lonja.internal.bench.load.Protocol;
import java.io.IOException;

/** The highest rate of Lonja and of the usual build, and what an event costs each of them there. */
final class RateRows {
  private static final int FIRST_RATE = 30_000;
  private static final int SUBSCRIBERS = 100;
  private static final int FIRST_FAN_OUT_RATE = 2_000;

  private final Capacity lonja;
  private final Capacity usual;

  private RateRows(Lab lab, Protocol protocol, int subscribers, int firstRate)
      throws IOException, InterruptedException {
    lonja = capacity(lab, Contender.LONJA, protocol, subscribers, firstRate);
    usual = capacity(lab, Contender.USUAL, protocol, subscribers, firstRate);
    for (int run = 0; run < lab.plan.runs(); run++) {
      lonja.search();
      usual.search();
    }
  }

  static void measure(Lab lab, Table table) throws IOException, InterruptedException {
    for (Protocol protocol : lab.protocols(Protocol.INTRA, Protocol.MEXFIX, Protocol.MEFFGATE)) {
      new RateRows(lab, protocol, 1, FIRST_RATE)
          .addTo(table, protocol.title(), protocol == Protocol.INTRA ? 3 : 6, 0);
    }
  }

  /** A server that never waits uses what CPU there is, so the cost is taken where it has none. */
  static void measureFanOut(Lab lab, Table table) throws IOException, InterruptedException {
    new RateRows(lab, Protocol.INTRA, SUBSCRIBERS, FIRST_FAN_OUT_RATE)
        .addTo(table, SUBSCRIBERS + " subscribers to everything", 0, 10);
  }

  private void addTo(Table table, String what, double rateTarget, double costTarget) {
    Sample faster = lonja.rates.over(usual.rates);
    Sample cheaper = usual.cpuMicros.over(lonja.cpuMicros);
    table.add(
        "Highest rate, " + what,
        lonja.rates.in("/s"),
        "usual build: " + usual.rates.in("/s"),
        faster.in("×"),
        rateTarget == 0 ? Target.NONE : Target.atLeast(rateTarget, faster));
    table.add(
        "CPU for each event delivered, at those rates",
        lonja.cpuMicros.in(" µs"),
        "usual build: " + usual.cpuMicros.in(" µs"),
        cheaper.in("× less"),
        costTarget == 0 ? Target.NONE : Target.atLeast(costTarget, cheaper));
  }

  private static Capacity capacity(
      Lab lab, Contender contender, Protocol protocol, int subscribers, int firstRate) {
    Setup setup = Setup.of(contender, protocol, lab.plan.instruments());
    return new Capacity(lab, setup.withWideSubscribers(subscribers), firstRate);
  }
}
