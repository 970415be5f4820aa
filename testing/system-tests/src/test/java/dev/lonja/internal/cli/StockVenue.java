package dev.lonja.internal.cli;

import dev.lonja.internal.cli.StockAcceptor.Addition;
import java.io.IOException;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import quickfix.ConfigError;
import quickfix.Message;
import quickfix.SessionID;

/** A market of one contract behind a {@link StockAcceptor}. It notes what a client must see. */
final class StockVenue implements AutoCloseable {
  enum Protocol {
    MEXFIX("FIX.4.4", "FIX44", "IPC MR47"),
    FIX42("FIX.4.2", "FIX42", "ABC"),
    MEFFGATE("FIXT.1.1", "FIX50SP2", "FIBXH7");

    final String beginString;
    final String dictionary;
    final String symbol;

    Protocol(String beginString, String dictionary, String symbol) {
      this.beginString = beginString;
      this.dictionary = dictionary;
      this.symbol = symbol;
    }
  }

  private static final List<Addition> MEXFIX_FIELDS =
      List.of(
          Addition.definition(5682, "NewSecuritySubscription", "CHAR"),
          Addition.field("SecurityListRequest", "NewSecuritySubscription"));
  private static final List<Addition> MEFFGATE_FIELDS =
      List.of(
          Addition.definition(1180, "ApplID", "STRING"),
          Addition.definition(1181, "ApplSeqNum", "SEQNUM"),
          Addition.field("Logon", "ApplID"),
          Addition.field("Logon", "ApplSeqNum"),
          Addition.definition(21500, "MoreSubscriptionsFollowing", "BOOLEAN"),
          Addition.field("TradingSessionStatusRequest", "MoreSubscriptionsFollowing"),
          Addition.field("SecurityListRequest", "MoreSubscriptionsFollowing"),
          Addition.field("MarketDataRequest", "MoreSubscriptionsFollowing"),
          new Addition(
              "(?s)<component name=\"MDFullGrp\">.*?<field name=\"MDEntryTime\"[^>]*>",
              "<field name='TrdMatchID' required='N'/><component name='TrdRegTimestamps' required='N'/>"));

  /** A message that MEFFGate can replay. */
  private record Update(String type, String body) {}

  final Protocol protocol;
  final String market;
  final StockAcceptor acceptor;
  final List<String> books = new CopyOnWriteArrayList<>();
  final List<String> trades = new CopyOnWriteArrayList<>();
  final List<String> news = new CopyOnWriteArrayList<>();

  private final List<Update> updates = new ArrayList<>();
  private String subscription = "";
  private String bookEntries = "";
  private String lastTrade = "";
  private int volume;
  private int resumeAfter;

  StockVenue(Path folder, Protocol protocol, String market) throws IOException, ConfigError {
    this.protocol = protocol;
    this.market = market;
    acceptor =
        new StockAcceptor(
            folder,
            new SessionID(protocol.beginString, market, "M1", "MEMBER", "001"),
            protocol.dictionary,
            switch (protocol) {
              case MEXFIX -> MEXFIX_FIELDS;
              case FIX42 -> List.of();
              case MEFFGATE -> MEFFGATE_FIELDS;
            },
            protocol == Protocol.MEFFGATE ? Map.of("ResetOnDisconnect", "Y") : Map.of(),
            this::answer);
    moveBook();
  }

  /** The feed's block. Its day does not end during a test, whatever the hour is. */
  String configuration(String more) {
    String noon =
        String.format(Locale.ROOT, "Etc/GMT%+d", ZonedDateTime.now(ZoneOffset.UTC).getHour() - 12);
    return """
        lonja.feeds.%s {
          type = %s, market = %s, endpoints = ["127.0.0.1:%d"], time-zone = "%s"
          sender-comp-id = MEMBER, sender-sub-id = "001", target-comp-id = %3$s, target-sub-id = M1
          %s
        }
        """
        .formatted(
            market.toLowerCase(Locale.ROOT),
            protocol.name().toLowerCase(Locale.ROOT),
            market,
            acceptor.port(),
            noon,
            more);
  }

  synchronized void sendBook() {
    moveBook();
    publish("W", prices(subscription, bookEntries));
  }

