package dev.lonja.internal.fix;

import static dev.lonja.internal.fix.FixProtocol.Numbering.DAILY;
import static dev.lonja.internal.model.FeedStatus.State.LIVE;
import static dev.lonja.internal.model.FeedStatus.State.RECOVERING;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.connector.FeedCommand;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Times;
import java.time.Duration;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the venue sent before a Logon, and we did not apply. */
class BacklogTest extends SessionFixture {
  @BeforeEach
  void loseTheFirstConnection() {
    start(DAILY, ONE);
    goLive();
    peer.link().drop();
  }

  @Test
  void theBacklogComesFirstAndOnceEvenIfTheSnapshotOvertakesIt() {
    peer.nextSequence += 3;
    peer.logOn();
    assertThat(peer.take()).containsExactly("35=2|7=3|16=5", SUBSCRIPTION);
    peer.send("35=W|58=snapshot");
    peer.resend(3, "35=W|58=three");
    peer.resend(3, "35=W|58=three");
    rig.advance(ofMillis(900));
    peer.resend(4, "35=W|58=four");
    rig.advance(ofMillis(900));
    assertThat(state()).isEqualTo(RECOVERING);
    peer.resend(5, "35=4|123=Y|36=8");

    assertThat(venue.notes).containsExactly("old three", "old four", "snapshot");
    assertThat(state()).isEqualTo(LIVE);
  }

  @Test
  void aVenueThatDoesNotResendHoldsTheBooksUpForASecondAndIsAskedTwiceMore() {
    peer.nextSequence++;
    goLive();
    rig.advance(ofSeconds(1));
    assertThat(state()).isEqualTo(LIVE);

    peer.idle(ofSeconds(60));
    assertThat(peer.take()).filteredOn("35=2|7=3|16=3"::equals).hasSize(2);
    assertThat(state()).isEqualTo(LIVE);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void pendingNewsOutlivesALinkThatDropsBeforeTheResendAndNothingComesTwice(boolean crash) {
    peer.nextSequence++;
    peer.logOn();
    peer.send("35=B|58=five");
    rig.advance(ofSeconds(1));
    assertThat(rig.disk()).containsEntry("fix.next-incoming", "3");
    if (crash) {
      rig.start();
    } else {
      peer.link().drop();
    }

    peer.nextSequence++;
    peer.logOn();
    assertThat(peer.take()).startsWith("35=2|7=3|16=6");
    peer.resend(3, "35=B|58=three");
    peer.resend(4, "35=4|123=Y|36=5");
    peer.resend(5, "35=B|58=five");
    peer.resend(6, "35=B|58=six");
    assertThat(venue.notes).containsExactly("five", "old three", "old six");

    rig.start();
    peer.logOn();
    assertThat(peer.take()).containsExactly(SUBSCRIPTION);
  }

  @Test
  void newsQueuedAsTheFirstOfNewNumbersIsFetched() {
    peer.nextSequence = 2;
    peer.logOn();
    assertThat(peer.take()).startsWith("35=2|7=1|16=1");
    peer.resend(1, rig.nowNs() - Times.HOUR, "35=B|58=queued");

    assertThat(venue.notes).containsExactly("old queued");
  }

  @Test
  void newNumbersThatTheQueueHidesAreShownByTheVenuesRequestForOurFirstMessage() {
    peer.logOn();
    peer.take();
    peer.send("35=2|7=1|16=0");
    assertThat(peer.take()).endsWith("35=2|7=1|16=2");
    peer.resend(1, "35=B|58=one");
    peer.resend(2, "35=B|58=two");

    assertThat(venue.notes).containsExactly("old one", "old two");
  }

  @Test
  void whatWasAppliedYesterdayIsNotRepeatedByAVenueWhoseNumbersGoOn() {
    long firstNs = rig.nowNs();
    goLive();
    rig.advance(ofSeconds(1));
    long newsNs = rig.nowNs();
    peer.send("35=B|58=five");
    rig.command(FeedCommand.of(FeedCommand.Action.STOP));
    rig.advance(Duration.ofDays(1));
    rig.start().command(FeedCommand.of(FeedCommand.Action.START));
    venue.notes.clear();

    peer.nextSequence++;
    peer.logOn();
    peer.resend(2, firstNs, "35=W|58=first");
    peer.resend(5, newsNs, "35=B|58=five");
    peer.resend(6, "35=B|58=six");
    assertThat(venue.notes).containsExactly("old six");
    assertThat(rig.fired("resent_repeat")).isEqualTo(2);
  }

  @Test
  void aLongDayIsNotAskedForAgainFromAVenueWhoseNumbersGoOn() {
    rig.command(new FeedCommand(FeedCommand.Action.SET_SEQUENCE, 0, 5000));
    rig.command(FeedCommand.of(FeedCommand.Action.STOP));
    rig.advance(Duration.ofDays(1));
    rig.command(FeedCommand.of(FeedCommand.Action.START));
    peer.nextSequence = 5001;
    peer.logOn();

    assertThat(peer.take()).startsWith("35=2|7=5000|16=5000");
  }

  @Test
  void newsThatMustBeRejectedIsAnnouncedAsAGap() {
    peer.nextSequence++;
    peer.logOn();
    peer.resend(3, rig.nowNs() + Times.HOUR, "35=B|58=three");

    assertThat(venue.notes).isEmpty();
    assertThat(rig.seen.last(Gap.class).reason().text()).contains("News was rejected");
  }
}
