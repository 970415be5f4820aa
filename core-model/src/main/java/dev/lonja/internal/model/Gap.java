package dev.lonja.internal.model;

import org.jspecify.annotations.Nullable;

/**
 * Trades or other facts may have been missed, and will not come.
 *
 * @param market empty if every market is concerned
 * @param instrument null if any instrument of the market may be concerned
 * @param fromNs when the stretch began, or {@link Times#NONE} if that is unknown
 * @param missedVolume the volume missed, or {@link Sizes#NONE} if that is unknown
 * @param missedEvents how many messages or events were missed, or {@link Sizes#NONE}
 */
public record Gap(
    String market,
    @Nullable InstrumentId instrument,
    Reason reason,
    long fromNs,
    long toNs,
    long missedVolume,
    long missedEvents)
    implements Event {

  /** A loss that may touch any instrument of a market. */
  public static Gap ofMarket(String market, Reason reason, long fromNs, long toNs, long messages) {
    return new Gap(market, null, reason, fromNs, toNs, Sizes.NONE, messages);
  }

  /** A loss of messages that may have been News. No volume is missed through it. */
  public static Gap ofNews(String market, Reason reason, long fromNs, long toNs, long messages) {
    return new Gap(market, null, reason, fromNs, toNs, 0, messages);
  }

  /** A loss of one instrument's trades. */
  public static Gap of(InstrumentId id, Reason reason, long fromNs, long toNs, long volume) {
    return new Gap(id.market(), id, reason, fromNs, toNs, volume, Sizes.NONE);
  }

  /** Whether trades may be among what was missed, which is so of all but {@link #ofNews}. */
  public boolean concernsTrades() {
    return instrument != null || missedVolume != 0;
  }

  @Override
  public EventType type() {
    return EventType.GAP;
  }
}
