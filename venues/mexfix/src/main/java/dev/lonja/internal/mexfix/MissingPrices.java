package dev.lonja.internal.mexfix;

import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.fix.FixBody;
import dev.lonja.internal.fix.FixSession;
import dev.lonja.internal.mexfix.Subscription.Origin;
import dev.lonja.internal.mexfix.Subscription.Subject;
import dev.lonja.internal.model.Times;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Asks for the prices of contracts that the venue lists on this connection, and that no
 * subscription has brought. The specifications do not say whether a price subscription covers a
 * contract that is added later, and they disagree on whether prices can be asked for by symbol.
 */
final class MissingPrices {
  static final String TOPIC = "contracts without prices";
  static final Rule ASKED =
      new Rule(
          "mexfix_prices_asked_for",
          "A listed contract had no prices under any subscription, so Lonja asked for them.");
  static final Rule SYMBOL_REFUSED =
      new Rule(
          "mexfix_symbol_refused",
          "The venue refused a request by symbol, so Lonja asked by CFI code instead.");

  /** More contracts than this are asked for together, by renewing their subscription. */
  private static final int MAX_BY_SYMBOL = 20;

  private static final long QUIET_NS = 2 * Times.SECOND;
  private static final long ANSWER_NS = 15 * Times.SECOND;

  /** A contract without prices, and what has been tried for it. */
  private static final class Wanted {
    final Selection.Criterion criterion;
    final String symbol;
    boolean askedBySymbol;
    boolean renewed;

    Wanted(Selection.Criterion criterion, String symbol) {
      this.criterion = criterion;
      this.symbol = symbol;
    }
  }

  private final FixSession session;
  private final EventSink sink;
  private final Requests requests;
  private final Selection.Added policy;
  private final Map<MexFixContract, Wanted> wanted = new LinkedHashMap<>();
  private boolean symbolsRefused;
  private boolean warned;
  private long checkNs = Times.NEVER;

  MissingPrices(FixSession session, EventSink sink, Requests requests, Selection.Added policy) {
    this.session = session;
    this.sink = sink;
    this.requests = requests;
    this.policy = policy;
  }

  /** The venue has named a contract of this selection, so its prices should come. */
  void expect(MexFixContract contract, String symbol, Selection.Criterion criterion, long nowNs) {
    if (!contract.coverage.isInForce() && !wanted.containsKey(contract)) {
      wanted.put(contract, new Wanted(criterion, symbol));
      checkNs = nowNs + QUIET_NS;
    }
  }

  /**
   * An expected contract is new today. It is asked for at once, as a wait could lose its first
   * trades.
   *
   * @param followed whether the venue has sent an earlier new contract without being asked
   */
  void onAdded(MexFixContract contract, boolean followed) {
    Wanted added = wanted.get(contract);
    if (added == null || policy == Selection.Added.NEVER) {
      return;
    }
    Subscription prices = requests.find(Subject.PRICES, added.criterion);
    if (prices != null && (prices.refused || prices.isRetried())) {
      added.renewed = true;
      if (prices.refused) {
        requests.renew(prices);
      }
      return;
    }
    contract.earlierSubscription = prices == null ? null : prices.requests.peekLast();
    if (policy == Selection.Added.ALWAYS || (!followed && wanted.size() <= MAX_BY_SYMBOL)) {
      ask(added, true);
    }
  }

  /** The venue has refused the subscription that one contract had to itself. */
  void onSymbolRefused(Subscription own, long nowNs) {
    symbolsRefused = true;
    sink.count(SYMBOL_REFUSED);
    requests.abandon(own);
    checkNs = nowNs;
  }

  /** The answers to what was tried may have been lost. */
  void onLoss(long nowNs) {
    wanted.values().forEach(each -> each.renewed = false);
    checkNs = nowNs + QUIET_NS;
  }

  /** Waits while first prices keep coming, as the snapshot of a large market takes time. */
  void onTimer(long nowNs) {
    boolean progress = wanted.keySet().removeIf(contract -> contract.coverage.isInForce());
    if (wanted.isEmpty()) {
      checkNs = Times.NEVER;
      warn(0, "");
    } else if (progress) {
      checkNs = nowNs + QUIET_NS;
    } else if (nowNs >= checkNs) {
      checkNs = nowNs + QUIET_NS;
      askOrWarn(nowNs);
    }
  }

  private void askOrWarn(long nowNs) {
    int hopeless = 0;
    String example = "";
    for (Wanted each : wanted.values()) {
      Subscription prices = pricesOf(each);
      if (prices != null && prices.refused) {
        widen(prices);
      } else if (prices == null
          || prices.isAnswered()
          || prices.wasAskedBefore(nowNs - ANSWER_NS)) {
        if (each.renewed || policy == Selection.Added.NEVER) {
          hopeless++;
          example = each.symbol;
        } else {
          ask(each, prices == null || prices.isAnswered());
        }
      }
    }
    warn(hopeless, example);
  }

  private void ask(Wanted contract, boolean alone) {
    Selection.Criterion own = Selection.Criterion.ofSymbol(contract.symbol);
    boolean bySymbol =
        alone
            && !symbolsRefused
            && !contract.askedBySymbol
            && (wanted.size() <= MAX_BY_SYMBOL || policy == Selection.Added.ALWAYS)
            && !contract.criterion.isSymbol()
            && FixBody.canCarry(contract.symbol);
    sink.count(ASKED);
    if (bySymbol) {
      contract.askedBySymbol = true;
      requests.add(Subject.PRICES, own, Origin.ADDED);
      return;
    }
    for (Wanted each : wanted.values()) {
      each.renewed |= each.criterion.equals(contract.criterion);
    }
    Subscription prices = pricesOf(contract);
    if (prices != null) {
      requests.renew(prices);
    }
  }

  /** A symbol that is listed and yet refused is taken from the prices of everything. */
  private void widen(Subscription refused) {
    if (refused.criterion.isSymbol()) {
      sink.count(SYMBOL_REFUSED);
      session.withdrawRefusal(refused.toString());
      requests.abandon(refused);
      requests.add(Subject.PRICES, Selection.EVERYTHING, Origin.WIDE);
    }
  }

  private @Nullable Subscription pricesOf(Wanted contract) {
    Subscription own = requests.find(Subject.PRICES, contract.criterion);
    return own != null ? own : requests.find(Subject.PRICES, Selection.EVERYTHING);
  }

  private void warn(int contracts, String example) {
    if (contracts > 0) {
      String others = contracts == 1 ? "" : " and " + (contracts - 1) + " other contracts";
      sink.warn(TOPIC, "the venue lists " + example + others + ", but has sent no book");
    } else if (warned) {
      sink.clearWarning(TOPIC);
    }
    warned = contracts > 0;
  }
}
