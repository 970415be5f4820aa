package dev.lonja.internal.fix42;

import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import java.time.LocalDate;
import java.util.List;

/** What one instrument's snapshots have said of its trades. {@link TradeRecaps} keeps it. */
final class RecentTrades {
  final VolumeSession session = new VolumeSession();
  final Repeats repeats = new Repeats();

  /** The trades of the last snapshot that had any, in the venue's order. */
  List<Entry> listed = List.of();

  /** The trading day on which that list last changed. */
  LocalDate listedOn = LocalDate.EPOCH;

  /** Whether the engine was given that list in reverse. */
  boolean wasReversed;

  /** Since when every snapshot has been read; {@link Times#NONE} until the first one comes. */
  long watchedNs = Times.NONE;

  long heardNs = Times.NONE;
  boolean hasRecap;

  /** The times of {@link #watchedNs} and {@link #heardNs} on our clock. */
  long watchedReceivedNs;

  private long receivedNs;

  /** Whether the last snapshot raised the volume and had no new trade. */
  boolean roseWithoutTrade;

  /** The size of a first trade that may have been new, until a volume is stated. */
  long undecidedSize;

  /** When the first snapshot after the subscription or the latest loss was sent. */
  long answeredNs = Times.NONE;

  /** When the last snapshot before the latest break or loss was sent. */
  long missedSinceNs = Times.NONE;

  long volumeAtLoss = Sizes.NONE;

  /** Whether trades have come since the subscription or the latest loss. */
  boolean sawTrades;

  /** The first volume that has come since then. */
  long firstVolume = Sizes.NONE;

  boolean sawVolume() {
    return firstVolume != Sizes.NONE;
  }

  /** Whether the volume will show a trade that is lost. */
  boolean hasVolume() {
    return session.volume() != Sizes.NONE;
  }

  void onHeard(long sentNs, long nowNs) {
    receivedNs = nowNs;
    watchedReceivedNs = watchedNs == Times.NONE ? nowNs : watchedReceivedNs;
    watchedNs = watchedNs == Times.NONE ? sentNs : watchedNs;
    answeredNs = answeredNs == Times.NONE ? sentNs : answeredNs;
    heardNs = sentNs;
  }

  void onSubscribed() {
    onLoss();
    watchedNs = Times.NONE;
  }

  void onLoss() {
    volumeAtLoss = session.volume();
    missedSinceNs = sawTrades || missedSinceNs == Times.NONE ? heardNs : missedSinceNs;
    watchedNs = watchedNs == Times.NONE ? Times.NONE : heardNs;
    watchedReceivedNs = receivedNs;
    sawTrades = false;
    firstVolume = Sizes.NONE;
    answeredNs = Times.NONE;
  }

  /** The same contract goes on under another id. */
  void continueFrom(RecentTrades old) {
    listed = old.listed;
    watchedNs = old.heardNs;
    watchedReceivedNs = old.receivedNs;
    heardNs = old.heardNs;
    receivedNs = old.receivedNs;
    hasRecap = true;
  }
}