  synchronized void sendTrade() {
    int price = 1000 + books.size();
    int size = 1 + trades.size() % 7;
    volume += size;
    trades.add(size + "@" + price);
    lastTrade = "|269=2|270=%d|271=%d|273=%s".formatted(price, size, now("HH:mm:ss.SSS"));
    String identity =
        "|880=%d|768=1|769=%s|770=1".formatted(trades.size(), now("yyyyMMdd-HH:mm:ss.SSS"));
    publish("W", statistics(subscription, protocol == Protocol.MEFFGATE ? identity : ""));
  }

  synchronized void sendNews() {
    String headline = "Notice " + (news.size() + 1);
    news.add(headline + ": Año nuevo");
    publish("B", "148=" + headline + "|33=1|58=Año nuevo");
  }

  @Override
  public void close() {
    acceptor.close();
  }

  private void moveBook() {
    int bid = 1000 + books.size();
    int[][] levels = {{0, bid, 5, 1}, {0, bid - 1, bid % 9 + 1, 2}, {1, bid + 1, 7, 1}};
    StringBuilder entries = new StringBuilder();
    for (int[] level : levels) {
      entries.append("|269=%d|270=%d.25|271=%d".formatted(level[0], level[1], level[2]));
      entries.append(protocol == Protocol.MEFFGATE ? "|1023=" : "|290=").append(level[3]);
    }
    bookEntries = entries.toString();
    books.add("5@%d.25 %d@%d.25 | 7@%d.25".formatted(bid, bid % 9 + 1, bid - 1, bid + 1));
  }

  private void publish(String type, String body) {
    updates.add(new Update(type, body));
    send(type, body, updates.size());
  }

  /** The snapshot has ApplSeqNum 1, and each update the next number. */
  private void send(String type, String body, int update) {
    String stamp = protocol == Protocol.MEFFGATE ? "1180=DAY|1181=" + (1 + update) + "|" : "";
    acceptor.send(type, stamp + body);
  }

  private synchronized void answer(Message request) {
    if (request.getHeader().getOptionalString(43).isPresent()) {
      return;
    }
    String type = request.getHeader().getOptionalString(35).orElseThrow();
    if (type.equals("A")) {
      resumeAfter = Integer.parseInt(request.getOptionalString(1181).orElse("0"));
    } else if (type.equals("BC")) {
      acceptor.send(
          "BD", "937=1|933=" + field(request, 933) + "|932=1|936=1|930=" + market + "|928=1");
    } else if (resumeAfter > 0) {
      for (int i = resumeAfter; type.equals("V") && i <= updates.size(); i++) {
        send(updates.get(i - 1).type, updates.get(i - 1).body, i);
      }
    } else if (type.equals("g")) {
      send("h", "335=" + field(request, 335) + "|336=1|340=2", updates.size());
    } else if (type.equals("x")) {
      String list = "320=%s|322=1|560=0|146=1|55=%s|461=FXXXSX";
      send("y", list.formatted(field(request, 320), protocol.symbol), updates.size());
    } else if (type.equals("V")) {
      String id = field(request, 262);
      subscription = field(request, 263).equals("1") ? id : subscription;
      send("W", prices(id, bookEntries), updates.size());
      send("W", statistics(id, ""), updates.size());
    }
  }

  private String statistics(String id, String identity) {
    return protocol == Protocol.FIX42
        ? prices(id, lastTrade.isEmpty() ? "|269=4|270=1000" : lastTrade)
        : prices(id, lastTrade + identity + "|269=B|271=" + volume);
  }

  private String prices(String id, String entries) {
    return "262=%s|55=%s%s|268=%d%s"
        .formatted(
            id,
            protocol.symbol,
            protocol == Protocol.FIX42 ? "|387=" + volume : "",
            entries.split("\\|269=", -1).length - 1,
            entries);
  }

  private static String field(Message message, int tag) {
    return message.getOptionalString(tag).orElseThrow();
  }

  private static String now(String pattern) {
    return ZonedDateTime.now(ZoneOffset.UTC)
        .format(DateTimeFormatter.ofPattern(pattern, Locale.ROOT));
  }
}
