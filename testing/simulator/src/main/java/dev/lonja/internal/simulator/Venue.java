package dev.lonja.internal.simulator;

import dev.lonja.internal.simulator.fix.FixSessionReading;
import dev.lonja.internal.simulator.fix42.Fix42Reading;
import dev.lonja.internal.simulator.intra.IntraReading;
import dev.lonja.internal.simulator.market.Mic;
import dev.lonja.internal.simulator.meffgate.MeffGateReading;
import dev.lonja.internal.simulator.mexfix.MexFixReading;
import dev.lonja.internal.simulator.reading.Reading;
import java.util.List;
import java.util.stream.Stream;

/** The venues that can be simulated. */
public enum Venue {
  /** MexDer by multicast. */
  INTRA(Mic.XEMD, "mexder-intra"),
  /** MexDer by FIX 4.4. */
  MEXFIX(Mic.XEMD, "mexder-fix"),
  /** MEFF by FIXT 1.1, on two gateways. */
  MEFFGATE(Mic.XMRV, "meff"),
  /** A broker by FIX 4.2. */
  FIX42(Mic.XOFF, "broker");

  private final Mic mic;
  private final String feed;

  Venue(Mic mic, String feed) {
    this.mic = mic;
    this.feed = feed;
  }

  /** The market that it shows. */
  public Mic mic() {
    return mic;
  }

  /** The questions that its specifications leave open. */
  public List<Reading> readings() {
    Stream<Reading[]> families =
        switch (this) {
          case INTRA -> Stream.<Reading[]>of(IntraReading.values());
          case MEXFIX -> Stream.of(MexFixReading.values(), FixSessionReading.values());
          case MEFFGATE -> Stream.of(MeffGateReading.values(), FixSessionReading.values());
          case FIX42 -> Stream.of(Fix42Reading.values(), FixSessionReading.values());
        };
    return families.flatMap(Stream::of).toList();
  }

  /** The readings of all venues, each once. */
  public static List<Reading> allReadings() {
    return Stream.of(values()).flatMap(venue -> venue.readings().stream()).distinct().toList();
  }

  /** The name of its feed in the simulation's configuration. */
  public String feed() {
    return feed;
  }
}
