package dev.lonja.internal.intra;

import dev.lonja.internal.connector.Backoff;
import dev.lonja.internal.connector.FeedIdentity;
import dev.lonja.internal.connector.FeedPort;
import dev.lonja.internal.connector.RequestBudget;
import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.settings.Endpoint;
import java.time.Duration;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Finds the names that the catalog's lines did not bring: today's from disk, and then from the
 * replay service. The prices' own requests always go first.
 */
final class CatalogRecovery {
  private static final Rule REPLAYED =
      new Rule("intra_catalog_replayed", "Missing names were fetched from the replay service.");

  /** How long the catalog's lines get to bring a name. */
  private static final long WAIT_NS = 500 * Times.MILLISECOND;

  private static final int NUMBERS_SHOWN = 5;

  private final IntraSettings settings;
  private final FeedPort port;
  private final Catalog catalog;
  private final IntraMarket market;
  private final RequestBudget budget;
  private final StoredCatalog stored;
  private final @Nullable ServiceLink replay;
  private final Backoff backoff = new Backoff(Duration.ofSeconds(1), Duration.ofMinutes(1));
  private @Nullable Fetch fetch;
  private long dueNs = Times.NEVER;
  private int lossesSeen;

  /** Whether missing messages are wanted even if no price lacks a name. */
  private boolean lost;

  /** Where no line has shown how long the catalog is: the next number to try, and how many. */
  private long blindNext = 1;

  private int blindQuantity = Short.MAX_VALUE;

  /** How many of the two messages that may lie just outside the known numbers have been tried. */
  private int edgesTried;

  CatalogRecovery(
      FeedIdentity feed,
      IntraSettings settings,
      FeedPort port,
      Catalog catalog,
      Directory directory,
      IntraMarket market,
      RequestBudget budget) {
    this.settings = settings;
    this.port = port;
    this.catalog = catalog;
    this.market = market;
    this.budget = budget;
    stored = new StoredCatalog(feed.market(), directory, port);
    Endpoint endpoint = settings.services().replay();
    replay =
        endpoint == null
            ? null
            : new ServiceLink("catalog_replay", endpoint, Packet.CATALOG_GROUP, settings, port);
  }

  void restore(LocalDate today) {
    stored.restore(today);
  }

  void stop() {
    disconnect();
    stored.save();
  }

  /** A price may have come for a number with no name. */
  void lookForNames(long nowNs) {
    if (dueNs == Times.NEVER) {
      dueNs = nowNs + WAIT_NS;
    }
  }

  void onLink(int link, ServiceLink.Input input, long nowNs) {
    if (replay != null && replay.has(link)) {
      run(replay, input, nowNs);
    }
  }

  /** Takes every step that is due, and asks to be woken for the next. */
  void advance(boolean pricesAreAsking, long nowNs) {
    stored.saveWhenDue(nowNs);
    if (catalog.losses() != lossesSeen) {
      lossesSeen = catalog.losses();
      lost = true;
      lookForNames(nowNs);
    }
    if (pricesAreAsking || (fetch != null && fetch.starts != catalog.starts())) {
      disconnect();
    }
    if (fetch != null && replay != null) {
      run(replay, service -> service.checkDeadline(nowNs), nowNs);
    }
    if (fetch == null && nowNs >= dueNs && !pricesAreAsking) {
      look(nowNs);
    }
    port.wakeAt(dueNs > nowNs ? dueNs : Times.NEVER);
  }

  void warnOfUnnamed() {
    int[] unnamed = market.unnamed();
    port.counter("unnamed_instruments").set(unnamed.length);
    if (unnamed.length == 0) {
      port.clearWarning("unnamed");
    } else {
      port.warn(
          "unnamed",
          "neither the catalog nor the instruments file names %d instruments, among them %s"
              .formatted(
                  unnamed.length,
                  Arrays.toString(
                      Arrays.copyOf(unnamed, Math.min(NUMBERS_SHOWN, unnamed.length)))));
    }
  }

