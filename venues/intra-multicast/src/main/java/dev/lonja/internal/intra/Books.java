package dev.lonja.internal.intra;

import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Sizes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Makes books of depth and best-offer messages. Each reader returns a fault, or null. */
final class Books {
  static final int MAX_LEVELS = 20;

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
  private final List<Contract> changed = new ArrayList<>();

  Books(EventSink sink) {
    this.sink = sink;
    unknownCodes = sink.counter(Counter.UNKNOWN_CODES);
  }

  @Nullable String onDepth(Contract contract, byte[] bytes, int at, int length, long timeNs) {
    int side = MessageType.DEPTH.partOf(bytes, at, length);
    int count = bytes[at + 6];
    int used = LEVELS_AT + count * LEVEL_BYTES;
    if (side == Contract.BOTH_SIDES) {
      return NO_SIDE;
    }
    if (count < 0 || count > MAX_LEVELS || (used != length && !isPadded(bytes, at, used, length))) {
      return "counts " + count + " levels in " + length + " bytes";
    }
    long[] levels = new long[count * Levels.STRIDE];
    int filled = 0;
    for (int level = at + LEVELS_AT; level < at + used; level += LEVEL_BYTES) {
      long price = Wire.int64(bytes, level);
      int orders = Wire.int16(bytes, level + 8);
      int volume = Wire.int32(bytes, level + 10);
      if ((orders | volume) < 0 || !Wire.fitsAPrice(price)) {
        return IMPOSSIBLE;
      }
      if (volume > 0) {
        levels[filled] = price * Wire.PRICE_FACTOR;
        levels[filled + 1] = volume;
        levels[filled + 2] = orders;
        filled += Levels.STRIDE;
      }
    }
    long[] withOrders = filled == levels.length ? levels : Arrays.copyOf(levels, filled);
    replace(contract, side, Levels.wrap(withOrders), timeNs);
    return null;
  }

  @Nullable String onBestOffer(Contract contract, byte[] bytes, int at, int length, long timeNs) {
    int side = MessageType.BEST_OFFER.partOf(bytes, at, length);
    int volume = Wire.int32(bytes, at + 5);
    if (side == Contract.BOTH_SIDES) {
      return NO_SIDE;
    }
    if (volume < 0 || !Wire.arePrices(bytes, at + 9, 1)) {
      return IMPOSSIBLE;
    }
    if (!Codes.isOperation(Wire.code(bytes, at + 18))) {
      unknownCodes.increment();
    }
    Levels levels =
        volume == 0
            ? Levels.EMPTY
            : Levels.wrap(new long[] {Wire.price(bytes, at + 9), volume, Sizes.NONE});
    replace(contract, side, levels, timeNs);
    return null;
  }

  /** Stops trusting these sides of one book until they are sent again. */
  void doubt(Contract contract, int sides, Reason reason) {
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

  void flush(Contract contract) {
    if (contract.unpublished) {
      publish(contract);
    }
  }

  void publish(Contract contract) {
    contract.unpublished = false;
    InstrumentId id = contract.id;
    if (id == null || !contract.hasBook || muted) {
      return;
    }
    if ((contract.current & Contract.BOTH_SIDES) == Contract.BOTH_SIDES) {
      contract.doubt = null;
      sink.publish(Book.whole(id, contract.bids, contract.asks, contract.bookTimeNs));
    } else {
      Reason reason = Objects.requireNonNullElse(contract.doubt, UNSENT);
      sink.publish(Book.doubtful(id, contract.bids, contract.asks, reason, contract.bookTimeNs));
    }
  }

  private void replace(Contract contract, int side, Levels levels, long timeNs) {
    if (side == Contract.BID) {
      contract.bids = levels;
    } else {
      contract.asks = levels;
    }
    contract.current |= side;
    contract.sent |= side;
    contract.carried &= ~side;
    contract.hasBook = true;
    contract.bookTimeNs = timeNs;
    if (!contract.unpublished && !muted) {
      contract.unpublished = true;
      changed.add(contract);
    }
  }

  /** Whether what follows the counted levels is no level: too short for one, or all zeros. */
  private static boolean isPadded(byte[] bytes, int at, int used, int length) {
    if (length - used < LEVEL_BYTES) {
      return length > used;
    }
    return IntStream.range(at + used, at + length).allMatch(i -> bytes[i] == 0);
  }
}
