package dev.lonja.internal.journal;

import dev.lonja.internal.codec.ByteReader;
import dev.lonja.internal.codec.ByteWriter;
import org.jspecify.annotations.Nullable;

/**
 * The first block of a segment: whose it is, and how it follows on from the one before.
 *
 * @param previous the name of that one; empty if there was none
 * @param previousUntilNs how far that one went, so that it cannot be cut short unnoticed
 * @param loss for {@code LOSS}, why
 * @param restricted whether callers needed a token or a certificate; true if the segment does not
 *     say
 */
record Opening(
    long epoch,
    long startNs,
    Seam seam,
    String previous,
    long previousUntilNs,
    String loss,
    boolean restricted) {
  /** What lies between two segments. */
  enum Seam {
    NOTHING,
    RESTART,
    LOSS
  }

  static Opening read(ByteReader in) {
    return new Opening(
        in.signed(),
        in.signed(),
        Seam.valueOf(in.text()),
        in.text(),
        in.signed(),
        in.text(),
        !in.hasMore() || in.unsigned() != 0);
  }

  ByteWriter write() {
    ByteWriter out = new ByteWriter();
    out.signed(epoch);
    out.signed(startNs);
    out.text(seam.name());
    out.text(previous);
    out.signed(previousUntilNs);
    out.text(loss);
    out.unsigned(restricted ? 1 : 0);
    return out;
  }

  /** The hole between this segment and the one that was found before it, if there is one. */
  @Nullable Hole holeAfter(String name, long untilNs) {
    long toNs = Math.max(untilNs, startNs);
    if (!previous.equals(name)) {
      String what = previous.isEmpty() ? "what came before" : previous;
      return new Hole(untilNs, toNs, what + " is missing from the journal", true);
    }
    if (untilNs < previousUntilNs) {
      return new Hole(untilNs, toNs, name + " is damaged: its end is missing", true);
    }
    return switch (seam) {
      case NOTHING -> null;
      case RESTART -> new Hole(untilNs, toNs, "Lonja was not running", false);
      case LOSS -> new Hole(untilNs, toNs, loss, true);
    };
  }
}
