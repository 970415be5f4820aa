package dev.lonja.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import quickfix.ApplicationAdapter;
import quickfix.ConfigError;
import quickfix.DataDictionary;
import quickfix.DefaultMessageFactory;
import quickfix.Log;
import quickfix.MemoryStoreFactory;
import quickfix.Message;
import quickfix.Responder;
import quickfix.Session;
import quickfix.SessionID;
import quickfix.SessionSettings;
import quickfix.SocketAcceptor;

/**
 * One session of QuickFIX/J's own acceptor, with every check of its data dictionary on. QuickFIX/J
 * numbers, lays out, stores and resends the messages. No code of Lonja's takes part.
 */
final class StockAcceptor implements AutoCloseable {
  /** What a venue's specification adds to the standard: XML to insert after the first match. */
  record Addition(String pattern, String xml) {
    /** It leaves a dictionary alone that defines the tag already. */
    static Addition definition(int tag, String name, String type) {
      return new Addition(
          "(?s)<fields>(?!.*number=\"" + tag + "\")",
          "<field number='%d' name='%s' type='%s'/>".formatted(tag, name, type));
    }

    static Addition field(String message, String name) {
      return new Addition(
          "<message name=\"" + message + "\"[^>]*>", "<field name='" + name + "' required='N'/>");
    }
  }

  /** Something to do to the session. */
  interface Step {
    void run(Session session) throws Exception;
  }

  private static final String SOH = "\u0001";

  /** All that went each way, with {@code |} for the separator. */
  final List<String> received = new CopyOnWriteArrayList<>();

  final List<String> sent = new CopyOnWriteArrayList<>();

  /** QuickFIX/J's complaints, and the failures of the application. */
  final List<String> errors = new CopyOnWriteArrayList<>();

  private final Queue<Runnable> steps = new ConcurrentLinkedQueue<>();
  private final SessionID id;
  private final DataDictionary transport;
  private final DataDictionary application;
  private final SocketAcceptor acceptor;
  private final Consumer<Message> requests;
  private volatile boolean losing;

  /**
   * Starts listening on loopback.
   *
   * @param version the name of a dictionary in QuickFIX/J's jar, such as {@code FIX44}
   * @param requests gets each Logon and application message that QuickFIX/J has accepted
   */
  StockAcceptor(
      Path folder,
      SessionID id,
      String version,
      List<Addition> additions,
      Map<String, String> more,
      Consumer<Message> requests)
      throws IOException, ConfigError {
    this.id = id;
    this.requests = requests;
    String applicationFile = dictionary(folder, version, additions);
    String transportFile = id.isFIXT() ? dictionary(folder, "FIXT11", additions) : applicationFile;
    application = new DataDictionary(applicationFile);
    transport = id.isFIXT() ? new DataDictionary(transportFile) : application;
    SessionSettings settings = new SessionSettings();
    settings.setString(id, "ConnectionType", "acceptor");
    settings.setString(id, "SocketAcceptAddress", "127.0.0.1");
    settings.setLong(id, "SocketAcceptPort", 0);
    settings.setBool(id, Session.SETTING_NON_STOP_SESSION, true);
    settings.setBool(id, Session.SETTING_USE_DATA_DICTIONARY, true);
    if (id.isFIXT()) {
      settings.setString(id, Session.SETTING_DEFAULT_APPL_VER_ID, "9");
      settings.setString(id, Session.SETTING_TRANSPORT_DATA_DICTIONARY, transportFile);
      settings.setString(id, Session.SETTING_APP_DATA_DICTIONARY, applicationFile);
    } else {
      settings.setString(id, Session.SETTING_DATA_DICTIONARY, applicationFile);
    }
    more.forEach((key, value) -> settings.setString(id, key, value));
    acceptor =
        new SocketAcceptor(
            new Callbacks(),
            new MemoryStoreFactory(),
            settings,
            unused -> new Transcript(),
            new DefaultMessageFactory());
    acceptor.start();
  }

