package dev.lonja.internal.intra;

import dev.lonja.internal.connector.FeedPort;
import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Times;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Says what state the feed is in, from what its lines have shown and what recovery is doing. */
final class Liveness {
  private static final Rule SILENT =
      new Rule("intra_silence", "No line brought a new packet or heartbeat in time.");
  private static final Reason WAITING =
      new Reason(Reason.Code.CONNECTING, "listening, and waiting for a packet");

  private final IntraSettings settings;
  private final FeedPort port;
  private final Lines lines;
  private final Sequencer sequencer;
  private final Recovery recovery;
  private final IntraMarket market;
  private final String endpoint;
  private boolean heard;
  private long listeningSinceNs;
  private int otherGroup = -1;

  /** From when a doubtful packet counts as a loss, unless a sound one settles it first. */
  private long doubtNs = Times.NEVER;

  private Reason doubt = WAITING;
  private FeedStatus.@Nullable State state;
  private @Nullable Reason reason;

  Liveness(
      IntraSettings settings,
      FeedPort port,
      Lines lines,
      Sequencer sequencer,
      Recovery recovery,
      IntraMarket market) {
    this.settings = settings;
    this.port = port;
    this.lines = lines;
    this.sequencer = sequencer;
    this.recovery = recovery;
    this.market = market;
    endpoint =
        settings.lines().stream()
            .map(l -> l.address().toString())
            .collect(Collectors.joining(", "));
  }

  /** Whether the feed is live, with nothing that a timer is yet to decide. */
  boolean isSettled() {
    return state == FeedStatus.State.LIVE && doubtNs == Times.NEVER;
  }

  boolean isInDoubt() {
    return doubtNs != Times.NEVER;
  }

  void onStart() {
    state = null;
  }

  void onListen(long nowNs) {
    heard = false;
    listeningSinceNs = nowNs;
  }

  void onLineClosed() {
    heard &= lines.failure() == null;
  }

  /** A packet has shown how far the numbering has got. */
  void onSoundPacket() {
    heard = true;
    doubtNs = Times.NEVER;
  }

  void onDoubtfulPacket(Reason why, long fromNs) {
    doubt = why;
    doubtNs = Math.min(doubtNs, fromNs);
  }

  void onOtherGroup(int group) {
    otherGroup = group;
  }

  void report(long nowNs) {
    long silentNs = Math.max(lines.aliveNs(), listeningSinceNs) + settings.waits().silenceNs();
    String failure = lines.failure();
    port.wakeAt(silentNs > nowNs ? silentNs : Times.NEVER);
    port.wakeAt(doubtNs > nowNs ? doubtNs : Times.NEVER);
    if (failure != null) {
      report(FeedStatus.State.DOWN, new Reason(Reason.Code.DISCONNECTED, failure));
    } else if (nowNs >= silentNs) {
      if (state != FeedStatus.State.DOWN) {
        port.count(SILENT);
      }
      report(FeedStatus.State.DOWN, silence());
    } else if (recovery.reason() != null) {
      report(FeedStatus.State.RECOVERING, recovery.reason());
    } else if (!heard || (state != FeedStatus.State.LIVE && isUnproven())) {
      report(FeedStatus.State.CONNECTING, WAITING);
    } else if (nowNs >= doubtNs) {
      report(FeedStatus.State.RECOVERING, doubt);
    } else {
      report(FeedStatus.State.LIVE, market.distrust());
    }
  }

  /** A feed that was out of touch does not become live while it has a hole, evident or not. */
  private boolean isUnproven() {
    return state != FeedStatus.State.RECOVERING && sequencer.hole() != null;
  }

  private void report(FeedStatus.State newState, @Nullable Reason newReason) {
    if (newState != state || !Objects.equals(newReason, reason)) {
      state = newState;
      reason = newReason;
      port.report(newState, newReason, endpoint);
    }
  }

  private Reason silence() {
    String text =
        "nothing new from group %d on any line for %d ms"
            .formatted(settings.group(), settings.waits().silenceNs() / Times.MILLISECOND);
    boolean wrongGroup = otherGroup >= 0 && lines.end() == 0;
    return new Reason(
        Reason.Code.SILENCE, text + (wrongGroup ? ", but group " + otherGroup + " was heard" : ""));
  }
}
