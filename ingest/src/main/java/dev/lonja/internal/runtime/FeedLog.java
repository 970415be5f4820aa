package dev.lonja.internal.runtime;

import dev.lonja.internal.log.Entry;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Text;
import dev.lonja.internal.model.Times;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** Logs one line for each change of a feed's state. A line that recurs is folded into a count. */
final class FeedLog implements Consumer<Entry> {
  private static final Logger LOG = LoggerFactory.getLogger("feed");
  private static final long FOLD_NS = 60 * Times.SECOND;
  private static final int MAX_REMEMBERED = 256;

  private static final class Repeats {
    long quietUntilNs;
    int count;
  }

  private final Map<String, FeedStatus> last = new HashMap<>();
  private final Map<String, Repeats> repeats = new LinkedHashMap<>();
  private final Map<String, Boolean> loggedAsLive = new HashMap<>();

  @Override
  public void accept(Entry entry) {
    if (!(entry.event() instanceof FeedStatus status)) {
      return;
    }
    FeedStatus before = last.put(status.feed(), status);
    if (before == null) {
      return;
    }
    String line = describe(status);
    if (!line.equals(describe(before))) {
      boolean live = status.state() == FeedStatus.State.LIVE;
      // The log must never end on LIVE for a feed that is down, or the reverse.
      boolean turned =
          status.state() != FeedStatus.State.RECOVERING
              && !Boolean.valueOf(live).equals(loggedAsLive.get(status.feed()));
      if (log(status, levelOf(status), line, turned, entry.receivedNs())) {
        loggedAsLive.put(status.feed(), live);
      }
    }
    for (String warning : status.warnings()) {
      if (!before.warnings().contains(warning)) {
        log(status, Level.WARN, status.feed() + ": " + warning, false, entry.receivedNs());
      }
    }
  }

  private static Level levelOf(FeedStatus status) {
    boolean asked = status.reason() != null && status.reason().code() == Reason.Code.SHUTDOWN;
    return status.state() == FeedStatus.State.DOWN && !asked ? Level.WARN : Level.INFO;
  }

  private static String describe(FeedStatus status) {
    return status.feed()
        + " is "
        + status.state()
        + (status.endpoint() == null ? "" : " at " + status.endpoint())
        + (status.reason() == null ? "" : ": " + status.reason().text());
  }

  /** Lines that differ only in their figures count as the same. */
  private boolean log(FeedStatus status, Level level, String line, boolean always, long nowNs) {
    Repeats seen =
        repeats.computeIfAbsent(
            line.replaceAll("(?<=[ =])\\d+(?![\\d.]*:)", "#"), unused -> new Repeats());
    if (repeats.size() > MAX_REMEMBERED) {
      repeats.remove(repeats.keySet().iterator().next());
    }
    if (nowNs < seen.quietUntilNs && !always) {
      seen.count++;
      return false;
    }
    String suffix =
        seen.count == 0 ? "" : " (and " + seen.count + " more since it was last logged)";
    LOG.atLevel(level)
        .addKeyValue("feed", status.feed())
        .addKeyValue("state", status.state())
        .log("{}{}", Text.printable(line), suffix);
    seen.count = 0;
    seen.quietUntilNs = nowNs + FOLD_NS;
    return true;
  }
}