  int port() {
    return ((InetSocketAddress) acceptor.getEndpoints().iterator().next().getLocalAddress())
        .getPort();
  }

  Session session() {
    return Session.lookupSession(id);
  }

  /** Sends a message such as {@code "B", "148=Hello|33=1|58=Text"}, which must be valid FIX. */
  void send(String type, String body) {
    String text = "8=%s|9=0|35=%s|%s|10=000|".formatted(id.getBeginString(), type, body);
    Message message = new Message();
    try {
      message.fromString(text.replace("|", SOH), transport, application, false);
      (message.isAdmin() ? transport : application).validate(message, true);
    } catch (Exception e) {
      errors.add("the test's own message is not valid: " + text + ": " + e);
    }
    session().send(message);
  }

  /** Has the messages that the job sends numbered and stored, but lost on the way. */
  void lose(Runnable job) {
    losing = true;
    job.run();
    losing = false;
  }

  /**
   * Runs a step on QuickFIX/J's own thread, when Lonja has answered a Test Request. So the step
   * cannot race with the answer to a message of Lonja's.
   */
  void perform(Step step) throws Exception {
    await()
        .atMost(LonjaProcess.PATIENCE)
        .pollInterval(Duration.ofMillis(10))
        .until(session()::isLoggedOn);
    CompletableFuture<Boolean> done = new CompletableFuture<>();
    steps.add(
        () -> {
          try {
            step.run(session());
            done.complete(true);
          } catch (Exception e) {
            done.completeExceptionally(e);
          }
        });
    session().generateTestRequest("step");
    done.get(LonjaProcess.PATIENCE.toSeconds(), TimeUnit.SECONDS);
  }

  @Override
  public void close() {
    acceptor.stop(true);
  }

  /** Copies a stock dictionary, with those additions whose places it holds. */
  private static String dictionary(Path folder, String name, List<Addition> additions)
      throws IOException {
    String xml;
    try (InputStream in = Session.class.getResourceAsStream("/" + name + ".xml")) {
      xml = new String(in.readAllBytes(), UTF_8);
    }
    for (Addition addition : additions) {
      xml = xml.replaceFirst(addition.pattern, "$0" + addition.xml);
    }
    return Files.writeString(Files.createTempFile(folder, name, ".xml"), xml).toString();
  }

  private final class Callbacks extends ApplicationAdapter {
    @Override
    public void onLogon(SessionID unused) {
      Responder socket = session().getResponder();
      if (!(socket instanceof LossyLink)) {
        session().setResponder(new LossyLink(socket));
      }
    }

    @Override
    public void fromAdmin(Message message, SessionID unused) {
      if (message.getHeader().getOptionalString(35).orElseThrow().equals("A")) {
        requests.accept(message);
      } else if (message.getOptionalString(112).orElse("").equals("step")) {
        steps.remove().run();
      }
    }

    @Override
    public void fromApp(Message message, SessionID unused) {
      requests.accept(message);
    }
  }

  private final class LossyLink implements Responder {
    private final Responder socket;

    LossyLink(Responder socket) {
      this.socket = socket;
    }

    @Override
    public boolean send(String message) {
      return losing || socket.send(message);
    }

    @Override
    public void disconnect() {
      socket.disconnect();
    }

    @Override
    public String getRemoteAddress() {
      return socket.getRemoteAddress();
    }
  }

  private final class Transcript implements Log {
    @Override
    public void onIncoming(String message) {
      received.add(message.replace(SOH, "|"));
    }

    @Override
    public void onOutgoing(String message) {
      sent.add(message.replace(SOH, "|"));
    }

    @Override
    public void onErrorEvent(String text) {
      errors.add(text.replace(SOH, "|"));
    }

    @Override
    public void onEvent(String text) {}

    @Override
    public void clear() {}
  }
}