  private void look(long nowNs) {
    lost &= !catalog.missing.isEmpty();
    if (!lost && market.unnamed().length == 0) {
      dueNs = Times.NEVER;
      edgesTried = 0;
      backoff.reset();
      disconnect();
      port.clearWarning("catalog_replay");
      return;
    }
    Fetch next = nextFetch();
    if (replay == null || next == null || replay.isResting(nowNs)) {
      giveUp(nowNs);
    } else if (nowNs < budget.affordableNs()) {
      dueNs = budget.affordableNs();
    } else {
      budget.spend(nowNs);
      // Once begun, all that is missing is fetched, with the contracts that have no prices yet.
      lost = true;
      fetch = next;
      edgesTried += next.isEdge ? 1 : 0;
      replay.ask(next, nowNs);
    }
  }

  /** The newest run first, as the service keeps only its latest messages. */
  private @Nullable Fetch nextFetch() {
    if (catalog.end() == 0) {
      boolean subscribed = !settings.catalogLines().isEmpty();
      return subscribed && blindQuantity > 0 ? new Fetch(blindNext, blindQuantity) : null;
    }
    Map.Entry<Long, Long> run = catalog.missing.runs().lastEntry();
    if (run == null) {
      // A heartbeat may have the last number rather than the next, and the first may be 0.
      return edgesTried < 2 ? new Fetch(edgesTried == 0 ? catalog.end() : 0, 1) : null;
    }
    long kept = catalog.end() - ReplayRequest.LIMIT + 1;
    long first = Math.max(Math.max(run.getKey(), kept), run.getValue() - Short.MAX_VALUE);
    return first < run.getValue() ? new Fetch(first, run.getValue() - first) : null;
  }

  private void giveUp(long nowNs) {
    disconnect();
    lost &= replay != null && !catalog.missing.isEmpty() && nextFetch() != null;
    edgesTried = 0;
    dueNs = backoff.nextTryNs(nowNs);
  }

  private void disconnect() {
    fetch = null;
    if (replay != null) {
      replay.close();
    }
  }

  private void run(ServiceLink service, ServiceLink.Input input, long nowNs) {
    Fetch asked = fetch;
    try {
      input.applyTo(service);
      if (asked != null && asked.isComplete()) {
        IntraRefusal.require(asked.useful, "it did not send what was asked for");
        fetch = null;
        port.count(REPLAYED);
      }
    } catch (IntraRefusal refusal) {
      disconnect();
      boolean notThere =
          refusal.outlook != IntraRefusal.Outlook.BUSY && asked != null && asked.isEdge;
      if (asked != null && !asked.useful && !notThere) {
        onRefusal(service, refusal, nowNs);
      }
    }
  }

  private void onRefusal(ServiceLink service, IntraRefusal refusal, long nowNs) {
    long retryNs =
        refusal.outlook == IntraRefusal.Outlook.BUSY ? service.onBusy(nowNs) : Times.NEVER;
    if (refusal.outlook == IntraRefusal.Outlook.TOO_MUCH && catalog.end() == 0) {
      blindQuantity /= 2;
    } else if (retryNs != Times.NEVER) {
      dueNs = retryNs;
    } else {
      port.counter(service.name + "_failures").increment();
      port.warn(service.name, service.describe(refusal));
      // What the service will never send is asked for again only while prices lack names.
      lost &=
          refusal.outlook != IntraRefusal.Outlook.FINAL
              && refusal.outlook != IntraRefusal.Outlook.TOO_MUCH;
      giveUp(nowNs);
    }
  }

  /** Catalog messages stand alone, so they are counted, whatever their packets' headers say. */
  private final class Fetch extends ReplayRequest {
    private final int starts = catalog.starts();
    private final boolean isEdge = catalog.end() > 0 && catalog.missing.isEmpty();
    private boolean useful;

    Fetch(long first, long wanted) {
      super(Packet.CATALOG_GROUP, first, wanted);
    }

    @Override
    boolean onReplayed(byte[] packet, int at, long marked, long nowNs) {
      useful |= next >= first && next < first + quantity;
      catalog.onReplayed(next++, packet, at, nowNs);
      blindNext = Math.max(blindNext, next);
      return true;
    }
  }
}
