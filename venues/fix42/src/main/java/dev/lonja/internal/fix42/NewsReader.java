package dev.lonja.internal.fix42;

import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.fix.FixMessage;
import dev.lonja.internal.fix.NewsFields;
import dev.lonja.internal.model.News;
import dev.lonja.internal.model.Times;
import java.util.ArrayDeque;
import java.util.Deque;

/** Publishes News (B), unless it is marked as sent again and has the words of recent News. */
final class NewsReader {
  private static final int REMEMBERED = 100;

  private final String market;
  private final EventSink sink;
  private final Deque<News> recent = new ArrayDeque<>();

  NewsReader(String market, EventSink sink) {
    this.market = market;
    this.sink = sink;
  }

  void read(FixMessage message, long nowNs) {
    long sentNs = message.originalTimeNs() != Times.NONE ? message.originalTimeNs() : nowNs;
    long timeNs = message.find(42) ? message.notAfter(message.timestampNs(), sentNs) : sentNs;
    News news = NewsFields.read(message, market, timeNs);
    boolean isRepeat =
        message.isPossibleResend()
            ? recent.stream().anyMatch(old -> hasSameWords(old, news))
            : message.isPossibleDuplicate() && recent.contains(news);
    if (isRepeat) {
      return;
    }
    if (recent.size() == REMEMBERED) {
      recent.removeFirst();
    }
    recent.add(news);
    sink.publish(news);
  }

  private static boolean hasSameWords(News one, News other) {
    return one.headline().equals(other.headline()) && one.text().equals(other.text());
  }
}
