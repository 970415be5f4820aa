package dev.lonja.internal.fanout;

import dev.lonja.internal.log.Entry;
import dev.lonja.internal.model.EventType;
import java.util.EnumSet;
import java.util.Set;

/**
 * What a subscriber asks for.
 *
 * @param types no types means all. Facts bring gaps with them, and trades their cancellations.
 * @param depth levels on each side; {@link #FULL_DEPTH} for all
 * @param intervalNs for {@code INTERVAL}, the time between frames
 * @param barIntervalNs the length of its bars; 0 for none
 */
public record Subscription(
    Selection selection,
    Set<EventType> types,
    int depth,
    Conflation conflation,
    long intervalNs,
    long barIntervalNs) {

  public static final int FULL_DEPTH = Integer.MAX_VALUE;

  /** What becomes of state that is replaced before it has been sent. */
  public enum Conflation {
    WHEN_SLOW,
    INTERVAL,
    NEVER
  }

  public Subscription {
    types = types.isEmpty() ? EnumSet.allOf(EventType.class) : EnumSet.copyOf(types);
    if (barIntervalNs != 0) {
      types.add(EventType.BAR);
    }
    if (types.contains(EventType.TRADE)) {
      types.add(EventType.TRADE_CANCEL);
    }
    if (types.stream().anyMatch(EventType::isFact)) {
      types.add(EventType.GAP);
    }
  }

  /** One with no bars. */
  public Subscription(
      Selection selection,
      Set<EventType> types,
      int depth,
      Conflation conflation,
      long intervalNs) {
    this(selection, types, depth, conflation, intervalNs, 0);
  }

  /** Every event of the selection, at full depth. */
  public static Subscription of(Selection selection) {
    return new Subscription(selection, Set.of(), FULL_DEPTH, Conflation.WHEN_SLOW, 0);
  }

  public Subscription with(Selection nextSelection, int nextDepth) {
    return new Subscription(nextSelection, types, nextDepth, conflation, intervalNs, barIntervalNs);
  }

  /** Whether it asks for this entry, whatever the depth of its change. */
  public boolean covers(Entry entry) {
    var id = entry.event().instrument();
    return types.contains(entry.event().type())
        && (id != null ? selection.matches(id) : selection.concerns(entry.market()));
  }
}
