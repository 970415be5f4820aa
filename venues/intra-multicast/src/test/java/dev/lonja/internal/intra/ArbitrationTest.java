package dev.lonja.internal.intra;

import static dev.lonja.internal.intra.Bytes.asks;
import static dev.lonja.internal.intra.Bytes.bids;
import static dev.lonja.internal.intra.Bytes.packet;
import static dev.lonja.internal.intra.Bytes.trade;
import static dev.lonja.internal.intra.Exchange.A;
import static dev.lonja.internal.intra.Exchange.B;
import static dev.lonja.internal.model.FeedStatus.State.DOWN;
import static dev.lonja.internal.model.FeedStatus.State.LIVE;
import static dev.lonja.internal.model.FeedStatus.State.RECOVERING;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.connector.FeedCommand;
import dev.lonja.internal.model.BooksVoided;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.testkit.FeedRig;
import dev.lonja.internal.testkit.Recording;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Lines, sessions and silence, with no recovery service. */
class ArbitrationTest {
  private final Exchange exchange = Exchange.live("");
  private final Recording seen = exchange.seen;

  @BeforeEach
  void forgetTheStart() {
    seen.events.clear();
  }

  @Test
  void aLossThatTheOtherLineCoversIsNoInterruption() {
    exchange.on(A, 4, trade(7, 2, 1, "100"));
    exchange.pass(15);
    exchange.on(B, 3, trade(7, 1, 1, "100"), trade(7, 2, 1, "100"));
    exchange.pass(1000);
    assertThat(exchange.tradeNumbers()).containsExactly("1", "2");
    assertThat(seen.all(FeedStatus.class)).isEmpty();
    assertThat(
            Stream.of("line_a_lost", "line_b_lost", "line_b_lag_ns", "gaps")
                .map(exchange.rig::counter))
        .containsExactly(1L, 0L, 15 * Times.MILLISECOND, 0L);
  }

  @Test
  void aLineThatIsFarBehindEndsLivenessButStillHeals() {
    exchange.on(A, 4, bids(7, "2@100"));
    exchange.pass(20);
    assertThat(exchange.state()).isEqualTo(RECOVERING);
    exchange.pass(180);
    exchange.on(B, 3, asks(7, "3@101"));
    assertThat(exchange.book()).isEqualTo("2@100 | 3@101");
    assertThat(seen.all(Gap.class)).isEmpty();
  }

  @Test
  void linesCutDifferentlyAndReorderedGiveEachMessageOnce() {
    exchange.on(A, 5, trade(7, 3, 1, "100"), trade(7, 4, 1, "100"));
    exchange.on(A, 3, trade(7, 1, 1, "100"));
    exchange.on(B, 3, trade(7, 1, 1, "100"), trade(7, 2, 1, "100"), trade(7, 3, 1, "100"));
    exchange.on(B, 6, trade(7, 4, 1, "100"), trade(7, 5, 1, "100"));
    assertThat(exchange.tradeNumbers()).containsExactly("1", "2", "3", "4", "5");
  }

  @Test
  void anUnhealedGapKeepsTheTradesBehindItAndNoOldSide() {
    exchange.next++;
    exchange.send(trade(7, 2, 1, "100"), bids(7, "1@99"));
    assertThat(exchange.state()).isEqualTo(RECOVERING);
    exchange.pass(250);
    assertThat(exchange.state()).isEqualTo(LIVE);
    assertThat(seen.status().reason().text()).isEqualTo("lost 1 of messages 3 to 3");
    assertThat(seen.all(Gap.class)).extracting(Gap::missedEvents).containsExactly(1L);
    assertThat(seen.all(Trade.class)).extracting(Trade::sessionVolume).containsExactly(Sizes.NONE);
    assertThat(exchange.book()).isEqualTo("not live");
    exchange.send(asks(7, "1@102"));
    assertThat(exchange.book()).isEqualTo("1@99 | 1@102");
  }

