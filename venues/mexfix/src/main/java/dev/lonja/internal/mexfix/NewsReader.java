package dev.lonja.internal.mexfix;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.fix.FixMessage;
import dev.lonja.internal.fix.NewsFields;
import dev.lonja.internal.model.News;
import dev.lonja.internal.model.Times;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;

/**
 * Publishes News (B) once. News has no id, and after a Logon the venue may send all of the day's
 * News again under new numbers. Such a replay is known by its beginning, which is the day's first
 * News. The same words at any other point are published again.
 */
final class NewsReader {
  static final Rule REPLAYED =
      new Rule(
          "mexfix_news_replayed",
          "After a Logon the venue sent News of the day again. It was dropped.");

  private static final int MAX_REMEMBERED = 1000;
  private static final int DIGEST_LENGTH = 8;
  private static final long REPLAY_NS = 10 * Times.SECOND;

  /** The venue's day may outlast midnight, so a replay at night is of the day before. */
  private static final long DAY_BEGINS_NS = 6 * Times.HOUR;

  /** What one replay has yet to repeat. */
  private static final class Replay {
    final List<String> awaited;
    boolean begun;

    Replay(List<String> published) {
      awaited = new ArrayList<>(published);
    }

    boolean repeats(String digest) {
      begun |= awaited.indexOf(digest) == 0;
      return begun && awaited.remove(digest);
    }
  }

  private final String market;
  private final ZoneId zone;
  private final EventSink sink;

  /** A digest of each of the day's News, oldest first. */
  private final List<String> published = new ArrayList<>();

  /** What this connection's replay has brought first, and a late resend may bring again. */
  private final List<String> overtaken = new ArrayList<>();

  private String day = "";
  private Replay replay = new Replay(List.of());
  private long replayUntilNs;

  /** A replay that was lost with an earlier connection, and may be resent. */
  private Replay lostReplay = new Replay(List.of());

  NewsReader(String market, ZoneId zone, EventSink sink) {
    this.market = market;
    this.zone = zone;
    this.sink = sink;
  }

  /** What {@link #recall} needs to go on after a restart. */
  String digests() {
    return published.isEmpty() ? "" : day + " " + String.join("", published);
  }

  void recall(String digests) {
    int start = digests.indexOf(' ') + 1;
    day = digests.substring(0, start).strip();
    for (int at = start; at + DIGEST_LENGTH <= digests.length(); at += DIGEST_LENGTH) {
      remember(published, digests.substring(at, at + DIGEST_LENGTH));
    }
  }

  void onLogon(long sentNs, long nowNs) {
    followDay(nowNs);
    lostReplay = replay.begun && !replay.awaited.isEmpty() ? replay : new Replay(published);
    replay = new Replay(published);
    replayUntilNs = sentNs + REPLAY_NS;
    overtaken.clear();
  }

  /**
   * Publishes News, unless a replay repeats it.
   *
   * @param resent whether it was first sent before the last Logon
   */
  void read(FixMessage message, boolean resent, long sentNs, long nowNs) {
    News news = NewsFields.read(message, market, sentNs);
    byte[] words = (news.headline() + "\n" + news.text()).getBytes(UTF_8);
    String digest = UUID.nameUUIDFromBytes(words).toString().substring(0, DIGEST_LENGTH);
    boolean replaying = !resent && sentNs <= replayUntilNs;
    if (resent
        ? overtaken.remove(digest) || lostReplay.repeats(digest)
        : replaying && replay.repeats(digest)) {
      sink.count(REPLAYED);
      return;
    }
    followDay(nowNs);
    remember(published, digest);
    if (resent) {
      remember(replay.awaited, digest);
    } else if (replaying) {
      remember(overtaken, digest);
    }
    sink.publish(news);
  }

  private void followDay(long nowNs) {
    String today = Times.dateIn(zone, nowNs - DAY_BEGINS_NS).toString();
    if (!today.equals(day)) {
      day = today;
      published.clear();
    }
  }

  private static void remember(List<String> digests, String digest) {
    if (digests.size() < MAX_REMEMBERED) {
      digests.add(digest);
    }
  }
}
