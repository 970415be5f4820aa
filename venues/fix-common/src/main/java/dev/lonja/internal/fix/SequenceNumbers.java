package dev.lonja.internal.fix;

import dev.lonja.internal.connector.FeedPort;
import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.model.Times;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A feed's sequence numbers and the time of its last Logon, kept through a crash where the venue
 * needs that. A Logon numbered too low cannot be repaired, so our numbers are reserved on disk
 * ahead of use; the venue's number on disk never passes a message that was not applied, and may
 * lag, which costs only a ResendRequest.
 */
final class SequenceNumbers {
  static final Rule RENUMBERED =
      new Rule("numbers_started_again", "The venue started its sequence numbers again by itself.");
  static final Rule CONTINUED =
      new Rule("numbers_went_on", "The venue did not start its sequence numbers again overnight.");

  /** The highest number that can be set for our own messages, with room left to count on. */
  static final int MAX_OUTGOING = 2_000_000_000;

  private static final String DAY = "fix.day";
  private static final String OUTGOING = "fix.next-outgoing";
  private static final String INCOMING = "fix.next-incoming";
  private static final String LOGON = "fix.last-logon-ns";
  private static final int RESERVE = 1000;

  /** The most messages that a venue which has started its numbers again queues before a Logon. */
  private static final int MAX_QUEUED = 1000;

  private static final long SAVE_INTERVAL_NS = 10 * Times.SECOND;

  /** The number that the venue's next message should have. */
  long nextIncoming;

  long lastLogonNs;

  final Backlog backlog;
  final LostNews lostNews;

  private final FeedPort port;
  private final FixProtocol.Numbering numbering;
  private final LogonSearch search = new LogonSearch();
  private String day;
  private int nextOutgoing;
  private int reserved;
  private long savedIncoming;
  private long nextSaveNs;
  private boolean hasLoggedOn;

  /** {@link #nextIncoming} of the day before, until today's first Logon is accepted; else 0. */
  private long yesterdayIncoming;

  /** The numbers below this may have been used again for messages queued before the last Logon. */
  private long unsureBelow;

  SequenceNumbers(FeedPort port, FixProtocol.Numbering numbering, LostNews lostNews) {
    this.port = port;
    this.numbering = numbering;
    day = port.stored().getOrDefault(DAY, "");
    nextOutgoing = (int) Math.min(stored(port, OUTGOING), MAX_OUTGOING);
    this.lostNews = lostNews;
    backlog = new Backlog(port, lostNews::onLost);
    nextIncoming = backlog.load(port.stored(), stored(port, INCOMING));
    lastLogonNs = stored(port, LOGON);
    hasLoggedOn = nextIncoming > 1;
  }

  int nextOutgoing() {
    return nextOutgoing;
  }

  void advanceOutgoing(int next) {
    nextOutgoing = next;
    if (reserved - next < RESERVE / 2) {
      save(next + RESERVE);
    }
  }

  /** Starts again at 1 if the venue's numbers do so on a new day. */
  void enterDay(LocalDate today) {
    if (numbering == FixProtocol.Numbering.DAILY && !day.equals(today.toString())) {
      yesterdayIncoming = Math.max(yesterdayIncoming, nextIncoming);
      startAgain();
    }
    day = today.toString();
  }

  /** Gets ready for a Logon, and says whether that must wait for the disk. */
  boolean prepareLogon(long nowNs) {
    lastLogonNs = nowNs;
    if (!numbering.isStored()) {
      startAgain();
    }
    save(nextOutgoing + RESERVE);
    return numbering.isStored();
  }

  /** The venue has sent a Logon with 141=Y, as its message 1, on a live connection. */
  void onReset() {
    startAgain();
    nextIncoming = 2;
    save(nextOutgoing + RESERVE);
  }

  private void startAgain() {
    nextOutgoing = 1;
    nextIncoming = 1;
    unsureBelow = 0;
    backlog.renumber();
    lostNews.onRenumbered();
    search.reset();
  }

