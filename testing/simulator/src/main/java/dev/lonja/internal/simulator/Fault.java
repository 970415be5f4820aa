package dev.lonja.internal.simulator;

import dev.lonja.internal.simulator.fix.Gateway.Resends;
import dev.lonja.internal.simulator.market.Mic;
import dev.lonja.internal.simulator.market.SimulatedMarket;
import dev.lonja.internal.simulator.meffgate.MeffGateway;
import dev.lonja.internal.simulator.wire.Endpoint;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;

/**
 * Ready-made faults. Begin one, let the market move, and end it. A fault that is a single blow,
 * such as a Logout, has nothing to end. Faults of one MEFFGate strike the one that has a client.
 */
@SuppressWarnings("ImmutableEnumChecker") // The actions hold no state.
public enum Fault {
  INTRA_LINE_A_DOWN(Venue.INTRA, (v, on) -> v.intra().lineA().down(on)),
  INTRA_LINE_B_DOWN(Venue.INTRA, (v, on) -> v.intra().lineB().down(on)),
  INTRA_LOSS_ON_ONE_LINE(Venue.INTRA, (v, on) -> v.intra().lineA().loseAtRandom(on ? 0.3 : 0)),
  /** Twenty messages are lost on both lines, and replay has them. */
  INTRA_GAP(Venue.INTRA, once(Fault::gap)),
  /** Twenty events are made and lost at once: with the market still, only a heartbeat tells. */
  INTRA_TAIL_LOSS(Venue.INTRA, once(v -> unseen(v, 20))),
  /** So much is made and lost at once that replay no longer has it. */
  INTRA_LOSS_BEYOND_REPLAY(Venue.INTRA, once(v -> longLoss(v, 50_000))),
  INTRA_REORDERING(Venue.INTRA, (v, on) -> v.intra().bothLines(l -> l.reorderPackets(on ? 50 : 0))),
  INTRA_DUPLICATES(
      Venue.INTRA, (v, on) -> v.intra().bothLines(l -> l.duplicatePackets(on ? 50 : 0))),
  /** A new session begins while line B runs 200 ms behind. */
  INTRA_NEW_SESSION(Venue.INTRA, Fault::newSessionWithLateLine),
  INTRA_SILENCE(Venue.INTRA, (v, on) -> v.intra().bothLines(line -> line.down(on))),
  INTRA_ONLY_HEARTBEATS(Venue.INTRA, (v, on) -> v.intra().bothLines(l -> l.onlyHeartbeats(on))),
  INTRA_REPLAY_REFUSED(
      Venue.INTRA, withGap((v, on) -> v.intra().replay().refuseRequests(on ? 'F' : 'A'))),
  INTRA_REPLAY_PARTIAL(Venue.INTRA, withGap((v, on) -> v.intra().replay().grantAtMost(on ? 7 : 0))),
  INTRA_REPLAY_CUT(
      Venue.INTRA,
      withGap((v, on) -> v.intra().replay().cutNextAnswer(on ? 5 : Integer.MAX_VALUE))),
  INTRA_REPLAY_SILENT(Venue.INTRA, withGap((v, on) -> v.intra().replay().silent(on))),
  /** Replay is refused, and the first snapshot is older than the gap. */
  INTRA_STALE_SNAPSHOT(Venue.INTRA, withGap(Fault::staleSnapshot)),
  INTRA_NO_RECOVERY_SERVICE(Venue.INTRA, withGap(Fault::noRecoveryService)),
  /** So much is lost at once that replay needs more than one request. */
  INTRA_LONG_GAP(Venue.INTRA, once(v -> longLoss(v, Short.MAX_VALUE))),
  INTRA_KILLED(Venue.INTRA, killed(Venue.INTRA)),
  INTRA_SLOW_LINK(Venue.INTRA, slow(Venue.INTRA)),
  INTRA_LATE_LINK(Venue.INTRA, late(Venue.INTRA)),

