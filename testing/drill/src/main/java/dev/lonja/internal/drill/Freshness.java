package dev.lonja.internal.drill;

import dev.lonja.internal.model.Times;
import dev.lonja.internal.simulator.oracle.Oracle;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Map;
import java.util.Queue;

/**
 * Catches books that stay live after evidence of a loss has reached the server. Evidence has not
 * reached a server that is not running, or that is still reading older messages. So the allowance
 * passes only while the server sends, and a feed that is catching up is held to where it has got,
 * as long as that is not too late. All times are true ones, so no venue's clock matters.
 */
final class Freshness {
  private static final int MAX_DEMANDS = 10_000;

  /** Each costs a pass over all the books. */
  private static final int DEMANDS_PER_ALLOWANCE = 10;

  /** A response this full has more behind it, which the client has yet to read. */
  private static final int BACKLOG_EVENTS = 100;

  /** A longer pause between responses counts as this long. */
  private static final long LONGEST_STEP_NS = 100 * Times.MILLISECOND;

  /** Data that is later than this is not live. */
  private static final long LATEST_NS = 2 * Times.SECOND;

  private record Demand(long timeNs, Map<String, Long> evidence) {}

  /** When the newest book from a feed was made, and the running time at which that came. */
  private record Progress(long madeNs, long runningNs) {}

  private final Oracle oracle;
  private final long allowanceNs;
  private final Queue<Demand> made = new ArrayDeque<>();
  private final Queue<Demand> due = new ArrayDeque<>();
  private final Map<String, Progress> progress = new HashMap<>();
  private long lastDemandNs;
  private long lastSendNs;
  private long runningNs;

  Freshness(Oracle oracle, long allowanceNs) {
    this.oracle = oracle;
    this.allowanceNs = allowanceNs;
  }

  void expect(Map<String, Long> evidence, long nowNs) {
    if (nowNs - lastDemandNs >= allowanceNs / DEMANDS_PER_ALLOWANCE
        && made.size() + due.size() < MAX_DEMANDS) {
      lastDemandNs = nowNs;
      made.add(new Demand(nowNs, evidence));
    }
  }

  void demand(Map<String, Long> evidence, long nowNs) {
    made.add(new Demand(nowNs, evidence));
  }

  void onBook(String feed, long madeNs) {
    Progress before = progress.get(feed);
    if (madeNs != Times.NONE && (before == null || madeNs >= before.madeNs)) {
      progress.put(feed, new Progress(madeNs, runningNs));
    }
  }

  void onResponse(long sendNs, int events) {
    if (sendNs < lastSendNs) {
      return;
    }
    runningNs += events >= BACKLOG_EVENTS ? 0 : Math.min(sendNs - lastSendNs, LONGEST_STEP_NS);
    lastSendNs = sendNs;
    while (!made.isEmpty() && made.element().timeNs <= sendNs) {
      due.add(new Demand(runningNs + allowanceNs, made.remove().evidence));
    }
    Map<String, Long> newest = new HashMap<>();
    while (!due.isEmpty() && due.element().timeNs <= runningNs) {
      due.remove().evidence.forEach((feed, asOfNs) -> newest.merge(feed, asOfNs, Math::max));
    }
    newest.forEach(this::require);
  }

  private void require(String feed, long evidenceNs) {
    Progress last = progress.get(feed);
    if (last != null && last.runningNs > runningNs - allowanceNs) {
      oracle.requireFresh(
          feed, Math.min(evidenceNs, Math.max(last.madeNs - 1, evidenceNs - LATEST_NS)));
    } else {
      oracle.requireFresh(feed, evidenceNs);
    }
  }
}
