package dev.lonja.internal.intra;

import dev.lonja.internal.connector.FeedPort;
import dev.lonja.internal.model.Times;
import java.time.LocalDate;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Keeps the catalog in the feed's state, as the venue may send it only once. */
final class StoredCatalog {
  private static final String PREFIX = "intra.catalog.";

  /** Changes are gathered for this long, as each save writes all of the state. */
  private static final long GATHER_NS = 500 * Times.MILLISECOND;

  private final String market;
  private final Directory directory;
  private final FeedPort port;
  private long savedChanges;
  private long saveNs = Times.NEVER;

  StoredCatalog(String market, Directory directory, FeedPort port) {
    this.market = market;
    this.directory = directory;
    this.port = port;
  }

  /** Names the instruments that the catalog has listed today. */
  void restore(LocalDate today) {
    List<Directory.Listing> stored = new ArrayList<>();
    port.stored()
        .forEach(
            (key, value) -> {
              if (key.startsWith(PREFIX)) {
                read(key, value).ifPresent(stored::add);
              }
            });
    // A strategy's legs must have their names first.
    stored.sort(
        Comparator.comparing((Directory.Listing each) -> each.entry().shortLeg() != 0)
            .thenComparing(each -> each.entry().number()));
    for (Directory.Listing listing : stored) {
      if (listing.day().equals(today)) {
        directory.define(listing.entry());
      }
    }
    savedChanges = directory.changes();
  }

  void saveWhenDue(long nowNs) {
    if (saveNs == Times.NEVER && directory.changes() != savedChanges) {
      saveNs = nowNs + GATHER_NS;
    }
    if (nowNs >= saveNs) {
      save();
    }
    port.wakeAt(saveNs);
  }

  void save() {
    saveNs = Times.NEVER;
    if (directory.changes() == savedChanges) {
      return;
    }
    savedChanges = directory.changes();
    Map<String, String> entries = new HashMap<>();
    port.stored().keySet().stream()
        .filter(key -> key.startsWith(PREFIX))
        .forEach(key -> entries.put(key, ""));
    directory
        .listings()
        .forEach(
            each ->
                entries.put(
                    PREFIX + each.entry().number(), each.day() + " " + each.entry().message()));
    port.store(entries);
  }

  private Optional<Directory.Listing> read(String key, String value) {
    try {
      int space = value.indexOf(' ');
      LocalDate day = LocalDate.parse(value.substring(0, Math.max(0, space)));
      byte[] message = Base64.getDecoder().decode(value.substring(space + 1));
      return Optional.of(
          new Directory.Listing(CatalogEntry.of(market, message, 0, message.length), day));
    } catch (IllegalArgumentException | DateTimeParseException e) {
      port.warn("stored-catalog", key + " in the feed's state file is damaged, and is ignored");
      return Optional.empty();
    }
  }
}
