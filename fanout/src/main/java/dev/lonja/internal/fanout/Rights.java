package dev.lonja.internal.fanout;

import dev.lonja.internal.model.InstrumentId;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/**
 * Who a caller is, and what it may do.
 *
 * @param name for logs and messages; never a secret
 * @param markets the MICs that it may see; none means all
 * @param behind the markets that each configured cross-market instrument is worked out from
 */
public record Rights(
    String name, Set<String> markets, boolean mayOperate, Map<InstrumentId, Set<String>> behind) {
  /** For the server's own readers. */
  public static final Rights ALL = new Rights("lonja", Set.of(), true);

  public Rights {
    markets = Set.copyOf(markets);
  }

  /** Rights that know of no cross-market instrument, and so see none unless they see all. */
  public Rights(String name, Set<String> markets, boolean mayOperate) {
    this(name, markets, mayOperate, Map.of());
  }

  /** A cross-market instrument is seen by those who may see every market behind it. */
  public boolean maySee(InstrumentId id) {
    if (markets.isEmpty() || !id.isCross()) {
      return maySee(id.market());
    }
    Set<String> needed = behind.get(id);
    return needed != null && markets.containsAll(needed);
  }

  /** Refuses an instrument that it names and may not see. Its request's own are checked by part. */
  public void require(InstrumentId id) {
    if (!id.isCross()) {
      requireMarket(id.market());
    } else if (id.market().equals(InstrumentId.CONFIGURED) && !maySee(id)) {
      behind.getOrDefault(id, Set.of()).forEach(this::requireMarket);
      throw new Refusal(Refusal.Kind.INVALID, "the configuration does not define " + id);
    }
  }

  /** The empty market stands for what concerns everyone. */
  public boolean maySee(String market) {
    return markets.isEmpty() || market.isEmpty() || markets.contains(market);
  }

  public void requireMarket(String market) {
    if (!maySee(market)) {
      throw new Refusal(
          Refusal.Kind.DENIED,
          "%s may see %s, and not %s: leave it out, or ask for a token that covers it"
              .formatted(name, String.join(", ", new TreeSet<>(markets)), market));
    }
  }

  public void requireOperator() {
    if (!mayOperate) {
      throw new Refusal(
          Refusal.Kind.DENIED,
          name + " may not operate feeds: use a token made with 'lonja token --operate'");
    }
  }
}
