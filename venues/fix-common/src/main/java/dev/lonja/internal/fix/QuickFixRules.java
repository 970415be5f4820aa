package dev.lonja.internal.fix;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.List;
import java.util.function.Consumer;
import quickfix.ApplicationAdapter;
import quickfix.ConfigError;
import quickfix.DefaultSessionFactory;
import quickfix.Group;
import quickfix.Message;
import quickfix.MessageFactory;
import quickfix.Responder;
import quickfix.Session;
import quickfix.SessionID;
import quickfix.SessionSettings;

/**
 * The standard part of one connection's session, which QuickFIX/J runs on our socket and clock:
 * Logon, Heartbeat, Logout, our own numbers, and the answers to a TestRequest and a ResendRequest.
 * The order of what comes in is {@link Sequencer}'s.
 */
final class QuickFixRules {
  private static final int MSG_TYPE = 35;
  private static final int MSG_SEQ_NUM = 34;

  /** Longer than the timeout, in heartbeats: {@link SilenceProbe} sends every Test Request. */
  private static final double NEVER_PROBE = 100;

  private final SessionID id;
  private final QuickFixStore store;
  private final Consumer<byte[]> link;
  private final Session session;
  private FixBody outgoing = new FixBody("A");

  QuickFixRules(
      String beginString,
      FixSettings settings,
      SequenceNumbers numbers,
      Consumer<byte[]> link,
      long nowNs) {
    FixSettings.Party sender = settings.sender();
    FixSettings.Party target = settings.target();
    this.id =
        new SessionID(
            beginString,
            sender.compId(),
            sender.subId(),
            "",
            target.compId(),
            target.subId(),
            "",
            "lonja");
    this.store = new QuickFixStore(numbers);
    this.link = link;
    this.session =
        QuickFixClock.at(
            nowNs,
            () -> {
              Session created = create(settings.heartbeat().toSeconds());
              created.close(); // Only takes it out of the static registry, so it cannot leak.
              created.setResponder(new Wire());
              return created;
            });
  }

  /** Sends a Logon with these fields added. */
  void logOn(FixBody fields, long nowNs) {
    outgoing = fields;
    tick(false, nowNs);
  }

  /** Answers the venue's Logon, TestRequest, ResendRequest or Logout. */
  void receive(FixMessage received, long nowNs) {
    Message message = incoming(received.type());
    switch (received.type()) {
      case "A" -> message.setString(1137, "9");
      case "1" -> {
        if (received.find(112) && !received.is("")) {
          message.setString(112, received.latin1());
        }
      }
      case "2" -> {
        long first = received.require(7).number();
        long last = received.require(16).number();
        if (first < 1 || first >= store.getNextSenderMsgSeqNum() || (last != 0 && last < first)) {
          throw new BadMessage("it asks for " + first + " to " + last + ", which we never sent");
        }
        message.setInt(7, (int) first);
        message.setInt(16, (int) Math.min(last, Integer.MAX_VALUE));
      }
      default -> {}
    }
    show(message, nowNs);
  }

  /** Sends what is due. Returns false if the venue has not been heard for too long. */
  boolean tick(boolean heard, long nowNs) {
    if (heard) {
      show(incoming("0"), nowNs);
    }
    return QuickFixClock.at(
        nowNs,
        () -> {
          session.next();
          return session.hasResponder();
        });
  }

  void send(FixBody body, long nowNs) {
    Message message = blank(body.type());
    outgoing = body;
    if (message.isAdmin()) {
      fill(message, body);
    }
    QuickFixClock.at(nowNs, () -> session.send(message));
  }

  void logOut(String text, long nowNs) {
    session.logout(text);
    tick(false, nowNs);
  }

  private void show(Message message, long nowNs) {
    QuickFixClock.at(
        nowNs,
        () -> {
          session.next(message);
          return message;
        });
  }

  private Message incoming(String type) {
    Message message = blank(type);
    message.getHeader().setString(8, id.getBeginString());
    message.getHeader().setInt(MSG_SEQ_NUM, store.getNextTargetMsgSeqNum());
    return message;
  }

  private Session create(long heartbeatSeconds) throws ConfigError {
    SessionSettings settings = new SessionSettings();
    settings.setString(id, "ConnectionType", "initiator");
    settings.setString(id, Session.SETTING_DEFAULT_APPL_VER_ID, "9");
    settings.setLong(id, Session.SETTING_HEARTBTINT, heartbeatSeconds);
    settings.setDouble(id, Session.SETTING_TEST_REQUEST_DELAY_MULTIPLIER, NEVER_PROBE);
    settings.setBool(id, Session.SETTING_NON_STOP_SESSION, true);
    settings.setBool(id, Session.SETTING_USE_DATA_DICTIONARY, false);
    settings.setBool(id, Session.SETTING_CHECK_LATENCY, false);
    settings.setBool(id, Session.SETTING_CHECK_COMP_ID, false);
    return new DefaultSessionFactory(new Bodies(), unused -> store, null, new Blanks())
        .create(id, settings);
  }

  private static Message blank(String type) {
    Message message = new Message();
    message.getHeader().setString(MSG_TYPE, type);
    return message;
  }

  /** Hands over the whole body as one field, so that its order and its groups stay as they are. */
  private static void fill(Message message, FixBody body) {
    List<FixBody.Field> fields = body.fields();
    if (!fields.isEmpty()) {
      StringBuilder rest = new StringBuilder(fields.get(0).value());
      for (FixBody.Field field : fields.subList(1, fields.size())) {
        rest.append('\u0001').append(field.tag()).append('=').append(field.value());
      }
      message.setString(fields.get(0).tag(), rest.toString());
    }
  }

  private final class Bodies extends ApplicationAdapter {
    @Override
    public void toAdmin(Message message, SessionID unused) {
      if (message.getHeader().getOptionalString(MSG_TYPE).orElseThrow().equals("A")) {
        outgoing.fields().forEach(field -> message.setString(field.tag(), field.value()));
      }
    }

    @Override
    public void toApp(Message message, SessionID unused) {
      int sequence =
          Integer.parseInt(message.getHeader().getOptionalString(MSG_SEQ_NUM).orElseThrow());
      FixBody resent = store.body(sequence);
      if (resent == null) {
        store.keep(sequence, message.toString(), outgoing);
      }
      fill(message, resent == null ? outgoing : resent);
    }
  }

  private final class Wire implements Responder {
    @Override
    public boolean send(String message) {
      link.accept(message.getBytes(ISO_8859_1));
      return true;
    }

    /** The connection closes its own link, and learns of this from {@link #tick}. */
    @Override
    public void disconnect() {}

    @Override
    public String getRemoteAddress() {
      return "";
    }
  }

  private static final class Blanks implements MessageFactory {
    @Override
    public Message create(String beginString, String type) {
      return blank(type);
    }

    @Override
    public Group create(String beginString, String type, int countTag) {
      throw new UnsupportedOperationException("no message given to QuickFIX/J has a group");
    }
  }
}
