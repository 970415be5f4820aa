package dev.lonja.internal.intra;

import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.connector.Decoder;
import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.connector.FeedIdentity;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.Times;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Reads recorded INTRA traffic of any groups, in both directions. */
final class IntraDecoder implements Decoder {
  private final FeedIdentity feed;
  private final EventSink sink;
  private final Directory directory;
  private final Catalog catalog;
  private final Map<Integer, RecordedGroup> groups = new TreeMap<>();
  private final List<IntraMarket> markets = new ArrayList<>();
  private Map<Integer, Instrument> unpublishedRows;
  private long dayEndsNs = Long.MIN_VALUE;
  private LocalDate day = LocalDate.EPOCH;

  IntraDecoder(FeedIdentity feed, Map<Integer, Instrument> rows, EventSink sink) {
    this.feed = feed;
    this.sink = sink;
    unpublishedRows = rows;
    directory = new Directory(feed.market(), true, sink);
    catalog = new Catalog(feed.market(), directory, sink);
    // The first group's market is made now, to hear a catalog that comes before any price.
    addMarket();
  }

  /** Whether these bytes are a client's login, replay request or snapshot request. */
  static boolean isRequest(byte[] bytes) {
    return bytes.length > 2
        && bytes[0] == bytes.length
        && (bytes[1] == Request.LOGIN
            || bytes[1] == Request.REPLAY
            || bytes[1] == Request.SNAPSHOT);
  }

  @Override
  public void decode(byte[] message, long receivedNs) {
    String fault = Packet.fault(message, message.length);
    if (fault != null) {
      if (!isRequest(message)) {
        sink.refuse(fault);
      }
      return;
    }
    long nowNs = receivedNs != Times.NONE ? receivedNs : Wire.timeNs(message, Packet.TIME_AT, 0);
    keepTheDay(nowNs);
    directory.load(unpublishedRows);
    unpublishedRows = Map.of();
    if (Packet.group(message) == Packet.CATALOG_GROUP) {
      catalog.onPacket(message, nowNs);
    } else if (!Packet.isDerivatives(Packet.group(message))) {
      sink.counter(Counter.MESSAGES).add(Packet.count(message));
      sink.counter(Counter.UNKNOWN_MESSAGES).add(Packet.count(message));
      sink.warn("group", Packet.notRead(Packet.group(message)));
    } else {
      groups.computeIfAbsent(Packet.group(message), group -> newGroup()).onPacket(message, nowNs);
    }
  }

  private void keepTheDay(long nowNs) {
    if (nowNs != Times.NONE && nowNs >= dayEndsNs) {
      day = Times.dateIn(feed.zone(), nowNs);
      dayEndsNs = Times.endOf(day, feed.zone());
      markets.forEach(market -> market.startDay(day));
      directory.startDay(day);
    }
  }

  private RecordedGroup newGroup() {
    IntraMarket market = groups.isEmpty() ? markets.get(0) : addMarket();
    market.join(true);
    return new RecordedGroup(market, sink);
  }

  private IntraMarket addMarket() {
    IntraMarket market = new IntraMarket(feed, Readings.RECORDED, directory, sink);
    market.startDay(day);
    markets.add(market);
    return market;
  }
}