  MEXFIX_DISCONNECT(Venue.MEXFIX, once(v -> v.mexFix().disconnect())),
  MEXFIX_LOGOUT(Venue.MEXFIX, once(v -> v.mexFix().logOut("Closed by the supervisor"))),
  MEXFIX_GAP_RESENT(Venue.MEXFIX, lossAnswered(Resends.SERVED)),
  MEXFIX_GAP_FILLED(Venue.MEXFIX, lossAnswered(Resends.GAP_FILLED)),
  MEXFIX_RESEND_IGNORED(Venue.MEXFIX, lossAnswered(Resends.IGNORED)),
  MEXFIX_BAD_CHECKSUM(Venue.MEXFIX, once(v -> v.mexFix().damageMessages(1))),
  MEXFIX_LOGONS_REFUSED(Venue.MEXFIX, Fault::mexFixLogonsRefused),
  MEXFIX_SILENT(Venue.MEXFIX, (v, on) -> v.mexFix().silent(on)),
  MEXFIX_DATA_SILENCE(Venue.MEXFIX, (v, on) -> v.mexFix().dataSilence(on)),
  /** The market lists a new option, which a price subscription may not cover. */
  MEXFIX_NEW_CONTRACT(Venue.MEXFIX, once(v -> v.market(Mic.XEMD).listNewStrike())),
  MEXFIX_KILLED(Venue.MEXFIX, killed(Venue.MEXFIX)),
  MEXFIX_SLOW_LINK(Venue.MEXFIX, slow(Venue.MEXFIX)),
  MEXFIX_LATE_LINK(Venue.MEXFIX, late(Venue.MEXFIX)),

  MEFFGATE_GATEWAY_KILLED(Venue.MEFFGATE, onGateway(Fault::down)),
  /** Three messages are numbered in tag 34 and never sent. */
  MEFFGATE_GAP(Venue.MEFFGATE, onGateway((g, on) -> g.loseMessages(on ? 3 : 0))),
  MEFFGATE_BAD_CHECKSUM(Venue.MEFFGATE, onGateway((g, on) -> g.damageMessages(on ? 1 : 0))),
  MEFFGATE_LOGOUT(Venue.MEFFGATE, once(v -> busy(v).logOut("Closed by the supervisor"))),
  MEFFGATE_ACCEPT_AND_CLOSE(Venue.MEFFGATE, onGateway(cutting(MeffGateway::acceptAndClose))),
  MEFFGATE_LOGOUT_AFTER_LOGON(Venue.MEFFGATE, onGateway(cutting(MeffGateway::logOutAfterLogon))),
  MEFFGATE_SILENT(Venue.MEFFGATE, onGateway(MeffGateway::silent)),
  MEFFGATE_DATA_SILENCE(Venue.MEFFGATE, onGateway(MeffGateway::dataSilence)),
  MEFFGATE_CENTRAL_LINK_DOWN(Venue.MEFFGATE, onGateway(MeffGateway::centralLinkDown)),
  MEFFGATE_CHECKPOINT_REPEATED(Venue.MEFFGATE, onBoth(cutting(MeffGateway::repeatCheckpoint))),
  /** Both gateways refuse the client's pair, but replay the whole day. */
  MEFFGATE_PAIR_REFUSED(Venue.MEFFGATE, onBoth(cutting(MeffGateway::refusePairs))),
  /** Both gateways refuse any pair, 0/0 too. */
  MEFFGATE_NO_REPLAY(Venue.MEFFGATE, onBoth(cutting(Fault::noReplay))),
  MEFFGATE_KILLED(Venue.MEFFGATE, killed(Venue.MEFFGATE)),
  MEFFGATE_SLOW_LINK(Venue.MEFFGATE, slow(Venue.MEFFGATE)),
  MEFFGATE_LATE_LINK(Venue.MEFFGATE, late(Venue.MEFFGATE)),
  /** MEFF alone closes and opens its next day, whatever the clock says. */
  MEFFGATE_DAY_CHANGE(Venue.MEFFGATE, once(v -> nextDay(v.market(Mic.XMRV)))),

  FIX42_GAP(Venue.FIX42, once(v -> v.fix42().loseMessages(2))),
  FIX42_SILENT(Venue.FIX42, (v, on) -> v.fix42().silent(on)),
  FIX42_SLOW_LINK(Venue.FIX42, slow(Venue.FIX42)),
  FIX42_LATE_LINK(Venue.FIX42, late(Venue.FIX42)),
  FIX42_KILLED(Venue.FIX42, killed(Venue.FIX42));

  private interface Switch<T> {
    void set(T target, boolean on);
  }

  private final Venue venue;
  private final Switch<Venues> action;

  Fault(Venue venue, Switch<Venues> action) {
    this.venue = venue;
    this.action = action;
  }

  /** The venue that it strikes. */
  public Venue venue() {
    return venue;
  }

  /** Starts the fault. */
  public void begin(Venues venues) {
    action.set(venues, true);
  }