  /**
   * Goes on from the venue's Logon, and notes what was missed before it.
   *
   * @return a warning if the venue numbers its messages in another way than expected
   */
  @Nullable String onLogon(long sequence) {
    String warning = null;
    backlog.onLogon();
    if (sequence < nextIncoming) {
      port.count(RENUMBERED);
      warning =
          "the venue's Logon has MsgSeqNum %d, lower than the %d expected: following it"
              .formatted(sequence, nextIncoming);
      backlog.renumber();
      lostNews.onRenumbered();
      nextIncoming = 1;
    } else if (yesterdayIncoming > MAX_QUEUED && sequence >= yesterdayIncoming) {
      port.count(CONTINUED);
      lostNews.onUnbroken();
      warning = "the venue's numbers go on from yesterday: following them";
      nextIncoming = Math.max(nextIncoming, yesterdayIncoming);
    } else if (!hasLoggedOn) {
      lostNews.excuse(sequence - 1);
    } else if (sequence >= yesterdayIncoming) {
      lostNews.excuse(Math.max(0, yesterdayIncoming - 1));
    }
    hasLoggedOn = true;
    unsureBelow = numbering.isStored() && sequence <= MAX_QUEUED ? nextIncoming : 0;
    if (numbering.isStored()) {
      backlog.add(nextIncoming, sequence);
    }
    nextIncoming = sequence + 1;
    yesterdayIncoming = 0;
    search.reset();
    return warning;
  }

  /**
   * The venue asks for our messages from 1. If we had a session under these numbers, then the venue
   * has started them again, though its queue was long enough to hide that in its Logon.
   *
   * @return whether more is missing than was known
   */
  boolean onAskedFromOne() {
    if (unsureBelow <= 1) {
      return false;
    }
    port.count(RENUMBERED);
    backlog.markRenumbered();
    lostNews.onBreakCutOff();
    backlog.add(1, unsureBelow);
    unsureBelow = 0;
    return true;
  }

  /** Chooses the number of the next Logon, after the venue has refused the last. */
  void onLogonRefused(Logout refusal) {
    if (numbering.isStored() && refusal.mayBeAboutNumbers()) {
      port.count(LogonSearch.SEARCHED);
      nextOutgoing = search.next(nextOutgoing - 1, refusal.numbers());
    }
  }

  /** Follows a Logout in mid-session that names both a number of ours and a higher one. */
  void onLoggedOut(Logout logout) {
    int highest = logout.numbers().stream().reduce(0, Math::max);
    boolean namesOurs =
        logout.numbers().stream()
            .anyMatch(number -> number < nextOutgoing && number >= nextOutgoing - MAX_QUEUED);
    if (numbering.isStored() && logout.mayBeAboutNumbers() && namesOurs && highest > nextOutgoing) {
      port.count(LogonSearch.SEARCHED);
      nextOutgoing = highest;
    }
  }

  /** News has been applied. It is rare and must not come twice, so that is stored at once. */
  void onNews(FixMessage news) {
    if (numbering.isStored()) {
      backlog.onNews(news);
      save(reserved);
    }
  }

  /** Sets either number, between connections; 0 leaves it. */
  void set(long outgoing, long incoming) {
    nextOutgoing = outgoing > 0 ? Math.toIntExact(outgoing) : nextOutgoing;
    if (incoming > 0) {
      nextIncoming = incoming;
      yesterdayIncoming = 0;
      backlog.clear();
    }
    search.reset();
    settle();
  }

  /** Gives back the reserve, once nothing more will be sent on a connection. */
  void settle() {
    save(nextOutgoing);
  }

  void saveIfDue(long nowNs) {
    if (nowNs >= nextSaveNs && nextIncoming != savedIncoming) {
      nextSaveNs = nowNs + SAVE_INTERVAL_NS;
      save(reserved);
    }
  }

  private void save(int outgoing) {
    reserved = outgoing;
    savedIncoming = nextIncoming;
    if (numbering.isStored()) {
      Map<String, String> entries = new HashMap<>();
      entries.put(DAY, day);
      entries.put(OUTGOING, Integer.toString(outgoing));
      entries.put(INCOMING, Long.toString(backlog.isEmpty() ? nextIncoming : backlog.first()));
      entries.put(LOGON, Long.toString(lastLogonNs));
      backlog.save(entries, nextIncoming);
      port.store(entries);
    }
  }

  private static long stored(FeedPort port, String key) {
    String text = port.stored().getOrDefault(key, "1");
    try {
      return Math.max(1, Long.parseLong(text));
    } catch (NumberFormatException e) {
      port.warn(key, "the stored " + key + " is '" + text + "', which is no number: using 1");
      return 1;
    }
  }
}
