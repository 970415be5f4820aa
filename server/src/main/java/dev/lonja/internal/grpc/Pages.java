package dev.lonja.internal.grpc;

import dev.lonja.internal.fanout.Frame;
import dev.lonja.internal.fanout.Outlet;
import dev.lonja.internal.fanout.Refusal;
import dev.lonja.internal.fanout.Unmatched;
import dev.lonja.internal.history.Playback;
import dev.lonja.internal.log.Entry;
import dev.lonja.v1.SubscribeResponse;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The outlet of a stream on a {@link Playback}'s hub: it keeps each frame as a page. */
final class Pages implements Outlet {
  private static final int MOST_WAITING = 4;

  private final Playback playback;

  private final ArrayDeque<Page> waiting = new ArrayDeque<>();

  /** Gives the entry to send in the place of each, or null for none. */
  Function<Entry, @Nullable Entry> sieve = entry -> entry;

  /** Whether the end of the state is told. */
  boolean tellsSynced = true;

  boolean unbounded;
  private @Nullable Refusal failure;

  Pages(Playback playback) {
    this.playback = playback;
  }

  boolean isEmpty() {
    return waiting.isEmpty();
  }

  @Nullable Page poll() {
    if (failure != null && waiting.isEmpty()) {
      throw failure;
    }
    return waiting.poll();
  }

  @Override
  public boolean isReady() {
    return unbounded || waiting.size() < MOST_WAITING;
  }

  @Override
  public void send(Frame frame) {
    List<Entry> entries = new ArrayList<>(frame.size());
    long[] seqs = new long[frame.size()];
    for (int i = 0; i < frame.size(); i++) {
      Entry entry = sieve.apply(frame.entry(i));
      if (entry != null) {
        seqs[entries.size()] = frame.seq(i);
        entries.add(entry);
      }
    }
    List<Unmatched> unmatched = tellsSynced ? frame.synced() : null;
    if (!entries.isEmpty() || unmatched != null) {
      SubscribeResponse.Builder flags =
          SubscribeResponse.newBuilder().setConflated(frame.conflated());
      if (unmatched != null) {
        flags.setSynced(true);
        unmatched.forEach(pattern -> flags.addUnmatched(FrameMarshaller.toApi(pattern)));
      }
      boolean whole = frame.isWhole();
      waiting.add(
          new Page(entries, seqs, frame.depth(), flags.build(), whole ? playback.cursor() : null));
    }
  }

  @Override
  public void fail(Refusal why) {
    failure = why;
  }
}
