package dev.lonja.internal.simulator.market;

import dev.lonja.internal.simulator.wire.Ring;
import java.util.OptionalLong;

/** The latest volumes that one instrument had, each with the time at which it began. */
final class VolumeHistory {
  private record State(long volume, long legs, long sinceNs) {}

  private final Ring<State> states;

  VolumeHistory(int capacity) {
    states = new Ring<>(capacity);
  }

  void add(long volume, long legs, long nowNs) {
    states.add(new State(volume, legs, nowNs));
  }

  /** The part of the latest volume that came from the legs of strategies. */
  long legs() {
    return states.end() == 0 ? 0 : states.get(states.end() - 1).legs();
  }

  /** When the volume first had this value, of the values that held at a time or later. */
  OptionalLong sinceNs(long volume, boolean legsOptional, long notEndedByNs) {
    OptionalLong found = OptionalLong.empty();
    for (long at = states.end() - 1; at >= states.start(); at--) {
      State state = states.get(at);
      if (state.volume() == volume || (legsOptional && state.volume() - state.legs() == volume)) {
        found = OptionalLong.of(state.sinceNs());
      }
      if (state.sinceNs() < notEndedByNs) {
        break;
      }
    }
    return found;
  }
}
