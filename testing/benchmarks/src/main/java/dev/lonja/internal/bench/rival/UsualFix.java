package dev.lonja.internal.bench.rival;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lonja.internal.bench.load.Protocol;
import dev.lonja.internal.model.Times;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.apache.pekko.actor.typed.ActorRef;
import quickfix.ApplicationAdapter;
import quickfix.ConfigError;
import quickfix.DefaultMessageFactory;
import quickfix.FieldNotFound;
import quickfix.Group;
import quickfix.MemoryStoreFactory;
import quickfix.Message;
import quickfix.Session;
import quickfix.SessionID;
import quickfix.SessionSettings;
import quickfix.SocketInitiator;

/**
 * The usual build's FIX reader: a QuickFIX/J initiator, set up for speed. It keeps no log and no
 * store on disk, and uses its dictionary only to find the groups.
 */
final class UsualFix extends ApplicationAdapter {
  private static final int MSG_TYPE = 35;
  private static final int SENDING_TIME = 52;
  private static final int SYMBOL = 55;
  private static final int REQUEST_ID = 262;
  private static final int ENTRIES = 268;
  private static final int TYPE = 269;
  private static final int PRICE = 270;
  private static final int SIZE = 271;
  private static final int ORDERS = 346;
  private static final int MATCH_ID = 880;

  private final ActorRef<UsualBooks.Command> books;

  private UsualFix(ActorRef<UsualBooks.Command> books) {
    this.books = books;
  }

  static void start(Protocol protocol, int port, Path folder, ActorRef<UsualBooks.Command> books)
      throws ConfigError, IOException {
    SessionID id =
        new SessionID(protocol.beginString(), Protocol.MEMBER, "001", Protocol.EXCHANGE, "M3");
    SessionSettings settings = new SessionSettings();
    settings.setString(id, "ConnectionType", "initiator");
    settings.setString(id, "SocketConnectHost", "127.0.0.1");
    settings.setLong(id, "SocketConnectPort", port);
    settings.setLong(id, Session.SETTING_HEARTBTINT, 3600);
    settings.setLong(id, Session.SETTING_LOGON_TIMEOUT, 120);
    settings.setBool(id, Session.SETTING_NON_STOP_SESSION, true);
    settings.setBool(id, Session.SETTING_CHECK_LATENCY, false);
    settings.setBool(id, Session.SETTING_VALIDATE_INCOMING_MESSAGE, false);
    settings.setBool(id, Session.SETTING_VALIDATE_UNORDERED_GROUP_FIELDS, false);
    if (protocol == Protocol.MEFFGATE) {
      settings.setString(id, Session.SETTING_DEFAULT_APPL_VER_ID, "9");
      settings.setString(
          id, Session.SETTING_APP_DATA_DICTIONARY, meffDictionary(folder).toString());
    }
    new SocketInitiator(
            new UsualFix(books),
            new MemoryStoreFactory(),
            settings,
            null,
            new DefaultMessageFactory())
        .start();
  }

  @Override
  public void onLogon(SessionID id) {
    Message request = new Message();
    request.getHeader().setString(MSG_TYPE, "V");
    request.setString(REQUEST_ID, "prices1");
    Session.lookupSession(id).send(request);
  }

  @Override
  public void fromApp(Message message, SessionID id) throws FieldNotFound {
    if (!message.getHeader().getString(MSG_TYPE).equals("W")) {
      return;
    }
    long receivedNs = Rivals.nowNs();
    long timeNs =
        Times.of(message.getHeader().getUtcTimeStamp(SENDING_TIME).toInstant(ZoneOffset.UTC));
    String symbol = message.getString(SYMBOL);
    List<UsualBooks.Quote> bids = new ArrayList<>();
    List<UsualBooks.Quote> asks = new ArrayList<>();
    for (Group entry : message.getGroups(ENTRIES)) {
      char type = entry.getChar(TYPE);
      if (type == '0' || type == '1') {
        int orders = entry.isSetField(ORDERS) ? entry.getInt(ORDERS) : 0;
        (type == '0' ? bids : asks)
            .add(new UsualBooks.Quote(entry.getDecimal(PRICE), entry.getInt(SIZE), orders));
      } else if (type == '2') {
        String matchId = entry.getOptionalString(MATCH_ID).orElse("");
        books.tell(
            new UsualBooks.Print(
                symbol, matchId, entry.getDecimal(PRICE), entry.getInt(SIZE), timeNs, receivedNs));
      }
    }
    if (!bids.isEmpty() || !asks.isEmpty()) {
      books.tell(new UsualBooks.Update(symbol, bids, asks, timeNs, receivedNs));
    }
  }

  /** The stock dictionary, with the fields that MEFFGate adds to an entry. */
  private static Path meffDictionary(Path folder) throws IOException {
    String size = "<field name=\"MDEntrySize\" required=\"N\"/>";
    String added =
        size.replace("MDEntrySize", "TrdType") + size.replace("MDEntrySize", "TrdMatchID");
    try (InputStream stock =
        Objects.requireNonNull(Message.class.getResourceAsStream("/FIX50SP2.xml"))) {
      String text = new String(stock.readAllBytes(), UTF_8);
      return Files.writeString(folder.resolve("meffgate.xml"), text.replace(size, size + added));
    }
  }
}
