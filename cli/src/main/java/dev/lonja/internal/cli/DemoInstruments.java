package dev.lonja.internal.cli;

import dev.lonja.internal.simulator.Venue;
import java.util.Set;

/** What the demo and the simulator add to their configuration: a spread of IBEX against IPC. */
final class DemoInstruments {
  private static final String ROOTS =
      """
      lonja.roots.XEMD {
        IPC { currency = MXN, multiplier = 10 }
        DA { currency = MXN, multiplier = 10000 }
        TE28 { currency = MXN, quoted-as = rate }
      }
      """;
  private static final String CROSS =
      """
      lonja.cross {
        IBEX { continuous = "XMRV:IBX", roll-days = 3 }
        IPC { continuous = "XEMD:IPC", roll-days = 3 }
        IBEX-IPC {
          spread { "CROSS:IBEX" = 1, "CROSS:IPC" = -6 }
          multipliers = true, currency = EUR, tick = 0.01
          fx { EURMXN = 21.5 }
        }
      }
      """;

  private DemoInstruments() {}

  /** What MexDer's feeds leave unsaid, and the spread if the venues carry both markets. */
  static String configuration(Set<Venue> venues) {
    boolean mexder = venues.contains(Venue.INTRA) || venues.contains(Venue.MEXFIX);
    return (mexder ? ROOTS : "") + (mexder && venues.contains(Venue.MEFFGATE) ? CROSS : "");
  }
}
