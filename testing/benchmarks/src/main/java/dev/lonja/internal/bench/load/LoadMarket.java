package dev.lonja.internal.bench.load;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A seeded market of ten-level books, and the truth about it. It is much plainer than the
 * simulator's, so that one core can write a million messages a second. Prices are in cents.
 */
public final class LoadMarket {
  public static final int DEPTH = 10;
  public static final int BID = 0;
  public static final int ASK = 1;
  public static final long NANOS_PER_CENT = 10_000_000;

  /** A symbol ends in its instrument's number, with this many digits. */
  public static final int NUMBER_DIGITS = 6;

  public static final String INSTRUMENTS_FILE = "instruments.csv";

  private static final long SEED = 1;
  private static final int TRADES_PER_100 = 5;
  private static final int MOVES_PER_100 = 25;
  private static final int MOST_TICKS_FROM_MID = 3;
  private static final int[] TICKS = {1, 5, 25, 100, 500};

  private final SplittableRandom random = new SplittableRandom(SEED);
  private final int instruments;
  private final int[] mids;
  private final int[] ticksFromMid;
  private final short[] sizes;
  private final long[] volumes;

  public LoadMarket(int instruments) {
    this.instruments = instruments;
    mids = new int[instruments];
    ticksFromMid = new int[2 * instruments];
    sizes = new short[2 * DEPTH * instruments];
    volumes = new long[instruments];
    for (int i = 0; i < instruments; i++) {
      mids[i] = tick(i) * random.nextInt(20, 12_000);
    }
    for (int i = 0; i < sizes.length; i++) {
      sizes[i] = anySize();
    }
  }

  public static String symbol(int instrument) {
    return "IPC C" + Integer.toString(1_000_000 + instrument).substring(1);
  }

  /** Folds one level into a book's digest, which starts at 0 and takes the bids first. */
  public static long digest(long digest, long priceNanos, long size) {
    return (digest * 1_000_003 + priceNanos) * 1_000_003 + size;
  }

  /** Writes the file that names INTRA's instruments. Their numbers there begin at 1. */
  public static void writeInstrumentsFile(Path folder, int instruments) throws IOException {
    Stream<String> rows = IntStream.range(0, instruments).mapToObj(i -> (i + 1) + "," + symbol(i));
    Files.write(
        folder.resolve(INSTRUMENTS_FILE), Stream.concat(Stream.of("number,symbol"), rows).toList());
  }

  public int instruments() {
    return instruments;
  }

  /** Writes the next message of the mix: a trade one time in twenty, and otherwise a book. */
  public void next(Wire wire) {
    if (random.nextInt(100) >= TRADES_PER_100) {
      nextBook(wire);
      return;
    }
    int instrument = anyInstrument();
    int size = anySize();
    volumes[instrument] += size;
    wire.trade(instrument, price(instrument, random.nextInt(2), 0), size);
  }

  /** Changes one side of one book, most often near its top, and writes that. */
  public void nextBook(Wire wire) {
    int instrument = anyInstrument();
    // The benchmarks count on one event for each message.
    while (wire.wouldMerge(instrument)) {
      instrument = (instrument + 1) % instruments;
    }
    int side = random.nextInt(2);
    int row = 2 * instrument + side;
    if (random.nextInt(100) < MOVES_PER_100) {
      ticksFromMid[row] = (ticksFromMid[row] + 1 + random.nextInt(2)) % MOST_TICKS_FROM_MID;
    }
    int at = row * DEPTH + random.nextInt(1 + random.nextInt(DEPTH));
    short size = anySize();
    sizes[at] = size == sizes[at] ? (short) (size + 1) : size;
    wire.book(instrument, side);
  }

  public long digest(int instrument) {
    long digest = 0;
    for (int side = BID; side <= ASK; side++) {
      for (int level = 0; level < DEPTH; level++) {
        long price = price(instrument, side, level) * NANOS_PER_CENT;
        digest = digest(digest, price, size(instrument, side, level));
      }
    }
    return digest;
  }

  int tick(int instrument) {
    return TICKS[instrument % TICKS.length];
  }

  public int price(int instrument, int side, int level) {
    int away = (1 + ticksFromMid[2 * instrument + side] + level) * tick(instrument);
    return mids[instrument] + (side == BID ? -away : away);
  }

  public int size(int instrument, int side, int level) {
    return sizes[(2 * instrument + side) * DEPTH + level];
  }

  public int orders(int instrument, int side, int level) {
    return 1 + size(instrument, side, level) / 32;
  }

  long volume(int instrument) {
    return volumes[instrument];
  }

  /** Half of the flow goes mostly to a few busy contracts; half goes evenly, as options' does. */
  private int anyInstrument() {
    return random.nextBoolean()
        ? random.nextInt(instruments)
        : (int) Math.pow(instruments, random.nextDouble()) - 1;
  }

  private short anySize() {
    return (short) (1 + random.nextInt(1 << random.nextInt(2, 10)));
  }
}
