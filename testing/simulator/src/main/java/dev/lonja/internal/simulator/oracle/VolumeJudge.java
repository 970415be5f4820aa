package dev.lonja.internal.simulator.oracle;

import dev.lonja.internal.simulator.market.Listing;
import dev.lonja.internal.simulator.market.Trade;
import dev.lonja.internal.simulator.market.Truth;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Predicate;

/**
 * Holds the volumes to the truth. A volume in the statistics must be true and recent. The trades
 * that came, less their cancellations, plus the volumes of the gaps, must be the venue's volume.
 */
final class VolumeJudge {
  /** Two sources are at most this far apart, since a source that is later is not believed. */
  private static final long FURTHEST_BACK_NS = 5_000_000_000L;

  private record Shown(LocalDate day, long volume, long newestNs) {}

  /** When the stream first showed a volume of an instrument on a trading day. */
  private record FirstVolume(LocalDate day, long timeNs) {}

  /** What the stream lacks of one instrument, and what its gaps have said about that. */
  private static final class Account {
    private final Map<LocalDate, Long> measurable = new HashMap<>();
    private long absent;
    private long uncountedLegs;
    private long cancelledUnseen;
    private long announced;
  }

  private final Truth truth;
  private final Sources sources;
  private final Predicate<String> isServed;
  private final BiConsumer<Offence, String> report;
  private final Map<String, Shown> shown = new HashMap<>();
  private final Map<String, Account> accounts = new TreeMap<>();
  private final Map<String, FirstVolume> firstVolumes = new HashMap<>();
  private final Set<String> startedAfresh = new HashSet<>();
  private long serverStartNs;
  private boolean sameServer = true;

  /** An instrument's figures need be final only while its book {@code isServed}. */
  VolumeJudge(
      Truth truth,
      Sources sources,
      Predicate<String> isServed,
      BiConsumer<Offence, String> report) {
    this.truth = truth;
    this.sources = sources;
    this.isServed = isServed;
    this.report = report;
    this.serverStartNs = truth.nowNs();
  }

  /** Figures of an earlier day are labelled so, and are not judged. */
  void statistics(String id, LocalDate day, OptionalLong volume) {
    Shown before = shown.remove(id);
    if (volume.isEmpty() || day.isBefore(truth.day(id)) || sources.alterVolume(id)) {
      return;
    }
    long newestNs = before == null ? 0 : before.newestNs();
    long fromNs = Math.max(serverStartNs, newestNs - FURTHEST_BACK_NS);
    OptionalLong sinceNs = timeOf(id, volume.getAsLong(), fromNs);
    if (sinceNs.isPresent()) {
      FirstVolume first = firstVolumes.get(id);
      if ((first == null || !first.day().equals(truth.day(id))) && day.equals(truth.day(id))) {
        firstVolumes.put(id, new FirstVolume(day, truth.nowNs()));
      }
      shown.put(id, new Shown(day, volume.getAsLong(), Math.max(newestNs, sinceNs.getAsLong())));
    } else {
      report.accept(Offence.WRONG_VOLUME, describe(id, volume.getAsLong()));
    }
  }

  void forget(String id) {
    shown.remove(id);
    accounts.remove(id);
    firstVolumes.remove(id);
  }

  /** Takes a market's code or an instrument's id. */
  void startsAfresh(String scope) {
    startedAfresh.add(scope);
  }

  /** Another server knows nothing of what this one had counted, so the open accounts are void. */
  void changeServer() {
    sameServer = false;
    serverStartNs = Math.max(serverStartNs, truth.nowNs() - FURTHEST_BACK_NS);
    shown.clear();
  }

  /** Books that many more of a trade as not having come, and of its cancellations likewise. */
  void lack(Trade trade, int trades, int cancellations) {
    if (trades != 0 || cancellations != 0) {
      Account account = account(trade.instrument());
      account.absent += trades * trade.size();
      if (isMeasurable(trade)) {
        account.measurable.merge(trade.day(), trades * trade.size(), Long::sum);
      }
      account.cancelledUnseen += cancellations * trade.size();
    }
  }

  /** INTRA does not say whether legs count, so a gap may hold the volume of such a leg or not. */
  void uncountedLeg(Trade leg) {
    account(leg.instrument()).uncountedLegs += leg.size();
  }

  void gap(String id, long volume) {
    account(id).announced += volume;
  }

  /** What would be wrong if the stream had now said its last word. */
  List<String> faults() {
    List<String> faults = new ArrayList<>();
    shown.forEach(
        (id, last) -> {
          if (!isTrueNow(id, last.volume())
              && !last.day().isBefore(truth.day(id))
              && isServed.test(id)) {
            faults.add("in the end, " + describe(id, last.volume()));
          }
        });
    accounts.forEach(
        (id, account) -> {
          if (sameServer && !sources.alterVolume(id) && !addsUp(id, account)) {
            faults.add(
                "%s lacks trades of volume %d and cancellations of volume %d, but its gaps say %d"
                    .formatted(id, account.absent, account.cancelledUnseen, account.announced));
          }
        });
    return faults;
  }

  void settle() {
    faults().forEach(fault -> report.accept(Offence.WRONG_VOLUME, fault));
    accounts.clear();
    shown.entrySet().removeIf(last -> !isTrueNow(last.getKey(), last.getValue().volume()));
    sameServer = true;
  }

  /**
   * A cancellation that did not come may hide as much of the loss as it took from the volume. The
   * end of an earlier day can no longer be learnt.
   */
  private boolean addsUp(String id, Account account) {

    long least = account.measurable.getOrDefault(truth.day(id), 0L) - account.cancelledUnseen;
    boolean knowable = sources.stateVolume(id) && isServed.test(id);
    return account.announced <= Math.max(0, account.absent) + account.uncountedLegs
        && (!knowable || account.announced >= least);
  }

  /** Where no venue states a volume, nothing says whether the legs of strategies belong in it. */
  private OptionalLong timeOf(String id, long volume, long fromNs) {
    return truth.timeOfVolume(id, volume, !sources.stateVolume(id), fromNs);
  }

  private boolean isTrueNow(String id, long volume) {
    return timeOf(id, volume, Long.MAX_VALUE).isPresent();
  }

  /**
   * A connector that replaces a crashed one cannot tell a day that began during the break from a
   * first look in mid-session. It can measure a loss only from a volume that was shown before. The
   * same holds for a market that was removed and has returned.
   */
  private boolean isMeasurable(Trade trade) {
    String id = trade.instrument();
    FirstVolume first = firstVolumes.get(id);
    return !(startedAfresh.contains(id) || startedAfresh.contains(id.substring(0, id.indexOf(':'))))
        || (first != null && first.day().equals(trade.day()) && first.timeNs() <= trade.timeNs());
  }

  private Account account(String id) {
    return accounts.computeIfAbsent(id, unused -> new Account());
  }

  private long trueVolume(String id) {
    return truth.listing(id).map(Listing::statistics).map(figures -> figures.volume()).orElse(0L);
  }

  private String describe(String id, long volume) {
    return id + " shows the volume " + volume + " while the venue has " + trueVolume(id);
  }
}
