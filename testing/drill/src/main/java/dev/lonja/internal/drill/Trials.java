package dev.lonja.internal.drill;

import static dev.lonja.internal.drill.Trial.Course.HEALS;
import static dev.lonja.internal.drill.Trial.Course.LASTS;
import static dev.lonja.internal.drill.Trial.Course.UNNOTICED;

import dev.lonja.internal.drill.Trial.Course;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.simulator.Fault;
import dev.lonja.internal.simulator.Venue;
import dev.lonja.internal.simulator.Venues;
import dev.lonja.internal.simulator.fix.FixSessionReading;
import dev.lonja.internal.simulator.intra.RecoveryService;
import dev.lonja.internal.simulator.market.Listing;
import dev.lonja.internal.simulator.market.Mic;
import dev.lonja.internal.simulator.market.SimulatedMarket;
import dev.lonja.internal.simulator.market.Trade;
import dev.lonja.v1.FeedAction;
import dev.lonja.v1.FeedState;
import dev.lonja.v1.OperateFeedRequest;
import java.time.Duration;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The faults of the drill. A gap fails a fault unless the fault is marked as lossy. It is lossy
 * only where no protocol can give back what was missed: MexFix and FIX 4.2 send nothing for the
 * time without a subscription, and INTRA keeps nothing of a session that has ended.
 */
public final class Trials {

  private Trials() {}

  /** All of them. Each gives the same result in any order. */
  public static List<Trial> all() {
    return Stream.of(
            switches(), intra(), statusCodes(), mexFix(), meffGate(), broker(), operators())
        .flatMap(List::stream)
        .toList();
  }

  static Trial named(String name) {
    return all().stream().filter(trial -> trial.name().equals(name)).findAny().orElseThrow();
  }

  private static List<Trial> switches() {
    Trial silence = trial("switch-intra-silent", HEALS, null, Fault.INTRA_SILENCE);
    return List.of(
        silence,
        new Trial("switch-trade-cancelled", HEALS, null, silence.begin(), Trials::cancelFromIntra),
        trial("switch-gap-outlasts-grace", HEALS, null, Fault.INTRA_REPLAY_SILENT),
        trial("switch-intra-killed", HEALS, null, Fault.INTRA_KILLED),
        trial("switch-intra-slow-link", HEALS, null, Fault.INTRA_SLOW_LINK),
        new Trial(
            "switch-intra-only-heartbeats",
            HEALS,
            null,
            Trials::stall,
            stage -> stage.apply(Fault.INTRA_ONLY_HEARTBEATS::end)),
        new Trial(
            "switch-after-late-start",
            HEALS,
            null,
            stage -> startLate(stage, silence),
            silence.end()));
  }

  private static List<Trial> intra() {
    return List.of(
        of(Fault.INTRA_LINE_A_DOWN, UNNOTICED),
        of(Fault.INTRA_LINE_B_DOWN, UNNOTICED),
        of(Fault.INTRA_LOSS_ON_ONE_LINE, UNNOTICED),
        of(Fault.INTRA_REORDERING, UNNOTICED),
        of(Fault.INTRA_DUPLICATES, UNNOTICED),
        of(Fault.INTRA_GAP, HEALS),
        new Trial("intra-tail-loss", HEALS, Venue.INTRA, Trials::loseTail, stage -> {}),
        of(Fault.INTRA_LONG_GAP, HEALS),
        bySnapshot(of(Fault.INTRA_LOSS_BEYOND_REPLAY, HEALS)),
        of(Fault.INTRA_REPLAY_PARTIAL, HEALS),
        of(Fault.INTRA_REPLAY_CUT, HEALS),
        bySnapshot(of(Fault.INTRA_REPLAY_SILENT, HEALS)),
        bySnapshot(of(Fault.INTRA_STALE_SNAPSHOT, HEALS)),
        of(Fault.INTRA_NO_RECOVERY_SERVICE, HEALS).lossy(),
        of(Fault.INTRA_NEW_SESSION, HEALS).lossy(),
        of(Fault.INTRA_SILENCE, LASTS),
        of(Fault.INTRA_KILLED, LASTS).lossy(),
        of(Fault.INTRA_SLOW_LINK, LASTS),
        late(Fault.INTRA_LATE_LINK));
  }

  private static List<Trial> statusCodes() {
    List<Trial> trials = new ArrayList<>();
    for (char code : "BCD".toCharArray()) {
      trials.add(
          bySnapshot(
              refusal(
                  "login",
                  code,
                  (venues, status) -> venues.intra().replay().refuseLogins(status))));
    }
    for (char code : "BDEFGJK".toCharArray()) {
      trials.add(
          bySnapshot(
              refusal(
                  "replay",
                  code,
                  (venues, status) -> venues.intra().replay().refuseRequests(status))));
    }
    for (char code : "HIL".toCharArray()) {
      trials.add(refusal("snapshot", code, Trials::refuseBothServices).lossy());
    }
    return trials;
  }

