package dev.lonja.internal.intra;

import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.connector.Rule;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Makes the requests that fill holes in the price group, and knows how far to believe the headers
 * of the answers. An answer with other numbers or another session value than the lines' is taken
 * only after the service has returned, byte for byte, a message that the lines brought.
 */
final class Replays {
  private static final Rule OWN_NUMBERS =
      new Rule("intra_replay_own_numbers", "Replayed packets do not have their original numbers.");
  private static final Rule OWN_SESSION =
      new Rule("intra_replay_own_session", "Replayed packets have a session value of their own.");

  private final IntraSettings settings;
  private final Lines lines;
  private final Sequencer sequencer;
  private final EventSink sink;
  private final Counter replayed;
  private Readings.@Nullable Numbers numbers;
  private int ownSession = -1;

  Replays(IntraSettings settings, Lines lines, Sequencer sequencer, EventSink sink) {
    this.settings = settings;
    this.lines = lines;
    this.sequencer = sequencer;
    this.sink = sink;
    replayed = sink.counter("replayed_messages");
    numbers = settings.readings().replayNumbers();
  }

  void onNewSession() {
    ownSession = -1;
  }

  /** Whether the service has proved to use this session value for the lines' session. */
  boolean isOwnSession(int session) {
    return session == ownSession;
  }

  /** A request for the missing messages from one number up to, but without, another. */
  ReplayRequest fill(long from, long to) {
    return new Fill(from, to);
  }

  /** A request for a message that is known, which shows what the answers' headers mean. */
  ReplayRequest check(Sequencer.Numbered known) {
    return new Check(known);
  }

  /** Whether a request has brought the sequence forward, or has proved what it was to prove. */
  boolean wasUseful(Request request) {
    return request instanceof Fill fill
        ? sequencer.next() > fill.first || sequencer.holds(fill.first)
        : request instanceof Check check && check.matched;
  }

  private final class Fill extends ReplayRequest {
    Fill(long from, long to) {
      super(settings.group(), from, to - from);
    }

    @Override
    boolean onReplayed(byte[] packet, int at, long marked, long nowNs) throws IntraRefusal {
      if (Request.isOfOtherSession(packet, lines.session(), settings.readings())
          && !isOwnSession(Packet.session(packet))) {
        throw Request.otherSession(
            Packet.session(packet), lines.session(), IntraRefusal.Outlook.UNPROVEN);
      }
      long sequence = numbers == Readings.Numbers.IGNORED ? next : marked;
      boolean outside = sequence >= end || sequence + Packet.count(packet) <= first;
      if (sequence != next && (numbers == null || outside)) {
        throw new IntraRefusal(
            "replayed message " + sequence + " is not the one asked for: see replay-sequence",
            numbers == null ? IntraRefusal.Outlook.UNPROVEN : IntraRefusal.Outlook.FINAL);
      }
      if (sequence < next) {
        return false;
      }
      next = sequence + 1;
      replayed.increment();
      sequencer.onReplayed(sequence, packet, at, nowNs);
      return true;
    }
  }

  private final class Check extends ReplayRequest {
    private final byte[] known;
    private int read;
    private boolean matched;

    Check(Sequencer.Numbered known) {
      super(settings.group(), known.sequence(), 1);
      this.known = known.message();
    }

    @Override
    boolean onReplayed(byte[] packet, int at, long marked, long nowNs) throws IntraRefusal {
      int after = at + Packet.lengthAt(packet, at);
      boolean isFirst = read++ == 0;
      matched =
          (marked == first || isFirst) && Arrays.equals(packet, at, after, known, 0, known.length);
      if (!matched) {
        // The service may send the whole packet that first carried the message.
        if (marked < first && after < packet.length) {
          return false;
        }
        throw new IntraRefusal(
            "its message " + first + " is not the one that the lines brought",
            IntraRefusal.Outlook.FINAL);
      }
      if (numbers == null && marked != first) {
        numbers = Readings.Numbers.IGNORED;
        sink.count(OWN_NUMBERS);
      } else if (numbers == null && first > 1 && Packet.sequence(packet) != 0) {
        numbers = Readings.Numbers.ORIGINAL;
      }
      if (Request.isOfOtherSession(packet, lines.session(), settings.readings())) {
        ownSession = Packet.session(packet);
        sink.count(OWN_SESSION);
      }
      next = end;
      return true;
    }
  }
}
