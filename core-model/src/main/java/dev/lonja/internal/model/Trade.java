package dev.lonja.internal.model;

import java.time.LocalDate;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A trade. A connector may report it again, as in a replay; the engine publishes it once.
 *
 * @param id ours, from {@link #id}: the same on any node
 * @param size {@link Sizes#NONE} if the venue withholds it
 * @param sessionVolume the instrument's volume of the day with this trade in it, or {@link
 *     Sizes#NONE} if the source cannot know it. Two sources are reconciled by this.
 * @param derived whether we worked the trade out, rather than being told of it
 * @param corrects the id of the trade that this one amends
 * @param parent for a leg, the venue's id of the strategy's trade
 * @param aggressor only where the venue says so
 * @param details what else the venue says, under the venue's names
 */
public record Trade(
    InstrumentId instrument,
    String id,
    @Nullable String venueId,
    LocalDate tradingDay,
    long price,
    long size,
    long sessionVolume,
    Kind kind,
    boolean countsForVolume,
    boolean setsLast,
    boolean derived,
    @Nullable String corrects,
    @Nullable String parent,
    @Nullable Side aggressor,
    @Nullable Amount amount,
    long timeNs,
    long reportedNs,
    Map<String, String> details)
    implements Event {

  /** The detail with the seconds to add to the venue's time, if that venue's clock is wrong. */
  public static final String CLOCK_OFFSET = "lonja_clock_offset_s";

  /** A smaller offset may be no more than a delay, and a time that was cut to whole seconds. */
  private static final long WRONG_CLOCK_NS = 3 * Times.SECOND;

  private static final long DAY_MS = 86_400_000;

  /** How a trade came about. */
  public enum Kind {
    UNKNOWN,
    BOOK,
    AUCTION,
    BLOCK,
    STRATEGY,
    LEG
  }

  public Trade {
    details = Details.copyOf(details);
  }

  /**
   * Our id for a trade.
   *
   * @param key unique for the instrument and day, and made of nothing but what the venue sent: its
   *     trade number, or {@code v} and the session volume for a derived trade. If that can recur,
   *     pass it through {@link #timed}.
   */
  public static String id(InstrumentId instrument, LocalDate tradingDay, String key) {
    return instrument + "/" + tradingDay + "/" + key;
  }

  /**
   * A key or an id with the trade's time added, if the venue gave one. A connector that has just
   * started cannot know whether a number has been used today, but the time tells the uses apart.
   */
  public static String timed(String key, long timeNs) {
    return timeNs == Times.NONE ? key : key + 't' + timeNs / Times.MILLISECOND % DAY_MS;
  }

  public static TradeBuilder builder(InstrumentId instrument, LocalDate tradingDay, String key) {
    return new TradeBuilder(instrument, tradingDay, id(instrument, tradingDay, key));
  }

  /** The same trade, with what the engine has worked out about its identity and its volume. */
  public Trade restated(String newId, @Nullable String original, long volumeAfter, boolean counts) {
    if (newId.equals(id)
        && Objects.equals(original, corrects)
        && volumeAfter == sessionVolume
        && counts == countsForVolume) {
      return this;
    }
    return new Trade(
        instrument,
        newId,
        venueId,
        tradingDay,
        price,
        size,
        volumeAfter,
        kind,
        counts,
        setsLast,
        derived,
        original,
        parent,
        aggressor,
        amount,
        timeNs,
        reportedNs,
        details);
  }

  /** The same trade, from a venue whose clock is behind Lonja's by this much. */
  public Trade withClockOffset(long offsetNs) {
    boolean isWrong = Math.abs(offsetNs) > WRONG_CLOCK_NS && timeNs != Times.NONE;
    if (!isWrong && !details.containsKey(CLOCK_OFFSET)) {
      return this;
    }
    long seconds = Math.floorDiv(offsetNs + Times.SECOND / 2, Times.SECOND);
    Map<String, String> more = new HashMap<>(details);
    Details.set(more, CLOCK_OFFSET, isWrong ? Long.toString(seconds) : null);
    return new Trade(
        instrument,
        id,
        venueId,
        tradingDay,
        price,
        size,
        sessionVolume,
        kind,
        countsForVolume,
        setsLast,
        derived,
        corrects,
        parent,
        aggressor,
        amount,
        timeNs,
        reportedNs,
        more);
  }

  /** When the trade was made on Lonja's clock, or {@link Times#NONE} if the venue gave no time. */
  public long correctedTimeNs() {
    String seconds = details.get(CLOCK_OFFSET);
    return seconds == null ? timeNs : timeNs + Long.parseLong(seconds) * Times.SECOND;
  }

  @Override
  public EventType type() {
    return EventType.TRADE;
  }
}
