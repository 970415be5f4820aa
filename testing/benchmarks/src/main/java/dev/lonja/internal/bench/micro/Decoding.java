package dev.lonja.internal.bench.micro;

import dev.lonja.internal.bench.load.Protocol;
import dev.lonja.internal.feed.Batch;
import java.io.IOException;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/** What the decoders' benchmarks share. An operation is one message. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Fork(3)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 3, time = 1)
@SuppressWarnings("NullAway.Init") // JMH calls the set-up.
public abstract class Decoding {
  RecordedReads tape;
  private LiveFeed feed;
  private boolean decoded;

  abstract Protocol protocol();

  @Setup
  public void logOn() throws IOException {
    tape = new RecordedReads(protocol());
    feed = new LiveFeed(protocol(), tape);
  }

  @TearDown
  public void check() {
    if (decoded) {
      feed.check();
    }
  }

  /** Bytes to an updated book, with all that {@code serve} checks on the way. */
  @Benchmark
  @OperationsPerInvocation(RecordedReads.MESSAGES_PER_READ)
  public Batch lonja() {
    decoded = true;
    return feed.next(true);
  }

  /** The connector's part of that: bytes to a checked update, which the engine has yet to apply. */
  @Benchmark
  @OperationsPerInvocation(RecordedReads.MESSAGES_PER_READ)
  public Batch connector() {
    decoded = true;
    return feed.next(false);
  }
}
