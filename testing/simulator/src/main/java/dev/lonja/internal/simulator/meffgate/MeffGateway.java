package dev.lonja.internal.simulator.meffgate;

import dev.lonja.internal.simulator.fix.Account;
import dev.lonja.internal.simulator.fix.Body;
import dev.lonja.internal.simulator.fix.Dialect;
import dev.lonja.internal.simulator.fix.Gateway;
import dev.lonja.internal.simulator.fix.Request;
import dev.lonja.internal.simulator.fix.Session;
import dev.lonja.internal.simulator.fix.SessionRefusal;
import dev.lonja.internal.simulator.fix.Stamps;
import dev.lonja.internal.simulator.market.Mic;
import dev.lonja.internal.simulator.reading.Readings;
import dev.lonja.internal.simulator.wire.Now;
import java.time.ZoneOffset;
import java.util.List;
import java.util.OptionalLong;

/** One MEFFGate server. Each connection is a new FIX session, which may resume from a pair. */
public final class MeffGateway extends Gateway<MeffClient> {
  private static final String SEGMENT = "M3";

  private final MeffVenue venue;
  private final Now now;
  private boolean linkDown;
  private boolean refusingPairs;
  private boolean refusingWholeDay;
  private boolean repeatingCheckpoint;
  private long networkResponses;

  MeffGateway(MeffVenue venue, List<Account> accounts, Readings readings, Now now) {
    super(dialect(), accounts, readings, now);
    this.venue = venue;
    this.now = now;
  }

  private static Dialect dialect() {
    String instrument = " 55 48? 22? 167? 200? 21500?";
    return new Dialect("FIXT.1.1", "BMEX", SEGMENT, "49 56 34 50 57 52")
        .accept("A", "98 108 141? 789? 464? 553 554 1137 1408 58 1180? 1181? 21501?")
        .accept("g", "335:10 263 21500?")
        .accept("x", "320:10 559 263?" + instrument)
        .accept("e", "324:10 263" + instrument)
        .accept("V", "262:10 263 264 265? 267>269 269* 146>55" + instrument)
        .accept("BC", "935 933:10")
        .accept("BE", "923:10 924 553 554:10 925:10");
  }

  /**
   * Cuts or mends this gateway's link to the central system. Clients are told by BD, heartbeats go
   * on, and what they missed follows the BD that reports the link up again.
   */
  public void centralLinkDown(boolean down) {
    if (linkDown != down) {
      linkDown = down;
      forEachClient(MeffClient::reportLink);
      releaseData();
    }
  }

  /** While on, a Logon with any pair but 0/0 is refused. */
  public void refusePairs(boolean on) {
    refusingPairs = on;
  }

  /** While on, a Logon with the pair 0/0 is refused, as it is once the day outgrows the history. */
  public void refuseWholeDay(boolean on) {
    refusingWholeDay = on;
  }

  /** While on, a replay begins with the message of the pair itself, not with the one after. */
  public void repeatCheckpoint(boolean on) {
    repeatingCheckpoint = on;
  }

  @Override
  protected boolean isAddressee(Request request) {
    return request.is(57, SEGMENT);
  }

  @Override
  protected boolean withholdsData() {
    return linkDown || super.withholdsData();
  }

  @Override
  protected MeffClient welcome(Session session, Account account, Request logon)
      throws SessionRefusal {
    SessionRefusal.unless(!logon.has(141) || logon.is(141, "N"), "ResetSeqNumFlag must be N");
    SessionRefusal.unless(!logon.has(789) || logon.is(789, "1"), "NextExpectedMsgSeqNum must be 1");
    SessionRefusal.unless(!logon.has(464) || logon.is(464, "Y"), "This is a test environment");
    SessionRefusal.unless(logon.is(1137, "9"), "DefaultApplVerID must be 9");
    SessionRefusal.unless(logon.is(1408, "M5.4"), "This server offers version M5.4 only");
    SessionRefusal.unless(account.authenticates(logon), "Invalid username or password");
    long resumeAfter = logon.has(1180) || logon.has(1181) ? checkedPair(logon) : -1;
    session.stamps(new Stamps(logon.is(21501, "Y") ? Mic.XMRV.zone() : ZoneOffset.UTC, 6));
    return new MeffClient(this, session, account, new Feed(this, venue, session, resumeAfter, now));
  }

  /** Where the replay after an entry number starts; -1 if that is no longer held. */
  long replayPosition(long entryNumber) {
    boolean repeats = repeatingCheckpoint || plays(MeffGateReading.CHECKPOINT_REPEATED);
    return venue.business().positionAfter(entryNumber, repeats);
  }

  /** A Network Counterparty System Status Response; the request id may be empty. */
  Body networkStatus(String requestId) {
    Body body = new Body("BD").add(937, 1);
    if (!requestId.isEmpty()) {
      body.add(933, requestId);
    }
    body.add(932, ++networkResponses).add(936, 1).add(930, "BMEX").add(931, SEGMENT);
    return linkDown ? body.add(928, 2).add(929, "No link to the central system") : body.add(928, 1);
  }

  private long checkedPair(Request logon) throws SessionRefusal {
    long applSeqNum = logon.number(1181);
    OptionalLong named = venue.business().numberOf(logon.get(1180), applSeqNum);
    boolean point = applSeqNum > 0 && named.isPresent();
    boolean old = applSeqNum > 0 && named.isEmpty() && plays(MeffGateReading.OLD_PAIR_ACCEPTED);
    boolean wholeDay = (applSeqNum == 0 && logon.is(1180, "0")) || (old && !refusingPairs);
    long number = point ? named.getAsLong() : 0;
    SessionRefusal.unless(
        ((wholeDay && !refusingWholeDay) || (point && !refusingPairs))
            && replayPosition(number) >= 0,
        "Invalid ApplID or ApplSeqNum");
    return number;
  }
}