  @Test
  void afterALateStartABookNeedsBothSides() {
    Exchange late = Exchange.started("");
    late.next = 1000;
    late.send(bids(7, "5@100"));
    late.pass(250);
    assertThat(late.state()).isEqualTo(LIVE);
    assertThat(late.seen.everLive).isEmpty();
    assertThat(late.seen.all(Gap.class)).extracting(Gap::missedEvents).containsExactly(999L);
    late.send(asks(7, ""));
    assertThat(late.book()).isEqualTo("5@100 |");
  }

  @Test
  void aHeartbeatMayCarryTheLastNumber() {
    exchange.on(A, 2);
    assertThat(exchange.state()).isEqualTo(LIVE);
    Exchange last = Exchange.live(Exchange.ONE_LINE + "heartbeat-sequence = last");
    last.on(A, 2);
    assertThat(last.state()).isEqualTo(LIVE);
    last.on(A, 3);
    assertThat(last.state()).isEqualTo(RECOVERING);
  }

  @Test
  void numberingMayBeginAtZero() {
    Exchange zero = Exchange.started("");
    zero.next = 0;
    zero.send();
    zero.send(bids(7, "5@100"));
    zero.send(asks(7, "5@101"));
    assertThat(zero.book()).isEqualTo("5@100 | 5@101");
  }

  @Test
  void aNewSessionIsOneResetThoughLineBIsStillInTheOld() {
    exchange.session = 2;
    exchange.on(A, 1, bids(7, "5@98"));
    exchange.pass(200);
    exchange.rig.link(B).deliver(packet(19, 1, 3, bids(7, "9@9")));
    exchange.on(B, 1, bids(7, "5@98"));
    exchange.rig.link(A).deliver(packet(19, 1, 4, bids(7, "9@9")));
    assertThat(exchange.book()).isEqualTo("not live");
    exchange.on(A, 2, asks(7, ""));
    assertThat(exchange.book()).isEqualTo("5@98 |");
    assertThat(seen.all(BooksVoided.class)).hasSize(1);
    assertThat(exchange.rig.counter("old_session_packets")).isEqualTo(2);
  }

  @Test
  void aNewSessionRepeatsNoTradeAndReusesNoId() {
    exchange.send(trade(7, 1, 4, "100"), trade(7, 2, 4, "100"));
    exchange.session = 2;
    exchange.next = 1;
    exchange.send(trade(7, 1, 4, "100"), trade(7, 2, 9, "100"));
    assertThat(seen.all(Trade.class))
        .extracting(t -> t.id().replaceAll(".*/|t\\d+", ""))
        .containsExactly("1", "2", "2.2");
    assertThat(seen.last(Gap.class).reason().code()).isEqualTo(Reason.Code.NEW_SESSION);
  }

  @Test
  void aGapReachesBackToWhenTheLastPacketWasMadeHoweverLateThatCame() {
    exchange.pass(1500);
    exchange.aheadMs = -1500;
    exchange.send(bids(7, "6@100"));
    exchange.session = 2;
    exchange.next = 1;
    exchange.send(bids(7, "7@100"));
    assertThat(seen.last(Gap.class).fromNs()).isEqualTo(Bytes.TIME_MS * 1_000_000);
  }

  @Test
  void aGapReachesBackPastHeartbeatsToTheLastMessage() {
    exchange.pass(5000);
    exchange.send();
    exchange.next++;
    exchange.send(bids(7, "6@100"));
    exchange.pass(250);

    assertThat(seen.last(Gap.class).fromNs()).isEqualTo(Times.of(FeedRig.START));
  }

  @Test
  void numbersThatBeginAgainInTheSameSessionAreFollowedAfterTheSilence() {
    exchange.send(bids(7, "6@100"));
    exchange.next = 1;
    for (int i = 0; i < 3; i++) {
      exchange.pass(5000);
      exchange.send();
    }
    exchange.send(bids(7, "1@50"), asks(7, ""));
    assertThat(seen.all(FeedStatus.class))
        .extracting(FeedStatus::state)
        .containsExactly(RECOVERING, DOWN, LIVE);
    assertThat(exchange.book()).isEqualTo("1@50 |");
  }

