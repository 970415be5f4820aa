package dev.lonja.internal.simulator.oracle;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import java.util.function.Predicate;

/** The venues behind a stream, and which of them served each instrument until when. */
final class Sources {
  private final List<Source> all;
  private final LongSupplier clock;
  private final Map<String, String> serving = new HashMap<>();
  private final Map<List<String>, Long> servedUntilNs = new HashMap<>();

  Sources(List<Source> all, LongSupplier clock) {
    this.all = all;
    this.clock = clock;
  }

  void serves(String instrument, String feed) {
    String before = serving.put(instrument, feed);
    if (before != null && !before.equals(feed)) {
      servedUntilNs.put(List.of(instrument, before), clock.getAsLong());
    }
  }

  void forget(String instrument) {
    serving.remove(instrument);
    all.forEach(source -> servedUntilNs.remove(List.of(instrument, source.feed())));
  }

  /** Whether a source of some kind has served an instrument at any moment since a time. */
  boolean servedSince(String instrument, long timeNs, Predicate<Source> kind) {
    return of(instrument).stream()
        .filter(kind)
        .map(Source::feed)
        .anyMatch(
            feed ->
                feed.equals(serving.getOrDefault(instrument, feed))
                    || servedUntilNs.getOrDefault(List.of(instrument, feed), 0L) >= timeNs);
  }

  /** The true time at which a feed's venue showed a time. */
  long trueTimeNs(String feed, long shownNs) {
    return shownNs
        - all.stream()
            .filter(source -> source.feed().equals(feed))
            .mapToLong(Source::clockAheadNs)
            .sum();
  }

  boolean stateVolume(String instrument) {
    return of(instrument).stream().anyMatch(Source::statesVolume);
  }

  boolean alterVolume(String instrument) {
    return of(instrument).stream().anyMatch(Source::altersVolume);
  }

  /** The sources of an instrument, or of a market that is given as {@code XEMD:}. */
  private List<Source> of(String instrument) {
    return all.stream().filter(source -> instrument.startsWith(source.mic() + ":")).toList();
  }
}
