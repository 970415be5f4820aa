package dev.lonja.internal.bench.micro;

import dev.lonja.internal.cross.Cross;
import dev.lonja.internal.cross.CrossConfig;
import dev.lonja.internal.cross.Formula;
import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.fanout.HubLimits;
import dev.lonja.internal.model.Amount;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.Prices;
import java.util.List;
import java.util.Map;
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

/** Publishing a ten-level book, one side of which has changed, with something defined on it. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Fork(1)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 3, time = 1)
public class CrossPublishing {
  private static final InstrumentId IBEX = InstrumentId.of("XMRV", "IBEX");
  private static final InstrumentId OTHER = InstrumentId.of("XEMD", "OTHER");
  private static final int DEPTH = 10;

  /** {@code bare} is a hub that knows nothing of cross-market instruments. */
  @Param({"bare", "nothing", "merged", "spread"})
  public String defined = "";

  private final Hub hub = new Hub(0, HubLimits.DEFAULT);
  private final Levels asks = side(15_801, 1, 7);
  private final Book[] books = {
    Book.whole(IBEX, side(15_800, -1, 5), asks, 0), Book.whole(IBEX, side(15_800, -1, 6), asks, 0)
  };
  private int next;

  @Setup
  public void define() {
    boolean spread = defined.equals("spread");
    InstrumentId id = InstrumentId.of(InstrumentId.CONFIGURED, "R");
    Map<InstrumentId, Formula> formulas =
        spread
            ? Map.of(id, inEuros())
            : defined.equals("merged")
                ? Map.of(id, new Formula.Merged(List.of(IBEX, OTHER)))
                : Map.of();
    if (!defined.equals("bare")) {
      Cross.configure(hub, new CrossConfig(formulas, Map.of(), 0), 0);
    }
    Amount ten = new Amount(10, 0);
    hub.publish(Instrument.builder(IBEX).currency("EUR").multiplier(ten).build(), "", 0);
    hub.publish(
        Instrument.builder(OTHER).currency(spread ? "MXN" : "EUR").multiplier(ten).build(), "", 0);
    int middle = spread ? 55_000 : 15_800;
    hub.publish(Book.whole(OTHER, side(middle, -5, 31), side(middle + 5, 5, 40), 0), "", 0);
    publish();
    boolean live =
        hub.state().stream()
            .allMatch(e -> !(e.event() instanceof Book book) || book.bids().depth() >= DEPTH);
    if (!live) {
      throw new IllegalStateException("the " + defined + " book was not worked out");
    }
  }

  @Benchmark
  public long publish() {
    next ^= 1;
    hub.publishBook(books[next], "", 0);
    return hub.seq();
  }

  private static Formula inEuros() {
    return new Formula.Spread(
        List.of(new Formula.Leg(IBEX, Prices.ONE), new Formula.Leg(OTHER, -6 * Prices.ONE)),
        true,
        "EUR",
        List.of(new Formula.Rate("EURMXN", null, Prices.parse("21.5"))),
        Prices.parse("0.01"));
  }

  private static Levels side(long best, long step, long size) {
    long[] values = new long[DEPTH * Levels.STRIDE];
    for (int i = 0; i < DEPTH; i++) {
      values[i * Levels.STRIDE] = (best + i * step) * Prices.ONE;
      values[i * Levels.STRIDE + 1] = size + i;
      values[i * Levels.STRIDE + 2] = 1;
    }
    return Levels.wrap(values);
  }
}