  @Test
  void otherMessagesUnderOldNumbersAreAFreshStartAtOnce() {
    exchange.send(bids(7, "6@100"));
    exchange.next = 1;
    for (int size = 1; size <= 5; size++) {
      exchange.send(bids(7, size + "@50"));
    }
    exchange.pass(250);
    assertThat(seen.everLive).noneMatch(book -> book.contains("@50"));
    exchange.send(asks(7, ""));
    assertThat(exchange.book()).isEqualTo("5@50 |");
  }

  @Test
  void aLineThatIsStillInTheOldNumberingIsIgnored() {
    exchange.pass(2000);
    byte[] old = exchange.stamped(packet(19, 1, 3, asks(7, "9@9")));
    exchange.on(A, 1, bids(7, "1@50"), asks(7, "1@51"));
    exchange.rig.link(B).deliver(old);

    assertThat(exchange.book()).isEqualTo("1@50 | 1@51");
  }

  @Test
  void groupsOnOnePortNeverMix() {
    exchange.rig.link(A).deliver(packet(7, 1, 3, bids(7, "9@9")));
    exchange.rig.link(A).deliver(packet(8, 5, 900, bids(7, "9@9")));
    exchange.send(bids(7, "6@100"));
    assertThat(seen.events).hasSize(1);
    assertThat(exchange.book()).isEqualTo("6@100 | 5@101");
  }

  @Test
  void aLineThatOnlyCatchesUpDoesNotPutTheSilenceOff() {
    exchange.on(A, 3, bids(7, "6@100"));
    exchange.pass(7000);
    exchange.on(B, 3, bids(7, "6@100"));
    exchange.pass(500);
    assertThat(exchange.state()).isEqualTo(DOWN);
  }

  @Test
  void aLineThatLagsNeitherMakesTheFeedLateNorPutsTheSilenceOffWithItsHeartbeats() {
    for (int beat = 0; beat < 100; beat++) {
      exchange.pass(2000);
      byte[] heartbeat = exchange.stamped(packet(19, 1, 3));
      exchange.rig.link(A).deliver(heartbeat);
      exchange.pass(3000);
      exchange.rig.link(B).deliver(heartbeat);
    }
    assertThat(seen.all(FeedStatus.class)).isEmpty();

    exchange.pass(4500);
    assertThat(exchange.state()).isEqualTo(DOWN);
  }

  @ParameterizedTest
  @ValueSource(longs = {-7_200_000, 0, 3000})
  void packetsThatComeLateEndLivenessWhateverTheVenuesClockShows(long aheadMs) {
    Exchange late = Exchange.started("");
    late.aheadMs = aheadMs;
    late.send(bids(7, "5@100"));
    late.pass(4000);
    late.send(bids(7, "6@100"));
    assertThat(late.book()).isEqualTo("6@100 |");

    late.pass(4000);
    late.aheadMs -= 2500;
    late.send(bids(7, "7@100"));
    assertThat(late.book()).isEqualTo("not live");
  }

  @Test
  void oneOtherMessageUnderAnOldNumberEndsLivenessUntilTheNumberingGoesOn() {
    exchange.on(A, 1, bids(7, "1@50"));
    assertThat(exchange.state()).isEqualTo(RECOVERING);

    exchange.send();
    assertThat(exchange.book()).isEqualTo("5@100 | 5@101");
  }

  @Test
  void silenceIsDownAndLosesNoBookIfNothingWasSent() {
    exchange.pass(7499);
    assertThat(exchange.state()).isEqualTo(LIVE);
    exchange.pass(1);
    assertThat(exchange.state()).isEqualTo(DOWN);
    exchange.send();
    assertThat(exchange.book()).isEqualTo("5@100 | 5@101");
  }

  @ParameterizedTest
  @CsvSource({"data-silence = 8s, DOWN", "'', LIVE"})
  void heartbeatsAloneAreLifeUnlessDataSilenceIsSet(String settings, FeedStatus.State state) {
    Exchange quiet = Exchange.live(settings);
    for (int i = 0; i < 4; i++) {
      quiet.pass(5000);
      quiet.on(A, 3);
    }
    assertThat(quiet.state()).isEqualTo(state);
    assertThat(quiet.warnings()).isEqualTo("nothing comes on " + B);
  }

