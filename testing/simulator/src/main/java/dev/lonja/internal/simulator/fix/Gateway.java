package dev.lonja.internal.simulator.fix;

import dev.lonja.internal.simulator.reading.Reading;
import dev.lonja.internal.simulator.reading.Readings;
import dev.lonja.internal.simulator.wire.Connection;
import dev.lonja.internal.simulator.wire.Endpoint;
import dev.lonja.internal.simulator.wire.Link;
import dev.lonja.internal.simulator.wire.Now;
import dev.lonja.internal.simulator.wire.Ring;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * One port of a FIX venue, with the faults of the session level. Faults that are switched on stay
 * on for later connections.
 *
 * @param <A> what serves a logged-on client
 */
public abstract class Gateway<A extends Application> extends Endpoint {
  /** How a ResendRequest is answered, by a venue that accepts them. */
  public enum Resends {
    /** The latest 10,000 messages are sent again; session messages and older ones are filled. */
    SERVED,
    /** One gap fill covers everything, market data included. */
    GAP_FILLED,
    /** No answer; the stream goes on. */
    IGNORED
  }

  private final Dialect dialect;
  private final List<Account> accounts;
  private final Readings readings;
  private final Now now;
  private final Map<Session, A> clients = new LinkedHashMap<>();
  private final Ring<String> heard = new Ring<>(1_000);
  private Resends resends = Resends.SERVED;
  private boolean refusingLogons;
  private boolean loggingOut;
  private boolean dataSilent;
  private boolean rejectingPrices;
  private int toLose;
  private int toDamage;
  private long logons;

  protected Gateway(Dialect dialect, List<Account> accounts, Readings readings, Now now) {
    this.readings = readings;
    this.dialect = dialect;
    this.accounts = accounts;
    this.now = now;
  }

  /** Applies the venue's own rules to a well-formed Logon, and makes what will serve the client. */
  protected abstract A welcome(Session session, Account account, Request logon)
      throws SessionRefusal;

  /** Whether a message names this venue in tags 56 and 57. */
  protected boolean isAddressee(Request request) {
    return request.is(56, dialect.compId())
        && (dialect.subId().isEmpty() || request.is(57, dialect.subId()));
  }

  /** Whether market data is held back for now. */
  protected boolean withholdsData() {
    return dataSilent;
  }

  /** Sends what was held back, if nothing holds it any more. */
  protected final void releaseData() {
    List.copyOf(clients.keySet()).forEach(Session::releaseWithheld);
  }

  /** Whether the simulation plays a reading. */
  public final boolean plays(Reading reading) {
    return readings.has(reading);
  }

  /** Does something for each client that is logged on. */
  public final void forEachClient(Consumer<A> action) {
    if (!clients.isEmpty()) {
      List.copyOf(clients.values()).forEach(action);
    }
  }

  /** Sends every client a Logout with this text, and closes. */
  public final void logOut(String text) {
    List.copyOf(clients.keySet()).forEach(session -> session.logOut(text));
  }

  /** While on, every Logon is answered with a Logout that blames the password. */
  public final void refuseLogons(boolean on) {
    refusingLogons = on;
  }

  /** While on, every Logon is accepted, and a Logout follows at once. */
  public final void logOutAfterLogon(boolean on) {
    loggingOut = on;
  }

  /** While on, heartbeats go on and data is held back. It is all sent afterwards, in order. */
  public final void dataSilence(boolean on) {
    dataSilent = on;
    releaseData();
  }

  /** The next messages of market data take their numbers but are not sent: a gap in tag 34. */
  public final void loseMessages(int count) {
    toLose = count;
  }

  /** The next messages of market data go out with a wrong checksum. */
  public final void damageMessages(int count) {
    toDamage = count;
  }

  /** Each session skips a number, with no data lost. */
  public final void skipNumber() {
    clients.keySet().forEach(Session::skipNumber);
  }

  /** Chooses how ResendRequests are answered from now on. */
  public final void resends(Resends answer) {
    resends = answer;
  }

  final Resends resends() {
    return resends;
  }

  /** The next Market Data Request is answered with a reject (35=Y). */
  public final void rejectNextPriceRequest() {
    rejectingPrices = true;
  }

  /** Refuses a Market Data Request if {@link #rejectNextPriceRequest} asked for that. */
  public final void checkPriceRequest() throws SessionRefusal {
    boolean rejecting = rejectingPrices;
    rejectingPrices = false;
    SessionRefusal.unless(!rejecting, 0, "Prices are not available to this user");
  }

  /** Whether {@link #dataSilence} is on. */
  public final boolean isDataSilent() {
    return dataSilent;
  }

  /**
   * Up to when every client has been sent all market data, or a number that betrays its loss. With
   * no client that is now, as a connection's end is evidence enough.
   */
  public final long toldUntilNs() {
    return clients.keySet().stream().mapToLong(Session::toldUntilNs).min().orElse(now.ns());
  }

  /** Since when some client has had nothing, or nothing but heartbeats in place of data. */
  public final long quietSinceNs() {
    return clients.keySet().stream().mapToLong(Session::quietSinceNs).min().orElse(now.ns());
  }

  /** Logons accepted since the start. */
  public final long logons() {
    return logons;
  }

  /** Clients logged on now. */
  public final int clientsLoggedOn() {
    return clients.size();
  }

  /** The types of the latest 1,000 messages from clients, oldest first. */
  public final List<String> messageTypesReceived() {
    return heard.from(0);
  }

  @Override
  protected final Connection open(Link link) {
    return new Session(this, link, now);
  }

  final Dialect dialect() {
    return dialect;
  }

  final void heard(String type) {
    heard.add(type);
  }

  final Account account(Request logon) throws SessionRefusal {
    return accounts.stream()
        .filter(account -> account.sent(logon))
        .findFirst()
        .orElseThrow(() -> new SessionRefusal(0, "Unknown SenderCompID or SenderSubID"));
  }

  final A admit(Session session, Account account, Request logon) throws SessionRefusal {
    A client = welcome(session, account, logon);
    SessionRefusal.unless(!refusingLogons, "Invalid username or password");
    clients.put(session, client);
    return client;
  }

  final void loggedOn(Session session, Application client) {
    logons++;
    if (loggingOut) {
      session.logOut("The service is not available");
    } else {
      client.loggedOn();
    }
  }

  final void tickClient(Session session) {
    A client = clients.get(session);
    if (client != null) {
      client.tick();
    }
  }

  final void loggedOff(Session session) {
    clients.remove(session);
  }

  final boolean takeLoss() {
    return toLose > 0 && toLose-- > 0;
  }

  final boolean takeDamage() {
    return toDamage > 0 && toDamage-- > 0;
  }
}
