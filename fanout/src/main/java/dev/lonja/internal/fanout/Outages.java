package dev.lonja.internal.fanout;

import dev.lonja.internal.fanout.Cursor.Outage;
import dev.lonja.internal.model.Times;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CopyOnWriteArrayList;

/**
 * The stretches in which a market was not heard, so that another server may have facts of it that
 * this one has not. Nothing tells a dead feed from a quiet one at first, so both count. The hub's
 * thread writes, and any thread may read.
 */
final class Outages {
  /** A shorter one lies well within {@link Cursor#OVERLAP_NS}. */
  private static final long SHORTEST_NS = Times.SECOND;

  private static final int REMEMBERED = 64;

  private record Stretch(long fromNs, long toNs) {}

  private record Market(String name, Progress whole, Progress last) {}

  private static final class Progress {

    /** Oldest first. A reader who is behind may still be within one. */
    final List<Stretch> ended = new CopyOnWriteArrayList<>();

    volatile long heardNs = Times.NEVER;

    void note(long untilNs, long nowNs) {
      if (untilNs > heardNs && nowNs - heardNs > SHORTEST_NS) {
        ended.add(new Stretch(heardNs, nowNs));
        if (ended.size() > REMEMBERED) {
          ended.set(
              1,
              new Stretch(Math.min(ended.get(0).fromNs, ended.get(1).fromNs), ended.get(1).toNs));
          ended.remove(0);
        }
      }
      heardNs = untilNs;
    }

    /** How far it has got for a reader who has yet to be sent what came at or after a time. */
    long reachedNs(long unsentNs) {
      long reachedNs = heardNs;
      if (unsentNs != Times.NEVER) {
        for (Stretch stretch : ended) {
          reachedNs = stretch.toNs >= unsentNs ? Math.min(reachedNs, stretch.fromNs) : reachedNs;
        }
      }
      return reachedNs;
    }
  }

  private final List<Market> markets = new CopyOnWriteArrayList<>();

  void note(String name, long wholeNs, long lastNs, long nowNs) {
    for (int i = 0; i < markets.size(); i++) {
      Market market = markets.get(i);
      if (market.name.equals(name)) {
        market.whole.note(wholeNs, nowNs);
        market.last.note(lastNs, nowNs);
        return;
      }
    }
    markets.add(new Market(name, new Progress(), new Progress()));
    note(name, wholeNs, lastNs, nowNs);
  }

  /**
   * For a cursor: each market of a selection that has not got as far as the reader, and how far.
   *
   * @param behind whether events wait to be sent to the reader
   * @param earlier those of the cursor that it came with, while they still hold
   */
  Map<String, Outage> of(
      Selection selection, long reachedNs, boolean behind, Map<String, Outage> earlier) {
    Map<String, Outage> all = earlier;
    long unsentNs = behind ? reachedNs : Times.NEVER;
    for (int i = 0; i < markets.size(); i++) {
      Market market = markets.get(i);
      long sinceNs = market.whole.reachedNs(unsentNs);
      if (sinceNs < reachedNs - SHORTEST_NS && selection.concerns(market.name)) {
        all = new TreeMap<>(all);
        long lastNs = Math.min(reachedNs, market.last.reachedNs(unsentNs));
        all.merge(market.name, new Outage(sinceNs, lastNs), Outage::earliest);
      }
    }
    return all;
  }
}
