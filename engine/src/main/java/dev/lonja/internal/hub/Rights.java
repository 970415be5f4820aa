package dev.lonja.internal.hub;

import java.util.Set;
import java.util.TreeSet;

/**
 * Who a caller is, and what it may do.
 *
 * @param name for logs and messages; never a secret
 * @param markets the MICs that it may see; none means all
 */
public record Rights(String name, Set<String> markets, boolean mayOperate) {
  /** For the server's own readers. */
  public static final Rights ALL = new Rights("lonja", Set.of(), true);

  public Rights {
    markets = Set.copyOf(markets);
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
