package dev.lonja.internal.mexfix;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.fix.FixMessage;
import dev.lonja.internal.fix.NewsFields;
import dev.lonja.internal.model.News;
import dev.lonja.internal.model.Times;
import java.util.UUID;

/**
 * Publishes News (B) once. News has no id, and after a Logon the venue may send all of the day's
 * News again under new numbers. Such a replay is known by its order: it begins with the day's first
 * News, and goes on as the day did. The same words at any other point are published again.
 */
final class NewsReader {
  static final Rule REPLAYED =
      new Rule(
          "mexfix_news_replayed",
          "After a Logon the venue sent News of the day again. It was dropped.");

  private static final int MAX_REMEMBERED = 1000;
  private static final int DIGEST_LENGTH = 8;
  private static final long REPLAY_NS = 10 * Times.SECOND;

  private final String market;
  private final EventSink sink;

  /** A digest of each of the day's News, oldest first. */
  private final StringBuilder published = new StringBuilder();

  /** How much of {@link #published} has been replayed since the Logon, and of how much. */
  private int replayed;

  private int replayEnd;
  private long replayUntilNs;

  NewsReader(String market, EventSink sink) {
    this.market = market;
    this.sink = sink;
  }

  /** What {@link #beginDay} needs to go on after a restart. */
  String digests() {
    return published.toString();
  }

  void beginDay(String digests) {
    published.setLength(0);
    published.append(digests, 0, digests.length() - digests.length() % DIGEST_LENGTH);
    replayEnd = 0;
  }

  void onLogon(long sentNs) {
    replayed = 0;
    replayEnd = published.length();
    replayUntilNs = sentNs + REPLAY_NS;
  }

  void read(FixMessage message, long sentNs) {
    News news = NewsFields.read(message, market, sentNs);
    byte[] words = (news.headline() + "\n" + news.text()).getBytes(UTF_8);
    String digest = UUID.nameUUIDFromBytes(words).toString().substring(0, DIGEST_LENGTH);
    boolean replaying = replayed < replayEnd && sentNs <= replayUntilNs;
    if (replaying && published.indexOf(digest, replayed) == replayed) {
      replayed += DIGEST_LENGTH;
      sink.count(REPLAYED);
      return;
    }
    if (published.length() < MAX_REMEMBERED * DIGEST_LENGTH) {
      published.append(digest);
    }
    sink.publish(news);
  }
}
