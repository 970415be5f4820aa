package dev.lonja.internal.cli;

import dev.lonja.internal.model.Times;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** A half-open range of receive time. */
final class RangeOptions {
  @Option(names = "--from", paramLabel = "TIME", description = "Begin at this receive time.")
  @Nullable String from;

  @Option(names = "--to", paramLabel = "TIME", description = "End just before this receive time.")
  @Nullable String to;

  /** A time that was not given is 0. */
  record Range(long fromNs, long toNs) {
    /** With the times of what is held in the place of those not given, or lying beyond it. */
    Range within(long firstNs, long endNs) {
      Range held =
          new Range(fromNs == 0 ? firstNs : fromNs, toNs == 0 ? endNs : Math.min(toNs, endNs));
      if (held.fromNs >= endNs || held.toNs <= firstNs) {
        throw Failure.runtime(
            "nothing is held of that range: the journal goes from %s to %s"
                .formatted(Times.toInstant(firstNs), Times.toInstant(endNs)));
      }
      return held;
    }
  }

  Range read() {
    Range range = new Range(Moments.option("--from", from), Moments.option("--to", to));
    if (to != null && range.toNs < range.fromNs) {
      throw Failure.usage("--to is before --from");
    }
    return range;
  }
}
