package dev.lonja.internal.mexfix;

import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.model.BookSide;
import dev.lonja.internal.model.Instrument;
import java.util.Collection;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Learns which contracts are quoted as a rate. No field says so, but the best bid of a rate is its
 * lowest, which shows in the positions (290) of any side of two levels. What one future or swap has
 * shown holds for the others of its product, until their own books say otherwise.
 */
final class Rates {
  static final Rule SEEN =
      new Rule(
          "mexfix_product_learnt",
          "One contract's book ran as a rate's, so its whole product is taken to be a rate.");

  private static final int MAX_ROOTS = 200;

  private final MexFixContracts contracts;
  private final EventSink sink;
  private final Set<String> roots = new TreeSet<>();

  Rates(MexFixContracts contracts, EventSink sink) {
    this.contracts = contracts;
    this.sink = sink;
  }

  /** The products that are known to be rates. */
  Set<String> roots() {
    return roots;
  }

  void recall(Collection<String> known) {
    known.stream().limit(MAX_ROOTS).forEach(roots::add);
  }

  /** Takes in the venue's definition, and returns it with what is known of its quotation. */
  Instrument define(MexFixContract contract, Instrument definition) {
    contract.definition = definition;
    String root = rootOf(contract);
    if (!contract.quotationSeen) {
      contract.isRate = root != null && roots.contains(root);
    } else if (contract.isRate && root != null && roots.size() < MAX_ROOTS) {
      roots.add(root);
    }
    return contract.isRate ? definitionOf(contract) : definition;
  }

  /** Looks at a book whose levels are in the order of the venue's positions. */
  void observe(MexFixContract contract, BookSide bids, BookSide asks) {
    boolean opposite = contract.isRate ? startsAsPrice(bids, asks) : startsAsPrice(asks, bids);
    if (!opposite) {
      return;
    }
    boolean isRate = !contract.isRate;
    if (!runs(bids, isRate) || !runs(asks, !isRate)) {
      return;
    }
    contract.quotationSeen = true;
    change(contract, isRate);
    if (isRate) {
      sink.count(SEEN);
    }
    String root = rootOf(contract);
    if (root != null
        && (isRate ? roots.size() < MAX_ROOTS && roots.add(root) : roots.remove(root))) {
      for (MexFixContract other : contracts.all()) {
        if (!other.quotationSeen && other.isRate != isRate && root.equals(rootOf(other))) {
          change(other, isRate);
        }
      }
    }
  }

  /** Whether each level is above the one before, or each below it. A 0 may be market orders. */
  static boolean runs(BookSide side, boolean rising) {
    for (int level = 1; level < side.depth(); level++) {
      long before = side.price(level - 1);
      if (before == 0 || (rising ? side.price(level) <= before : side.price(level) >= before)) {
        return false;
      }
    }
    return true;
  }

  private static boolean startsAsPrice(BookSide bids, BookSide asks) {
    return (bids.depth() > 1 && bids.price(0) > bids.price(1))
        || (asks.depth() > 1 && asks.price(0) < asks.price(1));
  }

  private void change(MexFixContract contract, boolean isRate) {
    contract.isRate = isRate;
    if (contract.published) {
      sink.publish(definitionOf(contract));
    }
  }

  private static Instrument definitionOf(MexFixContract contract) {
    Instrument sent = contract.definition;
    return (sent == null ? Instrument.builder(contract.id) : sent.toBuilder())
        .quotation(contract.isRate ? Instrument.Quotation.RATE : null)
        .build();
  }

  /** An option or a strategy on a rate may well be quoted as a price. */
  private static @Nullable String rootOf(MexFixContract contract) {
    Instrument definition = contract.definition;
    return definition != null
            && (definition.kind() == Instrument.Kind.FUTURE
                || definition.kind() == Instrument.Kind.SWAP)
        ? definition.root()
        : null;
  }
}
