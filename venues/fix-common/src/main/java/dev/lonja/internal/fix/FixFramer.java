package dev.lonja.internal.fix;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.function.Consumer;

/**
 * Cuts a stream into messages, however it is chunked. Messages that lie within a chunk are read in
 * place. After a fault it goes on at the next message, in time linear in the bytes passed over.
 */
public final class FixFramer {
  private final String beginString;
  private final byte[] opening;
  private final Consumer<String> faults;

  private byte[] spare = new byte[0];
  private byte[] bytes = spare;
  private int position;
  private int limit;
  private int searched;
  private boolean skipping;

  /** A framer for one FIX version, which tells of each bad message and each run of other bytes. */
  public FixFramer(String beginString, Consumer<String> faults) {
    this.beginString = beginString;
    this.opening = ("8=" + beginString + "\u00019=").getBytes(ISO_8859_1);
    this.faults = faults;
  }

  /**
   * Adds the next chunk. Call {@link #next} until it is false; then the array may be used again.
   */
  public void add(byte[] chunk, int length) {
    if (position == limit) {
      bytes = chunk;
      position = 0;
      limit = length;
    } else {
      keepPending(length);
      System.arraycopy(chunk, 0, spare, limit, length);
      limit += length;
    }
  }

  /** Points the message at the next good one, unless more bytes are needed. */
  public boolean next(FixMessage message) {
    while (position < limit) {
      boolean opens = opensAt(position);
      if (!opens && !Frames.mayBegin(bytes, position, limit)) {
        skipByte();
        continue;
      }
      int start = position;
      try {
        int end = Frames.measure(bytes, start, limit);
        if (end == Frames.INCOMPLETE) {
          checkNotCutShort();
          break;
        }
        position = end;
        searched = 0;
        skipping = false;
        if (!opens) {
          throw new BadMessage("BeginString (8) is not " + beginString);
        }
        Frames.open(bytes, start, end, message);
        return true;
      } catch (BadMessage e) {
        skipping = position == start;
        position = Math.max(position, start + 1);
        searched = 0;
        faults.accept(e.why());
      }
    }
    keepPending(0);
    return false;
  }

  /** Moves the unread bytes into the framer's own array, with room for more behind them. */
  private void keepPending(int room) {
    int pending = limit - position;
    if (pending > 0 && (bytes != spare || spare.length - limit < room)) {
      if (spare.length < 2 * pending + room) {
        spare = new byte[2 * (pending + room)];
      }
      System.arraycopy(bytes, position, spare, 0, pending);
      bytes = spare;
      position = 0;
      limit = pending;
    }
  }

  private void skipByte() {
    byte skipped = bytes[position++];
    searched = 0;
    if (!skipping && skipped != '\r' && skipped != '\n') {
      skipping = true;
      faults.accept("bytes that are no FIX message");
    }
  }

  /** Without this, a truncated message would hide those behind it until its length had come. */
  private void checkNotCutShort() {
    for (; position + searched + 1 + opening.length <= limit; searched++) {
      if (opensAt(position + searched + 1)) {
        throw new BadMessage("the message is shorter than its BodyLength (9) says");
      }
    }
  }

  /** Every FIX version has an opening of 12 or 13 bytes, which two words cover. */
  private boolean opensAt(int at) {
    int tail = opening.length - Long.BYTES;
    return bytes[at] == '8'
        && at + opening.length <= limit
        && Words.at(bytes, at) == Words.at(opening, 0)
        && Words.at(bytes, at + tail) == Words.at(opening, tail);
  }
}
