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
 * @param run the run of all the segment's records; 0 in format 1
 * @param compacted whether the segment has its final form
 */
record Opening(
    long epoch,
    long startNs,
    Discontinuity discontinuity,
    String previous,
    long previousUntilNs,
    String loss,
    boolean restricted,
    int run,
    boolean compacted) {
  /** Format 1 has no constant for {@code LOSS_THEN_RESTART}, and stores this value in its place. */
  private static final String FORMAT_1_LOSS_THEN_RESTART =
      "the journal could not be written, and then Lonja was not running";

  /** What lies between two segments. */
  enum Discontinuity {
    NOTHING,
    RESTART,
    LOSS,
    LOSS_THEN_RESTART
  }

  static Opening read(ByteReader in, int format) {
    long epoch = in.signed();
    long startNs = in.signed();
    Discontinuity stored = Discontinuity.valueOf(in.text());
    String previous = in.text();
    long previousUntilNs = in.signed();
    String loss = in.text();
    return new Opening(
        epoch,
        startNs,
        format == 1 && loss.equals(FORMAT_1_LOSS_THEN_RESTART)
            ? Discontinuity.LOSS_THEN_RESTART
            : stored,
        previous,
        previousUntilNs,
        loss,
        !in.hasMore() || in.unsigned() != 0,
        format == 1 ? 0 : in.upTo(Integer.MAX_VALUE),
        format == 1 || in.unsigned() != 0);
  }

  ByteWriter write() {
    ByteWriter out = new ByteWriter();
    out.signed(epoch);
    out.signed(startNs);
    out.text(discontinuity.name());
    out.text(previous);
    out.signed(previousUntilNs);
    out.text(loss);
    out.unsigned(restricted ? 1 : 0);
    out.unsigned(run);
    out.unsigned(compacted ? 1 : 0);
    return out;
  }

  Opening asCompacted() {
    return new Opening(
        epoch, startNs, discontinuity, previous, previousUntilNs, loss, restricted, run, true);
  }

  /** The hole between this segment and the one that was found before it, if there is one. */
  @Nullable Hole holeAfter(String name, long untilNs) {
    long toNs = Math.max(untilNs, startNs);
    if (!previous.equals(name)) {
      String what = previous.isEmpty() ? "what came before" : previous;
      return Hole.lost(untilNs, toNs, what + " is missing from the journal");
    }
    if (untilNs < previousUntilNs) {
      return Hole.lost(untilNs, toNs, name + " is damaged: its end is missing");
    }
    return switch (discontinuity) {
      case NOTHING -> null;
      case RESTART -> new Hole(untilNs, toNs, "Lonja was not running", Hole.Kind.STOPPED);
      case LOSS -> Hole.lost(untilNs, toNs, loss);
      case LOSS_THEN_RESTART ->
          new Hole(untilNs, toNs, LossMark.REASON, Hole.Kind.LOST_THEN_STOPPED);
    };
  }
}
