package dev.lonja.internal.bench.micro;

import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.fanout.HubLimits;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.monitor.Monitor;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** Publishing a book whose best bid has changed, with and without the monitor listening. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Fork(1)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 5, time = 1)
public class MonitoredPublishing {
  @Param({"false", "true"})
  public boolean monitored;

  private final Hub hub = new Hub(0, HubLimits.DEFAULT);
  private final InstrumentId id = InstrumentId.of("XMRV", "IBEX");
  private final Book[] books = {bidding(5), bidding(6)};
  private int next;

  @Setup
  public void listen() {
    if (monitored) {
      new Monitor(hub, System::nanoTime, () -> Long.MAX_VALUE);
    }
  }

  @Benchmark
  public long publish() {
    next ^= 1;
    hub.publishBook(books[next], "meff", 0);
    return hub.seq();
  }

  private Book bidding(long size) {
    return Book.whole(id, Levels.wrap(new long[] {Prices.ONE, size, 1}), Levels.EMPTY, 1);
  }
}
