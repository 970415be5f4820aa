package dev.lonja.internal.bench.load;

import java.nio.ByteBuffer;
import java.util.BitSet;

/** INTRA's depth and trade messages, in packets that fit an Ethernet frame. */
public final class IntraWire implements Wire {
  public static final int GROUP = 19;
  public static final int HEADER_BYTES = 17;
  public static final int SEQUENCE_AT = 5;

  private static final int SESSION = 1;
  private static final int DEPTH_BYTES = 7 + 14 * LoadMarket.DEPTH;
  private static final int TRADE_BYTES = 44;
  private static final int PACKET_BYTES = 1472;
  private static final long UNITS_PER_CENT = 1_000_000;

  private final LoadMarket market;
  private final ByteBuffer packet = ByteBuffer.allocateDirect(PACKET_BYTES).position(HEADER_BYTES);
  private final ByteBuffer taken = packet.duplicate();
  private final BitSet booksInPacket = new BitSet();
  private long sequence;
  private long epochMs;
  private int count;
  private int trades;

  IntraWire(LoadMarket market, long firstSequence) {
    this.market = market;
    sequence = firstSequence;
  }

  @Override
  public void setTime(long nowMs) {
    epochMs = nowMs;
  }

  @Override
  public void define(int instrument) {}

  @Override
  public void wholeBook(int instrument) {
    book(instrument, LoadMarket.BID);
    book(instrument, LoadMarket.ASK);
  }

  @Override
  public void book(int instrument, int side) {
    booksInPacket.set(instrument);
    begin('1', instrument, DEPTH_BYTES).put((byte) side).put((byte) LoadMarket.DEPTH);
    for (int level = 0; level < LoadMarket.DEPTH; level++) {
      packet.putLong(market.price(instrument, side, level) * UNITS_PER_CENT);
      packet.putShort((short) market.orders(instrument, side, level));
      packet.putInt(market.size(instrument, side, level));
    }
  }

  @Override
  public boolean wouldMerge(int instrument) {
    return booksInPacket.get(instrument);
  }

  @Override
  public void trade(int instrument, int priceCents, int size) {
    long price = priceCents * UNITS_PER_CENT;
    begin('Q', instrument, TRADE_BYTES).putLong(epochMs).putInt(size).putLong(price);
    packet.put((byte) 'O').putInt(++trades).put((byte) 'C').putLong(price * size);
    packet.putInt(0).put((byte) ' ');
  }

  @Override
  public boolean isFull() {
    return packet.remaining() < 2 * (Short.BYTES + DEPTH_BYTES) || count >= market.instruments();
  }

  /** With no message written, this is a heartbeat. */
  @Override
  public ByteBuffer take() {
    int length = packet.position();
    packet.clear().putShort((short) length).put((byte) count).put((byte) GROUP);
    packet.put((byte) SESSION).putInt((int) sequence).putLong(epochMs);
    sequence += count;
    count = 0;
    booksInPacket.clear();
    return taken.clear().limit(length);
  }

  private ByteBuffer begin(char type, int instrument, int length) {
    count++;
    return packet.putShort((short) length).put((byte) type).putInt(instrument + 1);
  }
}
