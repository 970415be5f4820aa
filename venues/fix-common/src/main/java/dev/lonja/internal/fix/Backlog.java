package dev.lonja.internal.fix;

import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.model.Times;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.NavigableMap;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.function.LongConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The venue's numbers from before a Logon that have not been applied. They outlive connections and
 * restarts until the venue resends or fills them.
 *
 * <p>When either side starts the numbers again, the venue may resend what was applied under the
 * earlier numbering. Such a message is known by its time, and News by its number and time.
 */
final class Backlog {
  static final Rule REPEAT =
      new Rule(
          "resent_repeat",
          "After the numbers had started again, the venue resent an old message: it was dropped.");
  static final Rule ABANDONED =
      new Rule(
          "backlog_abandoned",
          "The venue left too many requests to resend unanswered, so the oldest was given up.");

  private static final String APPLIED = "fix.applied";
  private static final String NEWS = "fix.news";
  private static final String LAST_SENT = "fix.last-sent-ns";
  private static final String RENUMBERED = "fix.renumbered-ns";
  private static final Pattern PAIR = Pattern.compile("(\\d{1,18})[-@](\\d{1,18})");
  private static final int MAX_RANGES = 64;
  private static final int MAX_NEWS = 64;

  private record NewsMark(long sequence, long timeMs) {}

  private final EventSink sink;
  private final LongConsumer givenUp;

  /** From the first number of each range to the number after its last. */
  private final NavigableMap<Long, Long> missing = new TreeMap<>();

  private final Deque<NewsMark> news = new ArrayDeque<>();

  /** The SendingTime of the last message before which nothing was missing. */
  private long lastSentNs;

  /** {@link #lastSentNs} as it was when the numbers last started again. */
  private long renumberedNs;

  private long sentBeforeLogonNs;

  /** A backlog that tells {@code givenUp} how many numbers will never come, each time. */
  Backlog(EventSink sink, LongConsumer givenUp) {
    this.sink = sink;
    this.givenUp = givenUp;
  }

  /**
   * Reads what {@link #save} wrote.
   *
   * @param resumeAt the lowest number that had not been applied
   * @return the number after the highest that had been applied
   */
  long load(Map<String, String> stored, long resumeAt) {
    long next = resumeAt;
    for (Matcher range = PAIR.matcher(stored.getOrDefault(APPLIED, "")); range.find(); ) {
      long first = Long.parseLong(range.group(1));
      long last = Long.parseLong(range.group(2));
      if (first > next && last >= first) {
        add(next, first);
        next = last + 1;
      }
    }
    for (Matcher mark = PAIR.matcher(stored.getOrDefault(NEWS, "")); mark.find(); ) {
      remember(new NewsMark(Long.parseLong(mark.group(1)), Long.parseLong(mark.group(2))));
    }
    lastSentNs = storedTimeNs(stored, LAST_SENT);
    renumberedNs = storedTimeNs(stored, RENUMBERED);
    return next;
  }

  void save(Map<String, String> entries, long nextIncoming) {
    StringJoiner applied = new StringJoiner(",");
    for (long first : missing.values()) {
      Long after = missing.higherKey(first);
      applied.add(first + "-" + ((after == null ? nextIncoming : after) - 1));
    }
    StringJoiner marks = new StringJoiner(",");
    news.forEach(mark -> marks.add(mark.sequence + "@" + mark.timeMs));
    entries.put(APPLIED, applied.toString());
    entries.put(NEWS, marks.toString());
    entries.put(LAST_SENT, Long.toString(lastSentNs));
    entries.put(RENUMBERED, Long.toString(renumberedNs));
  }

  boolean isEmpty() {
    return missing.isEmpty();
  }

  long first() {
    return missing.firstKey();
  }

  long last() {
    return missing.lastEntry().getValue() - 1;
  }

  /** Notes that the numbers from the first up to the end, which is excluded, are missing. */
  void add(long first, long end) {
    if (first < end) {
      remove(first, end);
      Map.Entry<Long, Long> before = missing.lowerEntry(first);
      Long afterEnd = missing.remove(end);
      boolean joins = before != null && before.getValue() == first;
      put(before != null && joins ? before.getKey() : first, afterEnd == null ? end : afterEnd);
    }
  }

  /** Strikes off the numbers from the first up to the end, and says whether any was missing. */
  boolean remove(long first, long end) {
    boolean any = false;
    Map.Entry<Long, Long> range = missing.lowerEntry(end);
    while (first < end && range != null && range.getValue() > first) {
      any = true;
      missing.remove(range.getKey());
      put(end, range.getValue());
      put(range.getKey(), first);
      range = missing.lowerEntry(range.getKey());
    }
    return any;
  }

  /** As {@link #remove}, for numbers that the venue will not resend. */
  boolean fill(long first, long end) {
    givenUp.accept(count(first, end));
    return remove(first, end);
  }

  void clear() {
    fill(1, Long.MAX_VALUE);
  }

  /** The numbers start again, so those that are missing can no longer be asked for. */
  void renumber() {
    clear();
    renumberedNs = lastSentNs;
  }

  /** A Logon has been accepted. */
  void onLogon() {
    sentBeforeLogonNs = lastSentNs;
  }

  /** The numbers turn out to have started again before the last Logon. */
  void markRenumbered() {
    renumberedNs = sentBeforeLogonNs;
  }

  /** A message has been applied in its turn. */
  void onApplied(long sentNs) {
    if (missing.isEmpty()) {
      lastSentNs = sentNs;
    }
  }

  void onNews(FixMessage message) {
    remember(markOf(message));
  }

  /** Whether a resent message is one that was applied before the numbers started again. */
  boolean isRepeat(FixMessage resent) {
    long timeNs = resent.originalTimeNs();
    boolean repeat = timeNs != Times.NONE && timeNs < renumberedNs;
    if (resent.type().equals("B")) {
      NewsMark mark = markOf(resent);
      boolean forgotten = news.size() == MAX_NEWS && mark.timeMs < news.getFirst().timeMs;
      repeat = news.contains(mark) || (repeat && forgotten);
    }
    if (repeat) {
      sink.count(REPEAT);
    }
    return repeat;
  }

  private long count(long first, long end) {
    return missing.entrySet().stream()
        .mapToLong(range -> Math.min(end, range.getValue()) - Math.max(first, range.getKey()))
        .filter(overlap -> overlap > 0)
        .sum();
  }

  private void put(long first, long end) {
    if (first < end) {
      missing.put(first, end);
    }
    if (missing.size() > MAX_RANGES) {
      Map.Entry<Long, Long> oldest = missing.pollFirstEntry();
      givenUp.accept(oldest.getValue() - oldest.getKey());
      sink.count(ABANDONED);
    }
  }

  private void remember(NewsMark mark) {
    news.addLast(mark);
    if (news.size() > MAX_NEWS) {
      news.removeFirst();
    }
  }

  private static NewsMark markOf(FixMessage message) {
    return new NewsMark(message.sequence(), message.originalTimeNs() / Times.MILLISECOND);
  }

  private static long storedTimeNs(Map<String, String> stored, String key) {
    try {
      return Long.parseLong(stored.getOrDefault(key, "0"));
    } catch (NumberFormatException e) {
      return Times.NONE;
    }
  }
}
