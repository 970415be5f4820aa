package dev.lonja.internal.simulator.intra;

import dev.lonja.internal.simulator.market.Level;
import dev.lonja.internal.simulator.market.Phase;
import dev.lonja.internal.simulator.market.Prices;
import dev.lonja.internal.simulator.market.Side;
import dev.lonja.internal.simulator.market.Statistics;
import dev.lonja.internal.simulator.market.Trade;
import dev.lonja.internal.simulator.reading.Readings;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Writes the messages of the price group. */
@SuppressWarnings("ByteBufferBackingArray") // Every buffer here comes from allocate().
final class IntraMessages {
  private static final int OPEN_INTEREST_SCALE = 10_000;

  private IntraMessages() {}

  static byte[] depth(int instrument, Side side, List<Level> levels) {
    ByteBuffer message = start('1', instrument, 7 + 14 * levels.size());
    message.put((byte) (side == Side.BID ? 0 : 1)).put((byte) levels.size());
    for (Level level : levels) {
      message.putLong(price(level.price())).putShort((short) level.orders());
      message.putInt(Math.toIntExact(level.size()));
    }
    return message.array();
  }

  static byte[] status(int instrument, Phase phase) {
    char code =
        switch (phase) {
          case TRADING -> 'N';
          case AUCTION -> 'K';
          case HALTED -> 'O';
        };
    return start('4', instrument, 6).put((byte) code).array();
  }

  static byte[] cancellation(int instrument, Trade trade) {
    return start('H', instrument, 9).putInt(trade.number()).array();
  }

  static byte[] openInterest(int instrument, Statistics figures, Readings readings) {
    int scale = readings.has(IntraReading.OPEN_INTEREST_IN_CONTRACTS) ? 1 : OPEN_INTEREST_SCALE;
    int raw = Math.toIntExact(figures.openInterest() * scale);
    return start('I', instrument, 9).putInt(raw).array();
  }

  static byte[] settlement(int instrument, Statistics figures) {
    return start('M', instrument, 21).putLong(price(figures.settlement())).putLong(0).array();
  }

  static byte[] trade(int instrument, Trade trade, long timeNs) {
    String concertationAndLeg =
        switch (trade.kind()) {
          case BOOK -> "O ";
          case AUCTION -> "i ";
          case BLOCK -> "E ";
          case STRATEGY -> "gP";
          case BOUGHT_LEG -> "gL";
          case SOLD_LEG -> "gC";
        };
    ByteBuffer message = start('Q', instrument, 44);
    message.putLong(TimeUnit.NANOSECONDS.toSeconds(timeNs) * 1_000);
    message.putInt(Math.toIntExact(trade.size())).putLong(price(trade.price()));
    message.put((byte) concertationAndLeg.charAt(0)).putInt(trade.number()).put((byte) 'C');
    message.putLong(price(trade.price()) * trade.size()).putInt(trade.parent());
    return message.put((byte) concertationAndLeg.charAt(1)).array();
  }

  static byte[] statistics(int instrument, Statistics figures) {
    ByteBuffer message = start('R', instrument, 45).putLong(price(figures.previousSettlement()));
    message.putLong(price(figures.open())).putLong(price(figures.high()));
    return message.putLong(price(figures.low())).putLong(price(figures.last())).array();
  }

  static byte[] systemEvent(char code) {
    return start('S', 0, 23).put((byte) code).put((byte) ' ').array();
  }

  /** Price(8), in which zero also stands for no value. */
  static long price(long price) {
    return price == Prices.NONE ? 0 : price / 10;
  }

  private static ByteBuffer start(char type, int instrument, int length) {
    return ByteBuffer.allocate(length).put((byte) type).putInt(instrument);
  }
}
