package dev.lonja.internal.intra;

import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.model.BookSide;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.LevelBuffer;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Sizes;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Makes books of depth and best-offer messages. Each reader returns a fault, or null. */
final class Books {
  static final int MAX_LEVELS = 20;

  /** One packet has at most this many sides. */
  private static final int MAX_SPARE = 128;

  private static final int LEVELS_AT = 7;
  private static final int LEVEL_BYTES = 14;
  private static final String IMPOSSIBLE = "has an impossible price, volume or number of orders";
  private static final String NO_SIDE = "has no valid side";
  private static final Reason UNSENT =
      new Reason(Reason.Code.AWAITING_REFRESH, "waiting for both sides to be sent again");

  /** While set, books change without being published. */
  boolean muted;

  /** Set whenever a side falls into doubt, for whoever can ask for it again. */
  boolean newDoubt;

  private final EventSink sink;
  private final Counter unknownCodes;

  /** The books that the current packet has changed. */
  private final List<IntraContract> changed = new ArrayList<>();

  private final LevelBuffer[] spare = new LevelBuffer[MAX_SPARE];
  private int spareCount;
  private int session;
  private long sequence;
  private LevelBuffer scratch = new LevelBuffer();

  Books(EventSink sink) {
    this.sink = sink;
    unknownCodes = sink.counter(Counter.UNKNOWN_CODES);
  }

  /** Gives the position of the message that is applied next. A book keeps it until it goes out. */
  void setPosition(int newSession, long newSequence) {
    session = newSession;
    sequence = newSequence;
    sink.setPosition(session, sequence);
  }

  @Nullable String onDepth(IntraContract contract, byte[] bytes, int at, int length, long timeNs) {
    int side = MessageType.DEPTH.partOf(bytes, at, length);
    int count = bytes[at + 6];
    int used = LEVELS_AT + count * LEVEL_BYTES;
    if (side == IntraContract.BOTH_SIDES) {
      return NO_SIDE;
    }
    if (count < 0 || count > MAX_LEVELS || (used != length && !isPadded(bytes, at, used, length))) {
      return "counts " + count + " levels in " + length + " bytes";
    }
    if (!readLevels(bytes, at + LEVELS_AT, count, scratch)) {
      return IMPOSSIBLE;
    }
    replace(contract, side, timeNs);
    return null;
  }

  @Nullable String onBestOffer(
      IntraContract contract, byte[] bytes, int at, int length, long timeNs) {
    int side = MessageType.BEST_OFFER.partOf(bytes, at, length);
    int volume = Wire.int32(bytes, at + 5);
    if (side == IntraContract.BOTH_SIDES) {
      return NO_SIDE;
    }
    if (volume < 0 || !Wire.arePrices(bytes, at + 9, 1)) {
      return IMPOSSIBLE;
    }
    if (!Codes.isOperation(Wire.code(bytes, at + 18))) {
      unknownCodes.increment();
    }
    scratch.clear();
    if (volume > 0) {
      scratch.add(Wire.price(bytes, at + 9), volume, Sizes.NONE);
    }
    replace(contract, side, timeNs);
    return null;
  }

  /** Stops trusting these sides of one book until they are sent again. */
  void doubt(IntraContract contract, int sides, Reason reason) {
    if (sides != 0) {
      newDoubt = true;
      contract.current &= ~sides;
      contract.doubt = reason;
      publish(contract);
    }
  }

  /** Publishes each changed book once, so that no one sees a move with only one of its sides. */
  void flush() {
    for (int i = 0; i < changed.size(); i++) {
      flush(changed.get(i));
    }
    changed.clear();
  }

  void flush(IntraContract contract) {
    if (contract.unpublished) {
      handOver(contract);
    }
  }

  /** Publishes a book, and leaves its levels to the engine unless its id may yet change. */
  void handOver(IntraContract contract) {
    publish(contract);
    if (contract.definition != null) {
      recycle(contract.bids);
      recycle(contract.asks);
      contract.bids = null;
      contract.asks = null;
    }
  }

  void publish(IntraContract contract) {
    contract.unpublished = false;
    InstrumentId id = contract.id;
    if (id == null || !contract.hasBook || muted) {
      return;
    }
    Reason doubt = null;
    if ((contract.current & IntraContract.BOTH_SIDES) == IntraContract.BOTH_SIDES) {
      contract.doubt = null;
    } else {
      doubt = Objects.requireNonNullElse(contract.doubt, UNSENT);
    }
    BookSide bids = (contract.withOrders & IntraContract.BID) == 0 ? Levels.EMPTY : contract.bids;
    BookSide asks = (contract.withOrders & IntraContract.ASK) == 0 ? Levels.EMPTY : contract.asks;
    sink.setPosition(session, contract.bookSequence);
    sink.publishBook(id, bids, asks, doubt, contract.bookTimeNs);
    sink.setPosition(session, sequence);
  }

  /** Returns false if a value is impossible. */
  private static boolean readLevels(byte[] bytes, int from, int count, LevelBuffer levels) {
    levels.resize(count);
    int leastVolume = 1;
    for (int i = 0; i < count; i++) {
      int at = from + i * LEVEL_BYTES;
      long price = Wire.int64(bytes, at);
      int orders = Wire.int16(bytes, at + 8);
      int volume = Wire.int32(bytes, at + 10);
      if ((orders | volume) < 0 || !Wire.fitsAPrice(price)) {
        return false;
      }
      leastVolume = Math.min(leastVolume, volume);
      levels.set(i, price * Wire.PRICE_FACTOR, volume, orders);
    }
    if (leastVolume == 0) {
      dropEmptyLevels(levels);
    }
    return true;
  }

  private static void dropEmptyLevels(LevelBuffer levels) {
    int depth = 0;
    for (int i = 0; i < levels.depth(); i++) {
      if (levels.size(i) > 0) {
        levels.set(depth++, levels.price(i), levels.size(i), levels.orders(i));
      }
    }
    levels.resize(depth);
  }

  /** Makes the scratch levels a side of the contract. */
  private void replace(IntraContract contract, int side, long timeNs) {
    LevelBuffer levels = scratch;
    if (side == IntraContract.BID) {
      recycle(contract.bids);
      contract.bids = levels;
    } else {
      recycle(contract.asks);
      contract.asks = levels;
    }
    scratch = spareCount > 0 ? spare[--spareCount] : new LevelBuffer();
    contract.withOrders =
        levels.depth() > 0 ? contract.withOrders | side : contract.withOrders & ~side;
    contract.current |= side;
    contract.sent |= side;
    contract.carried &= ~side;
    contract.hasBook = true;
    contract.bookTimeNs = timeNs;
    contract.bookSequence = sequence;
    if (!contract.unpublished && !muted) {
      contract.unpublished = true;
      changed.add(contract);
    }
  }

  private void recycle(@Nullable LevelBuffer levels) {
    if (levels != null && spareCount < MAX_SPARE) {
      spare[spareCount++] = levels;
    }
  }

  /** Whether what follows the counted levels is no level: too short for one, or all zeros. */
  private static boolean isPadded(byte[] bytes, int at, int used, int length) {
    if (length - used < LEVEL_BYTES) {
      return length > used;
    }
    int end = at + length;
    while (end > at + used && bytes[end - 1] == 0) {
      end--;
    }
    return end == at + used;
  }
}
