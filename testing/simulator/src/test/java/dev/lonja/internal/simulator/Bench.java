package dev.lonja.internal.simulator;

import dev.lonja.internal.simulator.market.Level;
import dev.lonja.internal.simulator.market.Prices;
import dev.lonja.internal.simulator.wire.Channel;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** The venues on a clock that the test moves, with everything they multicast. */
final class Bench {
  /** Tuesday 12 January 2027, 15:30 UTC: both exchanges are on the same date. */
  static final long START_NS = TimeUnit.SECONDS.toNanos(1_799_767_800L);

  static final String IPC = "XEMD:IPC MR27";
  static final String IBEX = "XMRV:FIBXH7";

  final Map<Channel, List<byte[]>> packets = new EnumMap<>(Channel.class);
  final Venues venues;

  Bench(SimulationOptions options) {
    for (Channel channel : Channel.values()) {
      packets.put(channel, new ArrayList<>());
    }
    venues = new Venues(options, START_NS, (channel, packet) -> packets.get(channel).add(packet));
  }

  void pass(Duration time) {
    venues.advanceTo(venues.nowNs() + time.toNanos());
  }

  static Level level(long size, String price) {
    return new Level(Prices.of(price), size, 1);
  }
}
