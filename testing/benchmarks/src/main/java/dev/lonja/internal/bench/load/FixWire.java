package dev.lonja.internal.bench.load;

import static dev.lonja.internal.bench.load.FixText.bytesOf;

import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.stream.IntStream;

/**
 * The FIX venues' messages, with the fields that the simulator sends. A MEFFGate book has the side
 * that changed; the others have both.
 */
public final class FixWire implements Wire {
  private static final int WRITE_BYTES = 60_000;
  private static final int MESSAGE_BYTES = 2048;
  private static final DateTimeFormatter TIMESTAMP =
      DateTimeFormatter.ofPattern("uuuuMMdd-HH:mm:ss.SSS").withZone(ZoneOffset.UTC);
  private static final byte[] SNAPSHOT = bytesOf("35=W");
  private static final byte[] PARTIES =
      bytesOf("|49=" + Protocol.EXCHANGE + "|56=" + Protocol.MEMBER + "|34=");
  private static final byte[] APPLICATION = bytesOf("|1180=S1|1181=");
  private static final byte[] REQUEST = bytesOf("|262=prices1|55=");
  private static final byte[] MEFF_REQUEST = bytesOf("|262=prices1|1301=XMRV|1300=M3|55=");
  private static final byte[] ENTRIES = bytesOf("|268=");
  private static final byte[][] SIDES = {bytesOf("|269=0|270="), bytesOf("|269=1|270=")};
  private static final byte[] TRADE = bytesOf("|269=2|270=");
  private static final byte[] SIZE = bytesOf("|271=");
  private static final byte[] POSITION = bytesOf("|290=");
  private static final byte[] ORDERS = bytesOf("|336=100|346=");
  private static final byte[] LEVEL = bytesOf("|1023=");
  private static final byte[] MATCH = bytesOf("|336=100|1024=0|828=0|880=");
  private static final byte[] VOLUME = bytesOf("|269=B|271=");
  private static final byte[] CHECKSUM = bytesOf("10=");
  private static final byte[] SEPARATOR = bytesOf("|");

  private final Protocol protocol;
  private final LoadMarket market;
  private final byte[] opening;
  private final byte[][] symbols;
  private final FixText body = new FixText(MESSAGE_BYTES);
  private final FixText out = new FixText(WRITE_BYTES + 4 * MESSAGE_BYTES);
  private byte[] sendingTime = {};
  private byte[] entryTime = {};
  private long epochMs;
  private long sequence;
  private long trades;

  FixWire(Protocol protocol, LoadMarket market, long firstSequence) {
    this.protocol = protocol;
    this.market = market;
    opening = bytesOf("8=" + protocol.beginString() + "|9=");
    symbols =
        IntStream.range(0, market.instruments())
            .mapToObj(i -> bytesOf(LoadMarket.symbol(i)))
            .toArray(byte[][]::new);
    sequence = firstSequence;
  }

  /** Accepts a Logon. */
  public void logon() {
    message("A", "|98=0|108=3600" + (protocol == Protocol.MEFFGATE ? "|1137=9|1408=M5.4" : ""));
  }

  /** Answers a TestRequest. */
  public void heartbeat(String testId) {
    message("0", "|112=" + testId);
  }

  @Override
  public void setTime(long nowMs) {
    if (nowMs != epochMs) {
      epochMs = nowMs;
      String timestamp = TIMESTAMP.format(Instant.ofEpochMilli(nowMs));
      sendingTime = bytesOf("|50=M3|57=001|52=" + timestamp);
      entryTime = bytesOf("|273=" + timestamp.substring(timestamp.indexOf('-') + 1));
    }
  }

  @Override
  public void define(int instrument) {
    if (protocol == Protocol.FIX42) {
      return;
    }
    message(
        "y",
        "|320=list|322=%d|560=0|146=1|55=%s|48=IPC|22=8|461=OCEICS|200=209903|541=20990320|202=%d"
                .formatted(instrument + 1, LoadMarket.symbol(instrument), 40_000 + instrument)
            + "|231=10|107=Call on the index|15=MXN");
    beginSnapshot(instrument, 1).add(VOLUME).number(0);
    end();
  }

  @Override
  public void wholeBook(int instrument) {
    sides(instrument, LoadMarket.BID, LoadMarket.ASK);
  }

  @Override
  public void book(int instrument, int side) {
    if (protocol == Protocol.MEFFGATE) {
      sides(instrument, side, side);
    } else {
      wholeBook(instrument);
    }
  }

  @Override
  public void trade(int instrument, int priceCents, int size) {
    beginSnapshot(instrument, 2).add(TRADE).price(priceCents).add(SIZE).number(size).add(entryTime);
    if (protocol == Protocol.MEFFGATE) {
      body.add(MATCH).number(++trades);
    }
    body.add(VOLUME).number(market.volume(instrument));
    end();
  }

  @Override
  public boolean isFull() {
    return out.length() >= WRITE_BYTES;
  }

  @Override
  public ByteBuffer take() {
    ByteBuffer taken = out.asBuffer();
    out.clear();
    return taken;
  }

  private void sides(int instrument, int first, int last) {
    beginSnapshot(instrument, (last - first + 1) * LoadMarket.DEPTH);
    for (int side = first; side <= last; side++) {
      for (int level = 0; level < LoadMarket.DEPTH; level++) {
        body.add(SIDES[side]).price(market.price(instrument, side, level));
        body.add(SIZE).number(market.size(instrument, side, level));
        if (side == first && level == 0) {
          body.add(entryTime);
        }
        if (protocol == Protocol.MEFFGATE) {
          body.add(ORDERS).number(market.orders(instrument, side, level));
        }
        body.add(protocol == Protocol.MEFFGATE ? LEVEL : POSITION).number(level + 1);
      }
    }
    end();
  }

  private void message(String type, String fields) {
    begin(bytesOf("35=" + type)).add(bytesOf(fields));
    end();
  }

  private FixText beginSnapshot(int instrument, int entries) {
    begin(SNAPSHOT);
    if (protocol == Protocol.MEFFGATE) {
      body.add(APPLICATION).number(sequence).add(MEFF_REQUEST);
    } else {
      body.add(REQUEST);
    }
    return body.add(symbols[instrument]).add(ENTRIES).number(entries);
  }

  private FixText begin(byte[] type) {
    return body.clear().add(type).add(PARTIES).number(sequence).add(sendingTime);
  }

  private void end() {
    int start = out.length();
    body.add(SEPARATOR);
    out.add(opening).number(body.length()).add(SEPARATOR).add(body);
    int checksum = out.checksumFrom(start);
    out.add(CHECKSUM).padded(checksum, 3).add(SEPARATOR);
    sequence++;
  }
}
