package dev.lonja.internal.mexfix;

import dev.lonja.internal.fix.FixBody;
import dev.lonja.internal.fix.FixMessage;
import dev.lonja.internal.fix.FixSession;
import dev.lonja.internal.model.Times;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Sends a feed's requests: g for the session, x for contracts and statuses, V for prices. */
final class Requests {
  private static final String ENTRY_TYPES = "0124678BC";
  private static final long RETRY_NS = 30 * Times.SECOND;

  private final FixSession session;
  private final Selection selection;
  private final Map<String, Selection.Criterion> subscriptions = new HashMap<>();
  private final Map<String, Contract> added = new HashMap<>();
  private final Set<Selection.Criterion> serving = new HashSet<>();
  private final Set<Selection.Criterion> unlisted = new LinkedHashSet<>();
  private final Set<Selection.Criterion> unpriced = new LinkedHashSet<>();

  /** Those of {@link #unpriced} for which a contract has been listed since the refusal. */
  private final Set<Selection.Criterion> promising = new LinkedHashSet<>();

  private long retryNs = Times.NEVER;
  private long pricesAllowedNs;
  private long count;

  Requests(FixSession session, Selection selection) {
    this.session = session;
    this.selection = selection;
  }

  /** Asks for the current state and its updates. Subscriptions end with the connection. */
  void subscribe(long nowNs) {
    subscriptions.clear();
    added.clear();
    serving.clear();
    unlisted.clear();
    unpriced.clear();
    promising.clear();
    retryNs = Times.NEVER;
    sendAll(true, nowNs);
  }

  /** Asks for the current state once more, and leaves the subscriptions as they are. */
  void refresh(long nowNs) {
    sendAll(false, nowNs);
  }

  /** What the subscription with this id selected, if it is one of ours. */
  Selection.@Nullable Criterion criterionOf(String id) {
    return subscriptions.get(id);
  }

  /** The venue's contract data is unavailable for now. */
  void listAgainLater(String id, long nowNs) {
    Selection.Criterion criterion = subscriptions.remove(id);
    if (criterion != null) {
      unlisted.add(criterion);
      retryNs = Math.min(retryNs, nowNs + RETRY_NS);
    }
  }

  /** A book has come in answer to this request, be it a subscription or a single one. */
  void onServed(String id) {
    selection.criteria().stream()
        .filter(
            criterion -> criterion.equals(subscriptions.get(id)) || id.endsWith(markOf(criterion)))
        .forEach(serving::add);
  }

  /** Forgets and returns the added contract that had this subscription to itself, if one had. */
  @Nullable Contract removeAdded(String id) {
    return added.remove(id);
  }

  /**
   * The venue has refused prices. If that was a subscription, nothing updates its books.
   *
   * @return whether some of those had come already
   */
  boolean onPricesRefused(String id) {
    Selection.Criterion criterion = subscriptions.remove(id);
    if (criterion != null && selection.criteria().contains(criterion)) {
      unpriced.add(criterion);
    }
    return criterion != null && serving.remove(criterion);
  }

  /** A contract has been listed in answer to this request, so its prices may be had by now. */
  void onListed(String id) {
    Selection.Criterion criterion = subscriptions.get(id);
    if (criterion != null && unpriced.contains(criterion)) {
      promising.add(criterion);
    }
  }

  /** Subscribes to the prices of a contract added during the day, if it needs its own request. */
  void onAdded(Contract contract, String symbol, long nowNs) {
    if (selection.subscribesToAdded() && FixBody.canCarry(symbol)) {
      contract.pricesRefused = false;
      Selection.Criterion criterion = new Selection.Criterion(symbol, "", "", "");
      String id = prices(criterion, true, nowNs);
      if (!selection.criteria().contains(criterion)) {
        added.put(id, contract);
      }
    }
  }

  /** Whether a snapshot answers a single request that no subscription stands behind. */
  boolean isNeverUpdated(FixMessage snapshot) {
    if (unpriced.isEmpty()) {
      return false;
    }
    String id = snapshot.peek(262);
    return id != null && unpriced.stream().anyMatch(criterion -> id.endsWith(markOf(criterion)));
  }

  /** Repeats the refused price subscriptions that may now be granted, and says which they are. */
  List<Selection.Criterion> retryPrices(long nowNs) {
    if (promising.isEmpty() || nowNs < pricesAllowedNs) {
      return List.of();
    }
    List<Selection.Criterion> due = List.copyOf(promising);
    pricesAllowedNs = nowNs + RETRY_NS;
    unpriced.removeAll(promising);
    promising.clear();
    due.forEach(criterion -> prices(criterion, true, nowNs));
    return due;
  }

  /** Repeats the list requests that are due, and says whether there were any. */
  boolean retry(long nowNs) {
    if (nowNs < retryNs) {
      return false;
    }
    unlisted.forEach(criterion -> list(criterion, true, nowNs));
    unlisted.clear();
    retryNs = Times.NEVER;
    return true;
  }

  private void sendAll(boolean updates, long nowNs) {
    session.send(new FixBody("g").add(335, newId(nowNs)).add(263, updates ? 1 : 0));
    selection.criteria().forEach(criterion -> list(criterion, updates, nowNs));
    selection.criteria().stream()
        .filter(criterion -> !unpriced.contains(criterion))
        .forEach(criterion -> prices(criterion, updates, nowNs));
  }

  private void list(Selection.Criterion criterion, boolean updates, long nowNs) {
    FixBody request = new FixBody("x").add(320, idFor(criterion, updates, nowNs));
    criterion.addTo(request.add(559, criterion.isSymbol() ? 0 : 1));
    session.send(request.add(263, updates ? 1 : 0).add(5682, updates ? 1 : 0));
  }

  /** Returns the request's id. */
  private String prices(Selection.Criterion criterion, boolean updates, long nowNs) {
    String id = idFor(criterion, updates, nowNs);
    FixBody request = new FixBody("V").add(262, id);
    request.add(263, updates ? 1 : 0).add(264, selection.depth());
    if (updates) {
      request.add(265, 0);
    }
    request.add(267, ENTRY_TYPES.length());
    ENTRY_TYPES.chars().forEach(type -> request.add(269, Character.toString(type)));
    session.send(criterion.addTo(request.add(146, 1)));
    return id;
  }

  private String idFor(Selection.Criterion criterion, boolean updates, long nowNs) {
    String id = newId(nowNs);
    if (!updates) {
      return id + markOf(criterion);
    }
    subscriptions.put(id, criterion);
    return id;
  }

  /** How the id of a request without updates ends. */
  private String markOf(Selection.Criterion criterion) {
    return "." + selection.criteria().indexOf(criterion);
  }

  /** The time keeps ids apart across restarts, which the FIX session outlasts. */
  private String newId(long nowNs) {
    return Long.toString(nowNs / Times.MILLISECOND, Character.MAX_RADIX) + "-" + ++count;
  }
}
