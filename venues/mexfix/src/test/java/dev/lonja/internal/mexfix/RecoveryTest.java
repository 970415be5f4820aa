package dev.lonja.internal.mexfix;

import static dev.lonja.internal.mexfix.Gateway.ID;
import static dev.lonja.internal.mexfix.Gateway.book;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.connector.FeedCommand;
import dev.lonja.internal.fix.testkit.Fix;
import dev.lonja.internal.fix.testkit.FixPeer;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.News;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.testkit.FeedRig;
import dev.lonja.internal.testkit.Recording;
import java.time.Duration;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RecoveryTest {
  private static final String OTHER = "XEMD:OTHER";

  private static final String EMPTY_OTHER = book("", "").replace("IPC MR27", "OTHER");

  private Gateway gateway;
  private FeedRig rig;
  private FixPeer peer;
  private Recording seen;

  @BeforeEach
  void goLive() {
    goLive("");
  }

  private void goLive(String settings) {
    gateway = Gateway.loggedOn("mexfix-2010", settings);
    rig = gateway.rig;
    peer = gateway.peer;
    seen = rig.seen;
    peer.send(book("5@100", "10@101"));
    peer.send(EMPTY_OTHER);
  }

  private void assertAskedForASnapshot() {
    assertThat(gateway.requests())
        .filteredOn(request -> !request.startsWith("35=2"))
        .map(request -> Fix.field(request, 35) + Fix.field(request, 263))
        .containsExactly("g0", "x0", "V0");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "268=3|269=0|270=1|271=1|269=1|270=2|271=1",
        "268=1|269=0|270=1|271=1|269=1|270=2|271=1",
        "269=0|270=1|271=1",
        "268=1|269=0|270=1.0000000001|271=1",
        "268=1|269=0|270=99999999999999999999|271=1",
        "268=1|269=0|270=1|271=-1",
        "268=1|269=0|270=1|271=1.5",
        "268=1|269=0|271=1",
        "268=1|269=0|270=1",
        "268=1|269=0|270=1|271=1|270=2|271=1",
        "268=1|270=1|271=1|269=0",
        "268=1|269=0|270=1||271=1",
        "268=2|269=0|270=1|271=1|290=1|269=1|270=2|271=1|290=41",
        "268=1|269=0|270=1|271=1|273=25:00:00"
      })
  void aBadSnapshotEndsTheLivenessOfItsBookAloneUntilItIsSentAgain(String entries) {
    peer.send("35=W|55=IPC MR27|" + entries);
    assertThat(rig.counter(Counter.BAD_MESSAGES)).isEqualTo(1);
    assertThat(seen.levels(ID)).isEqualTo("5@100 | 10@101");
    assertThat(seen.isLive(ID)).isFalse();
    assertThat(seen.isLive(OTHER)).isTrue();
    assertAskedForASnapshot();
    peer.send(book("1@1", ""));
    peer.idle(Duration.ofSeconds(20));
    assertThat(seen.isLive(ID)).isTrue();
  }

  @ParameterizedTest
  @ValueSource(strings = {"268=0", "262=1||55=IPC MR27|268=0", "55=A|55=B|268=0", "55= |268=0"})
  void aBadSnapshotOfNoCertainContractEndsTheLivenessOfAll(String body) {
    peer.send("35=W|" + body);
    assertThat(seen.isLive(ID) || seen.isLive(OTHER)).isFalse();
    assertAskedForASnapshot();
  }

  @Test
  void aSideOfMoreThanAThousandLevelsIsRefused() {
    peer.send(book("1@1 ".repeat(1000).strip(), ""));
    assertThat(seen.isLive(ID)).isTrue();
    peer.send(book("1@1 ".repeat(1001).strip(), ""));
    assertThat(seen.isLive(ID)).isFalse();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "146=2|55=A",
        "146=2|55=A|55=B|541=20270231",
        "146=1|55=A|555=2|600=B|624=1",
        "146=1|55=A|555=1|600=B|624=7",
        "146=1|55=A|200=2027"
      })
  void aBadListIsRefusedWholeAndTouchesNoBook(String body) {
    peer.send("35=y|320=1|322=1|560=0|" + body);
    assertThat(rig.counter(Counter.BAD_MESSAGES)).isEqualTo(1);
    assertThat(seen.all(Instrument.class)).isEmpty();
    assertThat(seen.isLive(ID)).isTrue();
  }

  @Test
  void aBookThatIsAlwaysBadIsAskedForEverLessOftenAndCostsNoConnection() {
    int asked = 0;
    peer.send(book("1@0.0000000001", ""));
    for (int second = 0; second < 300; second++) {
      if (!gateway.requests().isEmpty()) {
        asked++;
        peer.send(book("1@0.0000000001", ""));
      }
      peer.idle(Duration.ofSeconds(1));
    }
    assertThat(asked).isBetween(3, 10);
    assertThat(seen.isLive(OTHER)).isTrue();
  }

  @Test
  void aRefreshThatIsNotAnsweredLeadsToANewConnection() {
    peer.send("35=W|55=IPC MR27|268=1");
    peer.idle(Duration.ofSeconds(16));
    assertThat(peer.link().isOpen()).isFalse();
    assertThat(seen.status().reason().text()).contains("did not send its books again");
  }

  @Test
  void aBadChecksumIsHealedByAResendWithNoTradeLost() {
    peer.send(Gateway.trade("1@100", 1));
    long damaged = peer.nextSequence;
    byte[] bytes = peer.encode(Gateway.trade("2@101", 3));
    bytes[bytes.length - 2] ^= 1;
    peer.link().deliver(bytes);
    assertThat(seen.isLive(ID)).isFalse();
    peer.send(Gateway.trade("3@102", 6));
    peer.resend(damaged, Gateway.trade("2@101", 3));
    assertThat(seen.all(Trade.class)).map(Trade::size).containsExactly(2L, 3L);
    assertThat(seen.all(Gap.class)).isEmpty();
    assertThat(seen.isLive(ID)).isTrue();
  }

  @Test
  void aResentBookIsNeverLiveOverANewerOne() {
    long lost = peer.nextSequence++;
    peer.send(book("2@2", ""));
    peer.resend(lost, book("1@1", ""));
    peer.resend(lost, book("1@1", ""));
    assertThat(seen.everLive).noneMatch(book -> book.contains("1@1 "));
    assertThat(seen.levels(ID)).isEqualTo("2@2 |");
    assertThat(seen.isLive(ID)).isTrue();
  }

  @Test
  void afterAGapFillBooksAreRefreshedBeforeTheyAreLive() {
    long lost = peer.nextSequence++;
    peer.send("35=0");
    peer.resend(lost, "35=4|123=Y|36=" + peer.nextSequence);
    assertAskedForASnapshot();
    peer.send(EMPTY_OTHER);
    assertThat(seen.isLive(OTHER)).isTrue();
    assertThat(seen.isLive(ID)).isFalse();
  }

  @Test
  void theTwentiethSeparateGapFillIsRefreshedAsQuicklyAsTheFirst() {
    for (int gaps = 0; gaps < 20; gaps++) {
      long lost = peer.nextSequence++;
      peer.send("35=0");
      peer.resend(lost, "35=4|123=Y|36=" + peer.nextSequence);
      assertAskedForASnapshot();
      peer.send(book("2@2", ""));
      peer.send(EMPTY_OTHER);
      peer.idle(Duration.ofSeconds(20));
    }
  }

  @Test
  void ofWhatWasMissedBeforeALogonOnlyTheNewsIsPublished() {
    peer.link().drop();
    long missed = peer.nextSequence;
    peer.nextSequence += 2;
    assertThat(gateway.logOn()).first().isEqualTo("35=2|7=" + missed + "|16=" + (missed + 1));
    peer.send(book("2@2", ""));
    peer.resend(missed, book("1@1", ""));
    peer.resend(missed + 1, "35=B|148=Aviso|33=1|58=Texto");
    assertThat(seen.levels(ID)).isEqualTo("2@2 |");
    assertThat(seen.all(News.class)).hasSize(1);
  }

  @Test
  void whileTheGatewaysOwnLinkIsDownNothingIsLive() {
    peer.send("35=BD|937=1|933=1|932=1|936=1|930=MexFix|931=M1|928=2|929=Sin enlace");
    peer.send(book("2@2", ""));
    assertThat(seen.isLive(ID)).isFalse();
    assertThat(seen.status().reason().code()).isEqualTo(Reason.Code.VENUE_LINK_DOWN);
    assertThat(seen.status().reason().text()).endsWith("Sin enlace");
    peer.send("35=BD|937=1|933=1|932=2|936=1|930=MexFix|931=M1|928=1");
    assertAskedForASnapshot();
    assertThat(seen.isLive(ID)).isFalse();
    peer.send(book("3@3", ""));
    assertThat(seen.isLive(ID)).isTrue();
  }

  @Test
  void anOperatorsResyncDistrustsEveryBookAndAsksAgain() {
    assertThat(rig.command(FeedCommand.of(FeedCommand.Action.RESYNC))).isTrue();
    assertThat(seen.isLive(ID)).isFalse();
    assertAskedForASnapshot();
    assertThat(rig.command(FeedCommand.of(FeedCommand.Action.DROP_RESUME_POINT))).isFalse();
  }

  @Test
  void heartbeatsWithoutDataEndLivenessOnlyWithDataSilenceSet() {
    peer.idle(Duration.ofMinutes(2));
    assertThat(seen.isLive(ID)).isTrue();
    goLive("data-silence = 20s");
    peer.idle(Duration.ofSeconds(21));
    assertThat(seen.isLive(ID)).isFalse();
    gateway.logOn();
    peer.send(book("2@2", ""));
    peer.idle(Duration.ofSeconds(2));
    assertThat(seen.isLive(ID)).isTrue();
  }

  @Test
  void numbersThatAreNeverResetStillBringANewSubscriptionEachDay() {
    goLive("sequence-reset = never, heartbeat = 1h");
    for (int hour = 0; hour < 15; hour++) {
      peer.send("35=0");
      rig.advance(Duration.ofHours(1));
    }
    assertThat(seen.status().reason().code()).isEqualTo(Reason.Code.NEW_SESSION);
    assertThat(Integer.parseInt(Fix.field(peer.accept(), 34))).isGreaterThan(4);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"35=B|148=Aviso|33=1|58=Texto", "35=y|320=1|322=1|560=4", "35=h|336=MexDer|340=6"})
  void newsAndRefusalsDoNotMakeAnEndpointHealthy(String message) {
    Gateway first = Gateway.loggedOn("mexfix", "endpoints = [\"127.0.0.1:1\", \"127.0.0.1:2\"]");
    first.peer.send(message);
    first.peer.idle(Duration.ofSeconds(30));
    assertThat(first.rig.seen.status().reason().text()).contains("no data came");
    assertThat(first.peer.awaitLink().endpoint).hasToString("127.0.0.1:2");
  }

  @Test
  void aResetOnALiveConnectionLeavesNoBookLiveAndLeadsToNewSubscriptions() {
    Gateway reset = Gateway.loggedOn("mexfix", "");
    reset.peer.send(Gateway.book("5@100", "6@101"));
    reset.peer.nextSequence = 1;
    reset.peer.send("35=A|98=0|108=30|141=Y");

    assertThat(reset.rig.seen.isLive(Gateway.ID)).isFalse();
    assertThat(reset.logOn()).anyMatch(request -> request.startsWith("35=V|262=ID|263=1"));
  }
}
