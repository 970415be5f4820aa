package dev.lonja.internal.simulator.oracle;

/** The ways in which a stream can break Lonja's promise. */
public enum Offence {
  /** A book shown as live that never was, that went back in time, or that is known to be old. */
  WRONG_BOOK,
  /** A trade that neither came nor lies within a gap. */
  LOST_TRADE,
  /** A trade that came twice, under any id, or an id that came twice. */
  REPEATED_TRADE,
  /** A trade that was never made. */
  INVENTED_TRADE,
  /** A trade that came, whose cancellation neither came nor lies within a gap. */
  LOST_CANCELLATION,
  /** The cancellation of a trade that stands, or a second one. */
  WRONG_CANCELLATION,
  /** A volume in the statistics that is not true, or gaps whose volumes do not make up the loss. */
  WRONG_VOLUME,
  /** A gap during a fault from which the protocols allow a full recovery. */
  NEEDLESS_GAP
}