  private static List<Trial> mexFix() {
    return List.of(
        of(Fault.MEXFIX_DISCONNECT, HEALS).lossy(),
        of(Fault.MEXFIX_LOGOUT, HEALS).lossy(),
        byResend(of(Fault.MEXFIX_GAP_RESENT, HEALS)),
        of(Fault.MEXFIX_GAP_FILLED, HEALS).lossy(),
        of(Fault.MEXFIX_RESEND_IGNORED, HEALS).lossy(),
        byResend(of(Fault.MEXFIX_BAD_CHECKSUM, HEALS)),
        of(Fault.MEXFIX_LOGONS_REFUSED, LASTS).lossy(),
        of(Fault.MEXFIX_SILENT, LASTS).lossy(),
        of(Fault.MEXFIX_DATA_SILENCE, LASTS).lossy(),
        of(Fault.MEXFIX_KILLED, LASTS).lossy(),
        of(Fault.MEXFIX_SLOW_LINK, LASTS),
        late(Fault.MEXFIX_LATE_LINK).lossy(),
        new Trial(
                "mexfix-name-unknown",
                LASTS,
                Venue.MEXFIX,
                Trials::loseName,
                stage -> stage.resolveNames(true))
            .lossy());
  }

  private static List<Trial> meffGate() {
    return List.of(
        of(Fault.MEFFGATE_GATEWAY_KILLED, HEALS),
        of(Fault.MEFFGATE_GAP, HEALS),
        of(Fault.MEFFGATE_BAD_CHECKSUM, HEALS),
        of(Fault.MEFFGATE_LOGOUT, HEALS),
        of(Fault.MEFFGATE_ACCEPT_AND_CLOSE, HEALS),
        of(Fault.MEFFGATE_LOGOUT_AFTER_LOGON, HEALS),
        of(Fault.MEFFGATE_SILENT, HEALS),
        of(Fault.MEFFGATE_DATA_SILENCE, HEALS),
        of(Fault.MEFFGATE_CENTRAL_LINK_DOWN, HEALS),
        of(Fault.MEFFGATE_CHECKPOINT_REPEATED, HEALS),
        of(Fault.MEFFGATE_PAIR_REFUSED, HEALS),
        of(Fault.MEFFGATE_NO_REPLAY, HEALS).lossy(),
        of(Fault.MEFFGATE_KILLED, LASTS),
        of(Fault.MEFFGATE_SLOW_LINK, LASTS),
        late(Fault.MEFFGATE_LATE_LINK),
        new Trial(
            "meffgate-calendar-closed",
            LASTS,
            null,
            Trials::declareHoliday,
            stage -> stage.reschedule("")),
        of(Fault.MEFFGATE_DAY_CHANGE, HEALS).lossy());
  }

  private static List<Trial> broker() {
    return List.of(
        byResend(of(Fault.FIX42_GAP, HEALS)),
        of(Fault.FIX42_SILENT, LASTS).lossy(),
        of(Fault.FIX42_KILLED, LASTS).lossy(),
        of(Fault.FIX42_SLOW_LINK, LASTS),
        late(Fault.FIX42_LATE_LINK).lossy());
  }

  private static List<Trial> operators() {
    Consumer<Stage> reconnect = act(Venue.MEFFGATE, FeedAction.FEED_ACTION_RECONNECT);
    Consumer<Stage> resync = act(Venue.MEFFGATE, FeedAction.FEED_ACTION_RESYNC);
    return List.of(
        new Trial(
            "operator-stops-intra",
            HEALS,
            null,
            act(Venue.INTRA, FeedAction.FEED_ACTION_STOP),
            act(Venue.INTRA, FeedAction.FEED_ACTION_START)),
        new Trial("operator-reconnects-meffgate", HEALS, null, reconnect, stage -> {}),
        new Trial("operator-resyncs-meffgate", HEALS, null, resync, stage -> {}).lossy(),
        new Trial(
                "operator-drops-resume-point",
                HEALS,
                null,
                act(Venue.MEFFGATE, FeedAction.FEED_ACTION_DROP_RESUME_POINT).andThen(reconnect),
                stage -> {})
            .lossy(),
        new Trial(
                "operator-sets-sequence",
                LASTS,
                Venue.MEXFIX,
                stage -> stage.apply(venues -> venues.mexFix().resetSequences()),
                Trials::expectFirstNumber)
            .lossy());
  }

  /** A late link is first noticed as a silence, so it stays on until late data has been flowing. */
  private static Trial late(Fault fault) {
    Trial trial = of(fault, LASTS);
    Consumer<Stage> begin = trial.begin().andThen(stage -> stage.pass(Duration.ofSeconds(6)));
    return new Trial(trial.name(), LASTS, trial.pinned(), begin, trial.end());
  }

