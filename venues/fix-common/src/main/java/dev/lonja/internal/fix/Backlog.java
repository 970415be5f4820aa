package dev.lonja.internal.fix;

import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.connector.MissingRuns;
import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.model.Times;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.StringJoiner;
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

  private final MissingRuns missing;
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
    missing = new MissingRuns(MAX_RANGES, givenUp.andThen(numbers -> sink.count(ABANDONED)));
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
    for (long first : missing.runs().values()) {
      Long after = missing.runs().higherKey(first);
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
    return missing.runs().firstKey();
  }

  long last() {
    return missing.runs().lastEntry().getValue() - 1;
  }

  /** Notes that the numbers from the first up to the end, which is excluded, are missing. */
  void add(long first, long end) {
    if (first < end) {
      Map.Entry<Long, Long> before = missing.runs().lowerEntry(first);
      Map.Entry<Long, Long> after = missing.runs().floorEntry(end);
      long from = before != null && before.getValue() >= first ? before.getKey() : first;
      long to = after != null ? Math.max(end, after.getValue()) : end;
      missing.remove(from, to);
      missing.add(from, to);
    }
  }

  /** Strikes off a number, and says whether it was missing. */
  boolean remove(long sequence) {
    return missing.fill(sequence);
  }

  /** Strikes off numbers that the venue will not resend, and says whether any was missing. */
  boolean fill(long first, long end) {
    long numbers = missing.remove(first, end);
    givenUp.accept(numbers);
    return numbers > 0;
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