  /** Ends the fault that {@link #begin} started. */
  public void end(Venues venues) {
    action.set(venues, false);
  }

  private static Switch<Venues> once(Consumer<Venues> blow) {
    return (venues, on) -> {
      if (on) {
        blow.accept(venues);
      }
    };
  }

  private static Switch<Venues> killed(Venue venue) {
    return (venues, on) -> {
      if (on) {
        venues.kill(venue);
      } else {
        venues.restart(venue);
      }
    };
  }

  /** The link carries a quarter of the feed's rate. */
  private static Switch<Venues> slow(Venue venue) {
    return (venues, on) -> venues.route(venue).slow(on ? 0.25 : 1);
  }

  /** Everything arrives 3.5 s late. */
  private static Switch<Venues> late(Venue venue) {
    return (venues, on) -> venues.route(venue).delay(Duration.ofMillis(on ? 3_500 : 0));
  }

  private static void gap(Venues venues) {
    venues.intra().bothLines(line -> line.loseMessages(20));
  }

  private static Switch<Venues> withGap(Switch<Venues> fault) {
    return (venues, on) -> {
      fault.set(venues, on);
      once(Fault::gap).set(venues, on);
    };
  }

  private static void unseen(Venues venues, int events) {
    venues.intra().bothLines(line -> line.loseMessages(Integer.MAX_VALUE));
    for (int i = 0; i < events; i++) {
      venues.market(Mic.XEMD).step();
    }
    venues.intra().bothLines(line -> line.loseMessages(0));
  }

  /** Books sent again make the volume, so that MexFix's client is not flooded as well. */
  private static void longLoss(Venues venues, int messages) {
    unseen(venues, 20);
    venues.intra().bothLines(line -> line.loseMessages(Integer.MAX_VALUE));
    int until = venues.intra().lastSequence() + messages;
    while (venues.intra().lastSequence() <= until) {
      venues.intra().resendBooks();
    }
    venues.intra().bothLines(line -> line.loseMessages(0));
  }

  private static void newSessionWithLateLine(Venues venues, boolean on) {
    venues.intra().lineB().delay(Duration.ofMillis(on ? 200 : 0));
    if (on) {
      for (int i = 0; i < 20; i++) {
        venues.market(Mic.XEMD).step();
      }
      venues.intra().newSession();
    }
  }

  private static void staleSnapshot(Venues venues, boolean on) {
    venues.intra().replay().refuseRequests(on ? 'G' : 'A');
    venues.intra().snapshot().serveStale(on ? 1 : 0);
  }

  private static void noRecoveryService(Venues venues, boolean on) {
    down(venues.intra().replay(), on);
    down(venues.intra().snapshot(), on);
  }

  private static void down(Endpoint endpoint, boolean on) {
    if (on) {
      endpoint.kill();
    } else {
      endpoint.restart();
    }
  }

  private static Switch<Venues> lossAnswered(Resends answer) {
    return (venues, on) -> {
      venues.mexFix().resends(on ? answer : Resends.SERVED);
      venues.mexFix().loseMessages(on ? 5 : 0);
    };
  }

  private static void mexFixLogonsRefused(Venues venues, boolean on) {
    venues.mexFix().refuseLogons(on);
    once(v -> v.mexFix().disconnect()).set(venues, on);
  }

  private static MeffGateway busy(Venues venues) {
    return venues.meffGate(venues.meffGate(2).clientsLoggedOn() > 0 ? 2 : 1);
  }

  private static Switch<Venues> onGateway(Switch<MeffGateway> fault) {
    return (venues, on) ->
        (on ? List.of(busy(venues)) : venues.meffGates()).forEach(g -> fault.set(g, on));
  }

  private static Switch<Venues> onBoth(Switch<MeffGateway> fault) {
    return (venues, on) -> venues.meffGates().forEach(gateway -> fault.set(gateway, on));
  }

  /** Also cuts the connections at the start, so that the client meets the fault. */
  private static Switch<MeffGateway> cutting(Switch<MeffGateway> fault) {
    return (gateway, on) -> {
      fault.set(gateway, on);
      if (on) {
        gateway.disconnect();
      }
    };
  }

  private static void noReplay(MeffGateway gateway, boolean on) {
    gateway.refusePairs(on);
    gateway.refuseWholeDay(on);
  }

  private static void nextDay(SimulatedMarket market) {
    market.openDay(market.day().plusDays(1));
  }
}