  /** Only a snapshot can give back the trades of the hole. */
  private static Trial bySnapshot(Trial trial) {
    return trial.lossyIf(venues -> !venues.intra().snapshot().listsEveryTrade());
  }

  /** Only a resend can give back the lost messages. */
  private static Trial byResend(Trial trial) {
    return trial.lossyIf(venues -> venues.readings().has(FixSessionReading.MARKET_DATA_GAP_FILLED));
  }

  private static Trial of(Fault fault, Course course) {
    String name = fault.name().toLowerCase(Locale.ROOT).replace('_', '-');
    return trial(name, course, fault.venue().mic() == Mic.XEMD ? fault.venue() : null, fault);
  }

  private static Trial trial(String name, Course course, @Nullable Venue pinned, Fault fault) {
    return new Trial(
        name, course, pinned, stage -> stage.apply(fault::begin), stage -> stage.apply(fault::end));
  }

  private static Trial refusal(String what, char code, BiConsumer<Venues, Character> refuse) {
    Consumer<Venues> begin = venues -> refuse.accept(venues, code);
    return new Trial(
        "intra-" + what + "-status-" + Character.toLowerCase(code),
        HEALS,
        Venue.INTRA,
        stage -> stage.apply(begin.andThen(Fault.INTRA_GAP::begin)),
        stage -> stage.apply(venues -> refuse.accept(venues, RecoveryService.ACCEPTED)));
  }

  private static void refuseBothServices(Venues venues, char status) {
    venues.intra().replay().refuseRequests(status == RecoveryService.ACCEPTED ? status : 'G');
    venues.intra().snapshot().refuseRequests(status);
  }

  private static Consumer<Stage> act(Venue venue, FeedAction action) {
    return stage -> stage.operate(venue.feed(), action);
  }

  /** INTRA seems a quiet market while MexFix moves, so each book must switch within a second. */
  private static void stall(Stage stage) {
    stage.apply(Fault.INTRA_ONLY_HEARTBEATS::begin);
    long endNs = stage.nowNs() + 3 * Times.SECOND;
    while (stage.nowNs() < endNs) {
      stage.pass(Duration.ofMillis(50));
      stage.judge().demand(Venue.INTRA.feed(), stage.nowNs() - Times.SECOND, stage.nowNs());
    }
  }

  private static void loseName(Stage stage) {
    stage.resolveNames(false);
    stage.apply(Fault.MEXFIX_DISCONNECT::begin);
  }

  /** The venue has numbered its messages from 1 again without a word, which no logon survives. */
  private static void expectFirstNumber(Stage stage) {
    stage.operate(
        OperateFeedRequest.newBuilder()
            .setFeed(Venue.MEXFIX.feed())
            .setAction(FeedAction.FEED_ACTION_SET_SEQUENCE)
            .setNextIncoming(1)
            .build());
  }

  private static void declareHoliday(Stage stage) {
    LocalDate today = Times.dateIn(Mic.XMRV.zone(), stage.nowNs());
    stage.reschedule(
        "lonja.feeds.%s.calendar { hours = \"00:00-24:00\", holidays = [\"%s\", \"%s\"] }"
            .formatted(Venue.MEFFGATE.feed(), today, today.plusDays(1)));
  }

  private static void loseTail(Stage stage) {
    stage.rate(0);
    stage.apply(Fault.INTRA_TAIL_LOSS::begin);
  }

  /** A trade is published from MexFix; INTRA comes back, and cancels it under its own number. */
  private static void cancelFromIntra(Stage stage) {
    List<Trade> made = new ArrayList<>();
    stage.apply(
        venues -> {
          SimulatedMarket market = venues.market(Mic.XEMD);
          Listing listing = market.listings().iterator().next();
          made.add(market.trade(listing.id(), listing.contract().product().reference(), 77));
        });
    stage.pass(Duration.ofMillis(50));
    stage.apply(Fault.INTRA_SILENCE::end);
    stage.await(
        Rig.PATIENCE, () -> stage.judge().state(Venue.INTRA.feed()) == FeedState.FEED_STATE_LIVE);
    stage.apply(venues -> venues.market(Mic.XEMD).cancel(made.get(0)));
  }

  /** The markets rest during the restart, as what trades then is no failure of any feed. */
  private static void startLate(Stage stage, Trial then) {
    stage.settle(Rig.PATIENCE);
    Judge judge = stage.judge();
    judge.oracle().expectLosses(true);
    stage.restart();
    stage.await(Rig.PATIENCE, () -> judge.isAllLive() && judge.booksFrom(Venue.MEXFIX.feed()) == 0);
    Trial.expectLosses(stage, false);
    stage.rate(Trial.EVENTS_PER_SECOND);
    stage.pass(Duration.ofMillis(100));
    judge.startTiming(stage.nowNs());
    then.begin().accept(stage);
  }
}
