package dev.lonja.internal.fix;

import static dev.lonja.internal.fix.FixProtocol.Numbering.CONTINUOUS;
import static dev.lonja.internal.fix.FixProtocol.Numbering.DAILY;
import static dev.lonja.internal.fix.FixProtocol.Numbering.PER_CONNECTION;
import static dev.lonja.internal.fix.FixProtocol.Numbering.RESET_ON_LOGON;
import static dev.lonja.internal.model.FeedStatus.State.DOWN;
import static dev.lonja.internal.model.FeedStatus.State.LIVE;
import static dev.lonja.internal.model.FeedStatus.State.RECOVERING;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.connector.FeedCommand;
import dev.lonja.internal.feed.FeedInput;
import dev.lonja.internal.fix.testkit.Fix;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class SequencingTest extends SessionFixture {
  @Test
  void aGapIsResentAndWhatCameBehindItFollowsInOrder() {
    start(DAILY, ONE);
    goLive();
    peer.nextSequence += 2;
    peer.send("35=W|58=five");
    peer.send("35=W|58=six");
    assertThat(peer.take()).containsExactly("35=2|7=3|16=4");
    peer.resend(3, "35=W|58=three");
    assertThat(state()).isEqualTo(RECOVERING);
    peer.resend(4, "35=W|58=four");
    peer.resend(5, "35=W|58=five");
    peer.resend(3, "35=W|58=three");
    assertThat(venue.notes).containsExactly("three", "four", "five", "six");
    assertThat(state()).isEqualTo(LIVE);
    assertThat(rig.counter(Counter.GAPS)).isEqualTo(1);
  }

  @Test
  void aSecondGapBehindTheFirstIsAskedForInItsTurn() {
    start(DAILY, ONE);
    goLive();
    peer.nextSequence = 4;
    peer.send("35=W|58=four");
    peer.nextSequence = 6;
    peer.send("35=W|58=six");
    peer.resend(3, "35=W|58=three");
    assertThat(state()).isEqualTo(RECOVERING);
    assertThat(peer.take()).containsExactly("35=2|7=3|16=3", "35=2|7=5|16=5");
    peer.resend(5, "35=W|58=five");
    assertThat(venue.notes).containsExactly("three", "four", "five", "six");
  }

  @Test
  void aGapFillIsALossButWhatItReachesOverIsKept() {
    start(DAILY, ONE);
    goLive();
    peer.nextSequence++;
    peer.send("35=W|58=four");
    peer.resend(3, "35=4|123=Y|36=5");
    peer.send("35=W|58=five");
    assertThat(venue.notes).containsExactly("missed message 3", "four", "five");
  }

  @Test
  void aSequenceResetWithoutAGapIsALossToo() {
    start(DAILY, ONE);
    goLive();
    peer.send("35=4|36=10");
    peer.nextSequence = 10;
    peer.send("35=W|58=ten");
    assertThat(venue.notes).containsExactly("missed messages 3 to 9", "ten");
  }

  @Test
  void anIgnoredResendRequestLeadsToANewConnection() {
    start(DAILY, ONE);
    goLive();
    peer.nextSequence++;
    peer.idle(Duration.ofSeconds(4));
    assertThat(state()).isEqualTo(RECOVERING);
    peer.idle(Duration.ofSeconds(3));
    assertThat(reason()).isEqualTo("the venue did not resend message 3");
    goLive();
    rig.advance(Duration.ofSeconds(1));
    assertThat(state()).isEqualTo(LIVE);
  }

  @Test
  void whatIsHeldBehindAGapIsBounded() {
    start(DAILY, ONE);
    goLive();
    peer.nextSequence++;
    for (int sent = 0; sent <= Sequencer.MAX_HELD_BYTES; sent += 60_000) {
      peer.send("35=W|58=" + "x".repeat(60_000));
    }
    assertThat(peer.link().isOpen()).isFalse();
    assertThat(reason()).contains("too much came behind");
    assertThat(venue.notes).isEmpty();
  }

  @Test
  void aRepeatedNumberThatIsNoDuplicateEndsTheConnection() {
    start(DAILY, ONE);
    goLive();
    peer.nextSequence--;
    peer.send("35=W|58=again");
    assertThat(peer.take())
        .containsExactly("35=5|58=MsgSeqNum too low, expecting 3 but received 2");
    assertThat(venue.notes).isEmpty();
  }

  @Test
  void afterGarbageTheFeedIsLiveOnlyOnceTheNextNumberShowsThatNothingWasLost() {
    start(DAILY, ONE);
    goLive();
    peer.link().deliver(Fix.bytes("garbage"));
    assertThat(state()).isEqualTo(RECOVERING);
    assertThat(peer.take()).containsExactly("35=1|112=garbled");
    peer.send("35=0|112=garbled");
    assertThat(state()).isEqualTo(LIVE);
  }

  @Test
  void aRefusedMessageUsesUpItsNumber() {
    start(DAILY, ONE);
    goLive();
    peer.send("35=W|55=A");
    peer.send("35=W|58=next");
    assertThat(venue.notes).containsExactly("refused 35=W 34=3: tag 58 is missing", "next");
    assertThat(rig.counter(Counter.BAD_MESSAGES)).isEqualTo(1);
  }

  @Test
  void afterACrashOurNumbersLeapAheadAndTheUnusedAreGapFilled() {
    start(DAILY, ONE);
    goLive();
    rig.start();
    assertThat(Fix.field(peer.logOn(), 34)).isEqualTo("1001");
    assertThat(peer.take()).containsExactly("35=2|7=1|16=2", SUBSCRIPTION);
    peer.send("35=2|7=3|16=0");
    List<String> answer = peer.takeWhole();
    assertThat(answer).map(message -> Fix.field(message, 34)).containsExactly("3", "1003");
    assertThat(answer)
        .map(Fix::body)
        .containsExactly("35=4|43=Y|36=1003|123=Y", SUBSCRIPTION.replace("35=V", "35=V|43=Y"));
  }

  @Test
  void theReserveOnDiskIsAlwaysAheadOfWhatWasSent() {
    start(DAILY, ONE);
    goLive();
    for (int i = 0; i < 2500; i++) {
      peer.send("35=1|112=ping");
      long sent = Long.parseLong(Fix.field(peer.takeWhole().get(0), 34));
      assertThat(Long.parseLong(rig.disk().get("fix.next-outgoing"))).isGreaterThan(sent + 400);
    }
  }

  @Test
  void aResendRequestForWhatWeNeverSentIsRefused() {
    start(DAILY, ONE);
    goLive();
    peer.send("35=2|7=99999999999|16=0");
    assertThat(peer.take()).isEmpty();
    assertThat(rig.counter(Counter.BAD_MESSAGES)).isEqualTo(1);
    assertThat(state()).isEqualTo(LIVE);
  }

  @Test
  void afterACleanStopTheNumbersGoOnExactly() {
    start(DAILY, ONE);
    goLive();
    rig.input(new FeedInput.Shutdown());
    assertThat(peer.take()).containsExactly("35=5");
    peer.send("35=5");
    assertThat(rig.isFinished()).isTrue();
    rig.start();
    assertThat(Fix.field(peer.logOn(), 34)).isEqualTo("4");
    assertThat(peer.take()).containsExactly(SUBSCRIPTION);
  }

  @Test
  void aLogonReplyNumberedTooLowIsFollowedWithAWarning() {
    start(DAILY, ONE);
    goLive();
    peer.link().drop();
    peer.nextSequence = 1;
    goLive();
    assertThat(state()).isEqualTo(LIVE);
    assertThat(rig.seen.status().warnings().toString()).contains("1, lower than the 3 expected");
  }

  @Test
  void theNumberThatTheVenueSaysItExpectsIsUsedNextTime() {
    start(DAILY, ONE);
    peer.accept();
    peer.send("35=5|58=MsgSeqNum too low, expecting 77 but received 1");
    assertThat(reason()).contains("expecting 77");
    assertThat(Fix.field(peer.accept(), 34)).isEqualTo("77");
  }

  @ParameterizedTest
  @CsvSource({
    "Secuencia demasiado baja, 2900, 1",
    "Secuencia demasiado baja, 900000, 2",
    "'Se esperaba 2900, se recibio %s', 2900, 1",
    "%%MFE1042-Error 77 de secuencia, 2900, 2"
  })
  void aLogonRefusedAsTooLowInAnyWordsFindsANumberThatIsTaken(
      String text, int expected, int refusals) {
    start(DAILY, ONE);
    for (int i = 0; i < refusals; i++) {
      String number = Fix.field(peer.accept(), 34);
      assertThat(Integer.parseInt(number)).isLessThan(expected);
      peer.send("35=5|58=" + text.formatted(number));
      peer.nextSequence = 1;
    }

    assertThat(Integer.parseInt(Fix.field(goLive(), 34))).isGreaterThanOrEqualTo(expected);
    assertThat(state()).isEqualTo(LIVE);
  }

  @Test
  void refusalsForAnotherCauseDoNotUseUpTheNumbersAndANumberTooHighIsLowered() {
    start(CONTINUOUS, ONE);
    for (int i = 0; i < 40; i++) {
      assertThat(Integer.parseInt(Fix.field(peer.accept(), 34))).isLessThan(10_000_010);
      peer.send("35=5|58=Mercado cerrado");
    }
    String number = Fix.field(peer.accept(), 34);
    peer.send("35=5|58=MsgSeqNum too high, expecting 7 but received " + number);

    assertThat(Fix.field(peer.accept(), 34)).isEqualTo("7");
  }

  @Test
  void dailyNumbersStartAgainAtMidnightWhetherConnectedOrNot() {
    start(DAILY, ONE + ", heartbeat = 1h");
    goLive();
    for (int hour = 0; hour < 15; hour++) {
      peer.send("35=0");
      rig.advance(Duration.ofHours(1));
    }
    assertThat(peer.take()).last().isEqualTo("35=5");
    peer.nextSequence = 1;
    assertThat(Fix.field(goLive(), 34)).isEqualTo("1");
    assertThat(rig.seen.status().warnings()).isEmpty();
    rig.command(FeedCommand.of(FeedCommand.Action.STOP));
    rig.advance(Duration.ofDays(1));
    rig.start().command(FeedCommand.of(FeedCommand.Action.START));
    assertThat(Fix.field(peer.accept(), 34)).isEqualTo("1");
  }

  @Test
  void continuousNumbersOutlastMidnight() {
    start(CONTINUOUS, ONE);
    goLive();
    rig.command(FeedCommand.of(FeedCommand.Action.STOP));
    rig.advance(Duration.ofDays(1));
    rig.command(FeedCommand.of(FeedCommand.Action.START));
    assertThat(Fix.field(peer.accept(), 34)).isEqualTo("4");
  }

  @Test
  void anOperatorSetsTheNumbersEvenWhileTheFeedIsStopped() {
    start(DAILY, ONE);
    goLive();
    rig.command(FeedCommand.of(FeedCommand.Action.STOP));
    assertThat(rig.command(new FeedCommand(FeedCommand.Action.SET_SEQUENCE, 50, 70))).isTrue();
    rig.start().command(FeedCommand.of(FeedCommand.Action.START));
    peer.nextSequence = 70;
    assertThat(Fix.field(peer.logOn(), 34)).isEqualTo("50");
    assertThat(peer.take()).containsExactly(SUBSCRIPTION);
  }

  @Test
  void numbersPerConnectionMayPassTwoToThe31AndAGapMeansANewConnection() {
    start(new FixProtocol("FIXT.1.1", PER_CONNECTION, Duration.ZERO), ONE);
    peer.nextSequence = Integer.MAX_VALUE;
    goLive();
    peer.send("35=1|112=ping");
    assertThat(peer.take()).containsExactly("35=0|112=ping");
    peer.nextSequence++;
    peer.send("35=W|58=late");
    assertThat(peer.take()).containsExactly("35=5");
    assertThat(state()).isEqualTo(DOWN);
    assertThat(venue.notes).isEmpty();
    String logon = peer.accept();
    assertThat(Fix.field(logon, 34)).isEqualTo("1");
    assertThat(Fix.body(logon))
        .isEqualTo("35=A|98=0|108=10|553=user|554=s3cr3tPw|1137=9|1181=5000000000");
    assertThat(rig.command(new FeedCommand(FeedCommand.Action.SET_SEQUENCE, 5, 5))).isFalse();
    assertThat(rig.disk().keySet()).noneMatch(key -> key.startsWith("fix."));
  }

  @ParameterizedTest
  @EnumSource(names = {"RESET_ON_LOGON", "DAILY"})
  void aResetOnALiveConnectionIsAnsweredInKindAndTheDialectIsToldOnce(
      FixProtocol.Numbering numbering) {
    start(new FixProtocol("FIX.4.2", numbering, Duration.ZERO), ONE);
    goLive();
    peer.nextSequence = 1;
    peer.send("35=A|98=0|108=10|141=Y");
    assertThat(peer.takeWhole()).singleElement().asString().contains("|35=A|34=1|", "|141=Y|");
    peer.nextSequence = 1;
    peer.send("35=A|98=0|108=10|141=Y");
    peer.send("35=W|58=two");
    peer.send("35=1|112=ping");

    assertThat(peer.takeWhole()).singleElement().asString().contains("|35=0|34=2|");
    assertThat(venue.notes).containsExactly("reset", "two");
    assertThat(state()).isEqualTo(LIVE);
  }

  @Test
  void aResetWhileAMessageIsMissingEndsTheWaitForIt() {
    start(RESET_ON_LOGON, ONE);
    goLive();
    peer.nextSequence++;
    peer.send("35=W|58=held");
    peer.nextSequence = 1;
    peer.send("35=A|98=0|108=10|141=Y");

    peer.send("35=W|58=new");

    assertThat(venue.notes).containsExactly("reset", "new");
    assertThat(state()).isEqualTo(LIVE);
  }

  @ParameterizedTest
  @CsvSource({"'', 1", "|122=20270112-15:00:05.000, 10"})
  void aResentMessageWithoutACredibleFirstTimeIsRejectedAndNotApplied(String time, int code) {
    start(DAILY, ONE);
    goLive();
    peer.send("35=W|43=Y" + time + "|58=three");
    peer.send("35=W|58=four");

    assertThat(peer.take()).singleElement().asString().startsWith("35=3|45=3|373=" + code + "|");
    assertThat(venue.notes).hasSize(2).endsWith("four");
    assertThat(venue.notes.get(0)).startsWith("refused 35=W 34=3").contains("(122)");
  }

  @ParameterizedTest
  @ValueSource(strings = {"35=4|36=2", "35=4|123=Y|36=3", "35=4|123=Y|36=1"})
  void aSequenceResetThatLowersTheNumberIsRejected(String reset) {
    start(DAILY, ONE);
    goLive();
    peer.send(reset);
    peer.nextSequence = 3;
    peer.send("35=W|58=three");

    assertThat(peer.take()).singleElement().asString().startsWith("35=3|45=3|373=5|");
    assertThat(venue.notes).containsExactly("three");
    assertThat(rig.fired("message_rejected")).isEqualTo(1);
  }

  @Test
  void aResetOnLogonIsAnnounced() {
    start(new FixProtocol("FIX.4.2", RESET_ON_LOGON, Duration.ZERO), ONE);
    goLive();
    peer.link().drop();
    peer.nextSequence = 1;
    assertThat(goLive()).contains("|34=1|", "|141=Y|");
    peer.idle(Duration.ofSeconds(30));
    assertThat(state()).isEqualTo(LIVE);
  }
}
