package dev.lonja.internal.journal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.fanout.HubLimits;
import dev.lonja.internal.log.Entry;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.settings.Secret;
import dev.lonja.internal.testkit.Events;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** A hub that is being recorded, on a clock that the test moves a millisecond at a time. */
public final class Run implements AutoCloseable {
  public static final long START_NS = Times.of(Instant.parse("2027-01-12T10:00:00Z"));

  static final int INPUT_RING_BYTES = 1 << 20;

  private static final Map<String, String> NO_FEEDS = Map.of("lonja.conf", "feeds {}");

  public final Hub hub;
  public final Recorder recorder;
  public final List<Entry> published = new ArrayList<>();
  public long nowNs;

  /** How far the wall clock has been stepped, which the monotonic clock does not follow. */
  private long steppedNs;

  public Run(Path folder, long startNs) {
    this(folder, startNs, JournalConfig.DEFAULT, Disk.REAL);
  }

  public Run(Path folder, long startNs, JournalConfig config, Disk disk) {
    nowNs = startNs;
    hub = new Hub(startNs, HubLimits.DEFAULT);
    Recorder.Plan plan =
        new Recorder.Plan(
            folder,
            config,
            startNs,
            feed -> List.of(new Secret("s3cret")),
            false,
            disk,
            INPUT_RING_BYTES,
            () -> nowNs - steppedNs);
    recorder = new Recorder(plan, new Journal(List.of(folder)), hub.log(), NO_FEEDS, startNs);
    hub.addListener(published::add);
    feed(FeedStatus.State.LIVE);
  }

  /** Sets the wall clock, while no time passes. */
  public void stepClock(Duration step) {
    nowNs += step.toNanos();
    steppedNs += step.toNanos();
  }

  public void feed(FeedStatus.State state) {
    publish(new FeedStatus("f", "t", "X", state, null, null, nowNs, List.of()));
  }

  /** Gives the time at which it was published. */
  public long publish(Event event) {
    nowNs += Times.MILLISECOND;
    hub.publish(event, "f", nowNs);
    return nowNs;
  }

  public long book(String id, String sides) {
    return publish(Events.book(id, sides));
  }

  public long trade(String key) {
    return publish(Events.trade("X:A", key, "1@1").build());
  }

  /** Waits while the writer is far behind, so that a slow machine leaves no hole. */
  public void pace() {
    if (recorder.waitingBytes() > 4 << 20) {
      sync();
    }
  }

  /** Waits until everything so far is written, as one block. */
  public void sync() {
    recorder.sync(nowNs).join();
  }

  @Override
  public void close() {
    recorder.close(nowNs);
    assertThat(recorder.awaitClosed(Duration.ofSeconds(60))).isTrue();
  }
}
