package dev.lonja.internal.simulator.intra;

import dev.lonja.internal.simulator.reading.Readings;
import dev.lonja.internal.simulator.wire.Channel;
import dev.lonja.internal.simulator.wire.Datagrams;
import dev.lonja.internal.simulator.wire.Now;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** One multicast line: it cuts the messages into packets in its own way, and has its own faults. */
public final class Line {
  private static final int MAX_DELAYED = 100_000;
  private static final long REORDER_LIMIT_NS = TimeUnit.MILLISECONDS.toNanos(2);

  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Timed(long madeNs, long dueNs, byte[] packet) {}

  private record Held(long madeNs, int group, int session, int first, List<byte[]> messages) {}

  private final Channel channel;
  private final Datagrams datagrams;
  private final Now now;
  private final long heartbeatNs;
  private final boolean cutsShort;
  private final Random random = new Random(1);
  private final Deque<Timed> delayed = new ArrayDeque<>();
  private final Deque<Held> held = new ArrayDeque<>();
  private @Nullable Timed overtaken;
  private long stuckSinceNs = Long.MAX_VALUE;
  private int heldNumbers;
  private long lastPacketNs;
  private long toldUntilNs;
  private long deliveredNs;
  private boolean down;
  private int toLose;
  private double lossRate;
  private long delayNs;
  private int toReorder;
  private int toDuplicate;

  Line(Channel channel, Datagrams datagrams, Duration heartbeat, Readings readings, Now now) {
    this.cutsShort = channel == Channel.LINE_B && !readings.has(IntraReading.LINES_CUT_ALIKE);
    this.channel = channel;
    this.datagrams = datagrams;
    this.now = now;
    this.heartbeatNs = heartbeat.toNanos();
    this.lastPacketNs = now.ns();
  }

  /** While down, everything is lost, heartbeats too. */
  public void down(boolean isDown) {
    down = isDown;
  }

  /** Loses the next messages. The same count on both lines loses the same messages. */
  public void loseMessages(int count) {
    toLose = count;
  }

  /** Loses this share of the packets, from 0 to 1, in a way that repeats from run to run. */
  public void loseAtRandom(double share) {
    lossRate = share;
  }

  /** Delivers everything this much later, still in order. */
  public void delay(Duration delay) {
    delayNs = delay.toNanos();
  }

  /** That many times, a packet is overtaken by the next one, if that follows within 2 ms. */
  public void reorderPackets(int count) {
    toReorder = count;
  }

  /** Sends each of the next packets twice. */
  public void duplicatePackets(int count) {
    toDuplicate = count;
  }

  /**
   * While on, the sender is stuck: messages are held back, and heartbeats go on as if there were
   * none. The messages all follow afterwards, in order, or when a new session begins.
   */
  public void onlyHeartbeats(boolean on) {
    if (on) {
      stuckSinceNs = Math.min(stuckSinceNs, now.ns());
      return;
    }
    while (!held.isEmpty()) {
      Held next = held.removeFirst();
      stuckSinceNs = next.madeNs();
      cut(next.madeNs(), next.group(), next.session(), next.first(), next.messages());
    }
    stuckSinceNs = Long.MAX_VALUE;
    heldNumbers = 0;
  }

  /** Whether {@link #onlyHeartbeats} is on. */
  public boolean sendsOnlyHeartbeats() {
    return stuckSinceNs != Long.MAX_VALUE;
  }

  /** When the newest packet that got through was made. Its number betrays any loss before it. */
  public long toldUntilNs() {
    return toldUntilNs;
  }

  /** When a packet last got through. */
  public long quietSinceNs() {
    return deliveredNs;
  }

  /**
   * Sends messages that are numbered from {@code first}. Line B may cut them into shorter packets.
   */
  void send(int group, int session, int first, List<byte[]> messages) {
    int at = Math.min(toLose, messages.size());
    toLose -= at;
    List<byte[]> kept = messages.subList(at, messages.size());
    if (isStuck(session)) {
      held.addLast(new Held(now.ns(), group, session, first + at, List.copyOf(kept)));
      heldNumbers += messages.size();
    } else {
      cut(now.ns(), group, session, first + at, kept);
    }
  }

  private boolean isStuck(int session) {
    if (!held.isEmpty() && (held.getFirst().session() != session || heldNumbers > MAX_DELAYED)) {
      onlyHeartbeats(false);
    }
    return sendsOnlyHeartbeats();
  }

  private void cut(long builtNs, int group, int session, int first, List<byte[]> messages) {
    lastPacketNs = now.ns();
    int at = 0;
    while (at < messages.size()) {
      int atMost = cutsShort ? 1 + random.nextInt(12) : Packets.MAX_MESSAGES;
      int end = at + Packets.fitting(messages, at, atMost);
      emit(Packets.of(group, session, first + at, now.shown(builtNs), messages.subList(at, end)));
      at = end;
    }
  }

  void tick(int group, int session, int heartbeatNumber) {
    if (overtaken != null && now.ns() >= overtaken.dueNs()) {
      releaseOvertaken();
    }
    if (now.ns() - lastPacketNs >= heartbeatNs) {
      lastPacketNs = now.ns();
      int number = isStuck(session) ? Math.max(0, heartbeatNumber - heldNumbers) : heartbeatNumber;
      emit(Packets.of(group, session, number, now.shown(now.ns()), List.of()));
    }
    deliverDue();
  }

  private void emit(byte[] packet) {
    if (down || (lossRate > 0 && random.nextDouble() < lossRate)) {
      return;
    }
    if (toReorder > 0 && overtaken == null) {
      toReorder--;
      overtaken = new Timed(now.ns(), now.ns() + REORDER_LIMIT_NS, packet);
      return;
    }
    queue(now.ns(), packet);
    if (toDuplicate > 0) {
      toDuplicate--;
      queue(now.ns(), packet);
    }
    releaseOvertaken();
    deliverDue();
  }

  private void releaseOvertaken() {
    if (overtaken != null) {
      queue(overtaken.madeNs(), overtaken.packet());
      overtaken = null;
    }
  }

  private void queue(long madeNs, byte[] packet) {
    if (delayed.size() < MAX_DELAYED) {
      delayed.addLast(new Timed(Math.min(madeNs, stuckSinceNs), now.ns() + delayNs, packet));
    }
  }

  private void deliverDue() {
    while (!delayed.isEmpty() && delayed.getFirst().dueNs() <= now.ns()) {
      Timed next = delayed.removeFirst();
      toldUntilNs = Math.max(toldUntilNs, next.madeNs());
      deliveredNs = now.ns();
      datagrams.send(channel, next.packet());
    }
  }
}
