package dev.lonja.internal.simulator.wire;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/**
 * The network from one venue to its clients, which can be slow or late. It keeps the order of what
 * it carries and loses nothing, and the sending times stay as the venue wrote them.
 */
public final class Route {
  /** A mended route carries its backlog at this many times the rate of the feed. */
  private static final double CATCH_UP_SPEED = 4;

  private static final int MAX_HELD = 1_000_000;

  private record Held(long sentNs, Runnable arrival) {}

  private final Now now;
  private final List<Lane> lanes = new ArrayList<>();
  private double share = 1;
  private long delayNs;
  private long lateArrivalNs;

  /** A sound route, on which everything arrives at once. */
  public Route(Now now) {
    this.now = now;
  }

  /**
   * Carries only this share of the feed's rate, so that the data is later and later. 1 mends it.
   */
  public void slow(double shareOfRate) {
    if (!(shareOfRate > 0 && shareOfRate <= 1)) {
      throw new IllegalArgumentException("A share of the rate is above 0 and at most 1");
    }
    tick();
    share = shareOfRate;
  }

  /** Delivers everything this much later. Zero mends it. */
  public void delay(Duration delay) {
    tick();
    delayNs = delay.toNanos();
  }

  /** Delivers what has become due. */
  public void tick() {
    for (int i = lanes.size() - 1; i >= 0; i--) {
      lanes.get(i).advance();
    }
  }

  /** Everything that the venue sent before this time has arrived. */
  public long reachedNs() {
    long reachedNs = now.ns();
    for (Lane lane : lanes) {
      reachedNs = Math.min(reachedNs, lane.reachedNs);
    }
    return reachedNs;
  }

  /** When something last arrived, or a connection was opened. */
  public long arrivalNs() {
    return lanes.stream().mapToLong(lane -> lane.arrivalNs).max().orElse(now.ns());
  }

  /** When something that was held up last arrived; 0 if nothing ever was. */
  public long lateArrivalNs() {
    return lateArrivalNs;
  }

  /** How late the latest arrival was, on the connection where it was least late. */
  public long latenessNs() {
    return lanes.stream().mapToLong(lane -> lane.latenessNs).min().orElse(0);
  }

  /** Carries INTRA's price lines. The catalog goes its own way. */
  public Datagrams carry(Datagrams datagrams) {
    Lane lane = new Lane();
    return (channel, packet) -> {
      if (channel == Channel.CATALOG) {
        datagrams.send(channel, packet);
      } else {
        lane.carry(() -> datagrams.send(channel, packet));
      }
    };
  }

  /** Carries what the venue sends on one connection. */
  Carried carry(Link link) {
    return new Carried(link);
  }

  private boolean isSound() {
    return share == 1 && delayNs == 0;
  }

  /** A connection's backlog ends with the connection. */
  final class Carried implements Link {
    private final Lane lane = new Lane();
    private final Link link;

    private Carried(Link link) {
      this.link = link;
    }

    @Override
    public void send(byte[] bytes) {
      if (!lane.carry(() -> link.send(bytes))) {
        abort();
      }
    }

    @Override
    public void close() {
      lane.carry(
          () -> {
            drop();
            link.close();
          });
    }

    @Override
    public void abort() {
      drop();
      link.abort();
    }

    void drop() {
      lane.held.clear();
      lanes.remove(lane);
    }
  }

  /** One stream, which has got as far as some moment of the venue's past. */
  private final class Lane {
    private final Deque<Held> held = new ArrayDeque<>();
    private long reachedNs = now.ns();
    private long advancedNs = now.ns();
    private long arrivalNs = now.ns();
    private long latenessNs;

    Lane() {
      lanes.add(this);
    }

    /** Returns false if the lane is full. */
    boolean carry(Runnable arrival) {
      if (held.isEmpty() && isSound()) {
        arrivalNs = now.ns();
        latenessNs = 0;
        arrival.run();
        return true;
      }
      return held.size() < MAX_HELD && held.add(new Held(now.ns(), arrival));
    }

    void advance() {
      long stepNs = (long) ((now.ns() - advancedNs) * (share < 1 ? share : CATCH_UP_SPEED));
      advancedNs = now.ns();
      long limitNs = now.ns() - delayNs;
      reachedNs = Math.max(reachedNs, Math.min(reachedNs + stepNs, limitNs));
      while (!held.isEmpty() && held.getFirst().sentNs() <= Math.min(reachedNs, limitNs)) {
        Held next = held.removeFirst();
        arrivalNs = now.ns();
        lateArrivalNs = now.ns();
        latenessNs = now.ns() - next.sentNs();
        next.arrival().run();
      }
      if (held.isEmpty() && isSound()) {
        reachedNs = now.ns();
      }
    }
  }
}
