package dev.lonja.internal.intra;

import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.connector.Limits;
import dev.lonja.internal.connector.MissingRuns;
import dev.lonja.internal.model.Times;
import java.util.HashMap;
import java.util.Map;

/**
 * Reads the catalog group. Its messages stand alone, so they are taken from whichever line or
 * replay has them first, in any order, except that an older listing never undoes a newer one.
 */
final class Catalog {
  /** How far one line is taken to lag behind another, at the most. */
  private static final long LAG_NS = 10 * Times.SECOND;

  private static final String OTHER_MARKETS = "abcefy";

  private record Heard(long sequence, long timeNs) {}

  /** The messages of the catalog's session that have not come. */
  final MissingRuns missing = new MissingRuns();

  private final String market;
  private final Directory directory;
  private final EventSink sink;
  private final Counter messages;
  private final Counter unknownMessages;
  private final Counter unknownCodes;

  /** The latest listing of each instrument number and of each contract's identity. */
  private final Map<Object, Heard> latest = new HashMap<>();

  private int session = -1;
  private int formerSession = -1;
  private long startedNs;
  private int starts;
  private long end;
  private int losses;
  private boolean cameRound;

  Catalog(String market, Directory directory, EventSink sink) {
    this.market = market;
    this.directory = directory;
    this.sink = sink;
    messages = sink.counter(Counter.MESSAGES);
    unknownMessages = sink.counter(Counter.UNKNOWN_MESSAGES);
    unknownCodes = sink.counter(Counter.UNKNOWN_CODES);
  }

  /** The number after the highest that a line has shown; 0 if none has been heard. */
  long end() {
    return end;
  }

  /** How many numberings have been heard to begin. */
  int starts() {
    return starts;
  }

  /** How many times messages went missing after the first packet. */
  int losses() {
    return losses;
  }

  /** Whether it has been heard from its start, or from a contract round to the same contract. */
  boolean wasHeardWhole() {
    return cameRound || (end > 1 && missing.isEmpty());
  }

  /** Reads a packet from a line. Its framing is sound. */
  void onPacket(byte[] packet, long nowNs) {
    long sequence = Packet.sequence(packet);
    boolean recent = nowNs - startedNs < LAG_NS;
    if (Packet.session(packet) == formerSession && recent && sequence > 1) {
      return;
    }
    boolean again = sequence <= 1 && end > 1 && Packet.count(packet) > 0 && !recent;
    boolean listening = starts > 0;
    if (Packet.session(packet) != session || again) {
      formerSession = Packet.session(packet) == session ? -1 : session;
      session = Packet.session(packet);
      startedNs = nowNs;
      starts++;
      end = 1;
      missing.clear();
      latest.clear();
    }
    if (sequence > end) {
      missing.add(end, sequence);
      end = sequence;
      losses += listening ? 1 : 0;
    }
    for (int at = Packet.FIRST_AT; at < Packet.length(packet); at = Packet.after(packet, at)) {
      boolean fresh = sequence >= end || missing.fill(sequence);
      end = Math.max(end, sequence + 1);
      read(packet, at, new Heard(sequence++, nowNs), fresh);
    }
  }

  /** Reads one message from the replay service. */
  void onReplayed(long sequence, byte[] packet, int at, long nowNs) {
    if (missing.fill(sequence) || sequence >= end || sequence == 0) {
      read(packet, at, new Heard(sequence, nowNs), true);
    }
  }

  /** A message that is not fresh has a number that was seen, and is most likely a second copy. */
  private void read(byte[] bytes, int at, Heard heard, boolean fresh) {
    int length = Packet.lengthAt(bytes, at);
    int counted = fresh ? 1 : 0;
    messages.add(counted);
    char type = length >= 2 && bytes[at] == 'c' ? Wire.code(bytes, at + 1) : '?';
    if (type != 'd' && type != 'g') {
      unknownMessages.add(OTHER_MARKETS.indexOf(type) < 0 ? counted : 0);
      return;
    }
    CatalogEntry entry;
    try {
      entry = CatalogEntry.of(market, bytes, at, length);
    } catch (IllegalArgumentException e) {
      if (fresh) {
        sink.refuse("message c" + type + " " + e.getMessage());
      }
      return;
    }
    char subtype = Wire.code(bytes, at + 21);
    if (!Codes.isBlank(subtype) && (type == 'd' ? "CP" : "REF").indexOf(subtype) < 0) {
      unknownCodes.add(counted);
    }
    if (!isOlder(entry.number(), heard, fresh) && !isOlder(entry.identity(), heard, fresh)) {
      if (latest.size() > 4 * Limits.INSTRUMENTS) {
        latest.clear();
      }
      Heard before = latest.put(entry.number(), heard);
      cameRound |=
          before != null
              && before.sequence < heard.sequence
              && missing.runs().subMap(before.sequence, heard.sequence).isEmpty();
      latest.put(entry.identity(), heard);
      directory.define(entry);
    }
  }

  private boolean isOlder(Object key, Heard heard, boolean fresh) {
    Heard newest = latest.get(key);
    return newest != null
        && heard.sequence < newest.sequence
        && (fresh || heard.timeNs - newest.timeNs < LAG_NS);
  }
}