  @Test
  void aDamagedPacketEndsLivenessUntilASoundOneSettlesIt() {
    byte[] whole = packet(19, 1, 3, bids(7, "6@100"));
    exchange.rig.link(A).deliver(Arrays.copyOf(whole, whole.length - 1));
    assertThat(exchange.state()).isEqualTo(LIVE);
    exchange.pass(1000);
    assertThat(exchange.state()).isEqualTo(RECOVERING);
    exchange.rig.link(B).deliver(whole);
    assertThat(exchange.book()).isEqualTo("6@100 | 5@101");
  }

  @Test
  void aLineThatCannotListenIsTriedAgain() {
    exchange.rig.link(A).drop();
    assertThat(exchange.state()).isEqualTo(LIVE);
    exchange.rig.link(B).drop();
    assertThat(exchange.state()).isEqualTo(DOWN);
    exchange.pass(400);
    exchange.send();
    assertThat(exchange.book()).isEqualTo("5@100 | 5@101");
    assertThat(exchange.warnings()).isEmpty();
  }

  @Test
  void reconnectingKeepsTheSequenceAndResyncDistrustsTheBooks() {
    FeedRig.Link old = exchange.rig.link(A);
    exchange.rig.command(FeedCommand.of(FeedCommand.Action.RECONNECT));
    assertThat(old.isOpen()).isFalse();
    exchange.send();
    assertThat(exchange.book()).isEqualTo("5@100 | 5@101");
    exchange.rig.command(FeedCommand.of(FeedCommand.Action.RESYNC));
    exchange.send(bids(7, "6@100"));
    assertThat(exchange.book()).isEqualTo("not live");
    assertThat(exchange.rig.command(FeedCommand.of(FeedCommand.Action.SET_SEQUENCE))).isFalse();
  }

  @Test
  void stoppingPublishesWhatWasHeld() {
    exchange.next++;
    exchange.send(trade(7, 2, 1, "100"));
    exchange.rig.command(FeedCommand.of(FeedCommand.Action.STOP));
    assertThat(exchange.tradeNumbers()).containsExactly("2");
    assertThat(seen.all(Gap.class)).hasSize(1);
  }

  @ParameterizedTest
  @CsvSource({
    "'', 1, not live",
    "'', 23, 5@98 |",
    "session-starts-empty = true, 1, 5@98 |",
    "session-starts-empty = false, 23, not live"
  })
  void onlyADaysFirstSessionIsTakenToStartEmpty(String settings, int hours, String book) {
    Exchange other = Exchange.live(settings);
    other.pass(hours * 3_600_000L);
    other.list(Bytes.future(7, "IPC", "MR27"));
    other.session++;
    other.next = 1;
    other.send(bids(7, "5@98"));
    assertThat(other.book()).isEqualTo(book);
  }

  @Test
  void aDayThatFellSilentBeforeItsCloseIsAGapThoughTheNextBeginsAfresh() {
    exchange.pass(23 * 3_600_000L);
    exchange.list(Bytes.future(7, "IPC", "MR27"));
    exchange.session++;
    exchange.next = 1;
    exchange.send(trade(7, 1, 2, "100"));
    assertThat(seen.all(Gap.class)).map(Gap::fromNs).containsExactly(Times.of(FeedRig.START));
    assertThat(seen.last(Trade.class).sessionVolume()).isEqualTo(2);
  }

  @Test
  void anOldNumberOnANewerPacketEndsLivenessAtOnce() {
    exchange.pass(2000);
    byte[] restarted = packet(19, 1, 1, bids(7, "1@50"));
    ByteBuffer.wrap(restarted).putLong(9, Bytes.TIME_MS + 2000);
    exchange.rig.link(A).deliver(restarted);
    assertThat(exchange.book()).isEqualTo("not live");
    assertThat(seen.last(Gap.class).reason().code()).isEqualTo(Reason.Code.NEW_SESSION);
  }
}
