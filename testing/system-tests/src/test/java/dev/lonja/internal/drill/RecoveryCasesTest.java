package dev.lonja.internal.drill;

import static dev.lonja.v1.FeedState.FEED_STATE_LIVE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.model.Times;
import dev.lonja.internal.simulator.Service;
import dev.lonja.internal.simulator.SimulationOptions;
import dev.lonja.internal.simulator.Venue;
import dev.lonja.internal.simulator.fix.Gateway;
import dev.lonja.v1.Event;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Failures that any FIX venue can have, for each connector against its simulated venue. */
class RecoveryCasesTest {
  private Venue venue;
  private VirtualStage stage;

  @AfterEach
  void theBooksAreRightAgainWithNoOffence() {
    assertThat(stage.settle(Rig.PATIENCE)).as("%s", stage.judge().describeFeeds()).isTrue();
    assertThat(stage.judge().oracle().offences()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "MEXFIX,true",
    "MEXFIX,false",
    "MEFFGATE,true",
    "MEFFGATE,false",
    "FIX42,true",
    "FIX42,false"
  })
  void heartbeatsWithoutDataAreLiveUnlessDataSilenceIsSet(Venue chosen, boolean set) {
    start(chosen, Duration.ofSeconds(set ? 8 : 0));
    onEachGateway(gateway -> gateway.dataSilence(true));
    stage.pass(Duration.ofSeconds(30));
    assertThat(isLive()).isEqualTo(!set);
    onEachGateway(gateway -> gateway.dataSilence(false));
  }

  @ParameterizedTest
  @EnumSource(names = {"MEXFIX", "MEFFGATE", "FIX42"})
  void anOutageLongerThanDataSilenceCostsNoSecondLogon(Venue chosen) {
    start(chosen, Duration.ofSeconds(3));
    long once = priceRequests();
    stage.apply(venues -> venues.kill(venue));
    stage.pass(Duration.ofSeconds(5));
    stage.apply(venues -> venues.restart(venue));
    stage.pass(Duration.ofSeconds(30));
    assertThat(isLive()).isTrue();
    assertThat(priceRequests()).isEqualTo(2 * once);
  }

  @ParameterizedTest
  @EnumSource(names = {"MEXFIX", "MEFFGATE", "FIX42"})
  void oneSetOfRequestsFollowsEachOfThreeRestarts(Venue chosen) {
    start(chosen, Duration.ZERO);
    long once = priceRequests();
    for (int restarts = 1; restarts <= 3; restarts++) {
      stage.apply(venues -> venues.kill(venue));
      stage.pass(Duration.ofSeconds(2));
      stage.apply(venues -> venues.restart(venue));
      stage.pass(Duration.ofSeconds(10));
      assertThat(isLive()).isTrue();
      assertThat(priceRequests()).isPositive().isEqualTo(once * (restarts + 1));
    }
    assertThat(stage.judge().streams()).isEqualTo(1);
  }

  @ParameterizedTest
  @EnumSource(names = {"MEXFIX", "MEFFGATE", "FIX42"})
  void theTwentiethRecoveryIsAsQuickAsTheFirst(Venue chosen) {
    start(chosen, Duration.ZERO);
    for (int round = 0; round < 20; round++) {
      stage.pass(Duration.ofSeconds(2));
      stage.judge().startTiming(stage.nowNs());
      onEachGateway(Gateway::disconnect);
      stage.pass(Duration.ofMillis(300));
      assertThat(stage.judge().isServed()).as("round %d", round).isTrue();
      assertThat(stage.judge().servedNs()).isNotEqualTo(Times.NONE);
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"MEXFIX", "MEFFGATE", "FIX42"})
  void aMinuteOfRefusedLogonsMeetsGrowingPausesAndThenRecovery(Venue chosen) {
    start(chosen, Duration.ZERO);
    onEachGateway(gateway -> gateway.logOutAfterLogon(true));
    onEachGateway(Gateway::disconnect);
    List<Long> tries = new ArrayList<>();
    for (int third = 0; third < 3; third++) {
      long before = connections();
      stage.pass(Duration.ofSeconds(20));
      tries.add(connections() - before);
    }
    assertThat(isLive()).isFalse();
    assertThat(tries.get(0)).isGreaterThan(tries.get(2)).isLessThan(20);
    onEachGateway(gateway -> gateway.logOutAfterLogon(false));
  }

  @ParameterizedTest
  @EnumSource(names = {"MEXFIX", "FIX42"})
  void aSkippedNumberThatIsNeverResentIsNotLiveAndLeadsToANewConnection(Venue chosen) {
    start(chosen, Duration.ZERO);
    onEachGateway(gateway -> gateway.resends(Gateway.Resends.IGNORED));
    onEachGateway(Gateway::skipNumber);
    stage.pass(Duration.ofSeconds(1));
    assertThat(isLive()).isFalse();
    stage.pass(Duration.ofSeconds(6));
    assertThat(connections()).isEqualTo(2);
  }

