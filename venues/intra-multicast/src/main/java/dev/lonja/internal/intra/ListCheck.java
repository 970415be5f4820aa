package dev.lonja.internal.intra;

import dev.lonja.internal.connector.FeedPort;
import dev.lonja.internal.connector.Rule;
import java.time.LocalDate;
import java.util.Map;

/**
 * Has the futures marked while the catalog is only partly known, so that no one takes the first
 * known future for the nearest. A list that was once whole stays so, as new futures are later ones.
 */
final class ListCheck {
  private static final String WHOLE_ON_KEY = "intra.catalog-whole-on";

  private static final Rule PARTIAL =
      new Rule(
          "intra_catalog_partial",
          "The catalog was only partly known, so no continuous instrument chose from its futures.");

  private final Catalog catalog;
  private final Directory directory;
  private final IntraMarket market;
  private final FeedPort port;
  private boolean whole;
  private boolean partial;
  private boolean counted;
  private long changesSeen;

  ListCheck(Catalog catalog, Directory directory, IntraMarket market, FeedPort port) {
    this.catalog = catalog;
    this.directory = directory;
    this.market = market;
    this.port = port;
  }

  void restore(LocalDate today) {
    whole = today.toString().equals(port.stored().get(WHOLE_ON_KEY));
  }

  /** Looks again if the names have changed, or if the caller knows of another cause. */
  void update(boolean hasNews) {
    if (whole || (!hasNews && directory.changes() == changesSeen)) {
      return;
    }
    changesSeen = directory.changes();
    boolean mayLackQuietOnes =
        !catalog.wasHeardWhole() && !(market.isActiveToday() && market.heardOfAll());
    partial = market.lacksNames() || (changesSeen > 0 && mayLackQuietOnes);
    directory.setPartial(partial);
  }

  /** Is called every few seconds, by when the venue has spoken of all that it began to. */
  void review(LocalDate today) {
    update(true);
    if (partial && changesSeen > 0 && !counted) {
      counted = true;
      port.count(PARTIAL);
    }
    whole |= !partial && changesSeen > 0 && market.isActiveToday();
    if (whole && !today.toString().equals(port.stored().get(WHOLE_ON_KEY))) {
      port.store(Map.of(WHOLE_ON_KEY, today.toString()));
    }
  }
}