  @ParameterizedTest
  @EnumSource(names = {"MEXFIX", "FIX42"})
  void aGapFillOverMarketDataHasTheBooksSentAgain(Venue chosen) {
    start(chosen, Duration.ZERO);
    long requests = priceRequests();
    onEachGateway(gateway -> gateway.resends(Gateway.Resends.GAP_FILLED));
    onEachGateway(gateway -> gateway.loseMessages(5));
    stage.pass(Duration.ofSeconds(3));
    assertThat(priceRequests()).isGreaterThan(requests);
  }

  /** The first MEFFGate port stands in for a bad endpoint of any venue. */
  @ParameterizedTest
  @CsvSource({
    "MEXFIX,MEXFIX,closes",
    "MEXFIX,MEXFIX,silent",
    "FIX42,FIX42,closes",
    "FIX42,FIX42,silent",
    "MEFFGATE,MEFFGATE_2,closes",
    "MEFFGATE,MEFFGATE_2,silent",
    "MEFFGATE,MEFFGATE_2,logs out"
  })
  void aBadFirstEndpointLeadsToTheSecond(Venue chosen, Service second, String fault) {
    String endpoints =
        "lonja.feeds.%s.endpoints = [\"127.0.0.1:%d\", \"127.0.0.1:%d\"]"
            .formatted(chosen.feed(), Service.MEFFGATE_1.standardPort(), second.standardPort());
    stage =
        new VirtualStage(
            1,
            new SimulationOptions().venues(chosen),
            endpoints,
            VirtualStage.START,
            venues -> {
              venues.meffGate(1).acceptAndClose(fault.equals("closes"));
              venues.meffGate(1).silent(fault.equals("silent"));
              venues.meffGate(1).logOutAfterLogon(fault.equals("logs out"));
            });
    stage.restart();
    stage.awaitAllLive();
    assertThat(stage.venues().meffGate(1).connectionsAccepted()).isEqualTo(1);
    assertThat(stage.judge().feeds().get(chosen.feed()).getEndpoint())
        .endsWith(":" + second.standardPort());
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 20, 400})
  void intraStartingAfterMexFixIsNoGap(int laterMs) {
    stage =
        new VirtualStage(
            1,
            Drill.options(1).venues(Venue.INTRA, Venue.MEXFIX),
            "",
            VirtualStage.START,
            venues -> venues.intra().bothLines(line -> line.down(true)));
    stage.restart();
    List<Event> gaps = new ArrayList<>();
    stage.listen(
        event -> {
          if (event.hasGap()) {
            gaps.add(event);
          }
        });
    stage.tickEvery(Duration.ofMillis(1));
    stage.await(Rig.PATIENCE, () -> stage.judge().state(Venue.MEXFIX.feed()) == FEED_STATE_LIVE);
    stage.pass(Duration.ofMillis(laterMs));
    stage.apply(venues -> venues.intra().bothLines(line -> line.down(false)));
    stage.awaitAllLive();
    stage.tickEvery(Duration.ofMillis(5));
    stage.rate(100);
    stage.pass(Duration.ofSeconds(6));
    assertThat(stage.judge().booksFrom(Venue.MEXFIX.feed())).isZero();
    assertThat(gaps).isEmpty();
  }

  private void start(Venue chosen, Duration dataSilence) {
    venue = chosen;
    stage =
        new VirtualStage(
            1,
            new SimulationOptions().venues(venue).dataSilence(dataSilence),
            "",
            VirtualStage.START,
            venues -> {});
    stage.restart();
    stage.awaitAllLive();
    stage.rate(50);
    stage.pass(Duration.ofSeconds(2));
  }

  private boolean isLive() {
    return stage.judge().state(venue.feed()) == FEED_STATE_LIVE;
  }

  private List<? extends Gateway<?>> gateways() {
    return switch (venue) {
      case MEXFIX -> List.of(stage.venues().mexFix());
      case FIX42 -> List.of(stage.venues().fix42());
      default -> stage.venues().meffGates();
    };
  }

  private void onEachGateway(Consumer<Gateway<?>> action) {
    stage.apply(venues -> gateways().forEach(action));
  }

  private long connections() {
    return gateways().stream().mapToLong(Gateway::connectionsAccepted).sum();
  }

  private long priceRequests() {
    return gateways().stream()
        .mapToLong(gateway -> Collections.frequency(gateway.messageTypesReceived(), "V"))
        .sum();
  }
}
