package dev.lonja.internal.mexfix;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lonja.internal.connector.FeedCommand;
import dev.lonja.internal.fix.testkit.Fix;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Reason;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RequestsTest {
  private static final String ENTRY_TYPES =
      "267=9|269=0|269=1|269=2|269=4|269=6|269=7|269=8|269=B|269=C";

  private static List<String> requests(String type, String settings) {
    Gateway gateway = new Gateway(type, settings);
    gateway.rig.start();
    return gateway.logOn();
  }

  @Test
  void theLogonIsAsSpecifiedAndNothingFollowsItUntilItIsAnswered() {
    Gateway gateway = new Gateway("mexfix", "");
    gateway.rig.start();
    assertThat(gateway.peer.accept())
        .contains(
            "|35=A|34=1|49=MEMBER|50=001|52=20270112-15:00:00.000|56=XEMD|57=M1"
                + "|98=0|108=30|553=MEMBER001|554=s3cr3tPw|10=");
  }

  @Test
  void exactlyOneSetOfRequestsFollowsEachLogon() {
    Gateway gateway = new Gateway("mexfix", "");
    gateway.rig.start();
    for (int restart = 0; restart < 4; restart++) {
      assertThat(gateway.logOn())
          .containsExactly(
              "35=g|335=ID|263=1",
              "35=x|320=ID|559=1|55=[N/A]|461=XXXXXX|263=1|5682=1",
              "35=V|262=ID|263=1|264=0|265=0|" + ENTRY_TYPES + "|146=1|55=[N/A]|461=XXXXXX");
      gateway.peer.idle(Duration.ofSeconds(45));
      assertThat(gateway.requests()).isEmpty();
      gateway.peer.link().drop();
    }
  }

  @Test
  void contractsAreSelectedBySymbolAndByCfiCode() {
    assertThat(requests("mexfix", "symbols = [\"IPC MR27\"], cfi-codes = oxxxxs, depth = 5"))
        .containsExactly(
            "35=g|335=ID|263=1",
            "35=x|320=ID|559=0|55=IPC MR27|263=1|5682=1",
            "35=x|320=ID|559=1|55=[N/A]|461=OXXXXS|263=1|5682=1",
            "35=V|262=ID|263=1|264=5|265=0|" + ENTRY_TYPES + "|146=1|55=IPC MR27",
            "35=V|262=ID|263=1|264=5|265=0|" + ENTRY_TYPES + "|146=1|55=[N/A]|461=OXXXXS");
  }

  @Test
  void the2010EditionSelectsByGroupAndMaturityAndNeverAsksForTheNetworkStatus() {
    assertThat(requests("mexfix-2010", "security-ids = [21], maturities = [\"2027-03-w2\"]"))
        .containsExactly(
            "35=g|335=ID|263=1",
            "35=x|320=ID|559=1|55=[N/A]|48=21|22=8|200=202703w2|263=1|5682=1",
            "35=V|262=ID|263=1|264=0|265=0|"
                + ENTRY_TYPES
                + "|146=1|55=[N/A]|48=21|22=8|200=202703w2");
  }

  @ParameterizedTest
  @CsvSource({
    "mexfix, security-ids = [21], security-ids: unknown key",
    "mexfix, cfi-codes = [FXXSX], not six letters",
    "mexfix, symbols = [ABCDEFGHIJKLMNOPQ], 16 characters",
    "mexfix, sequence-reset = weekly, not one of daily",
    "mexfix-2010, maturities = [202713], not a maturity"
  })
  void aWrongSettingIsNamed(String type, String settings, String message) {
    assertThatThrownBy(() -> new Gateway(type, settings)).hasMessageContaining(message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "35=Y|262=9|281=5|58=Too deep; prices (unsupported depth): Too deep",
        "35=Y|262=9|281=0|58=%MFE000123-Criterio; (invalid selection, error 000123): %MFE000123-Criterio",
        "35=h|335=9|336=MexDer|340=6|58=Not now; the session status: Not now",
        "35=y|320=9|322=1|560=1; the contract list (invalid or unsupported request)",
        "35=y|320=9|322=1|560=2; the contract list (no contract matches)",
        "35=y|320=9|322=1|560=5; the contract list (unsupported CFI code)",
        "35=f|324=9|55=[N/A]|325=N|326=19; contract statuses (no contract matches)",
        "35=f|324=9|55=[N/A]|325=N|326=20|58=Bad; contract statuses (invalid request): Bad",
        "35=j|45=2|372=g|380=3|58=No; our message 2, 35=g (unsupported type): No",
        "35=3|45=3|373=5|58=Out of range; our message 3 for XXXXXX (373=5): Out of range"
      })
  void aRefusalIsShownWithTheVenuesTextAndTheRestGoesOn(String answer, String shown) {
    Gateway gateway = Gateway.loggedOn("mexfix", "");
    gateway.peer.send(answer);
    assertThat(gateway.rig.seen.status().state()).isEqualTo(FeedStatus.State.RECOVERING);
    assertThat(gateway.rig.seen.events).allMatch(event -> event.instrument() == null);
    gateway.peer.send(Gateway.book("5@100", ""));

    FeedStatus status = gateway.rig.seen.status();
    assertThat(gateway.rig.seen.isLive(Gateway.ID)).isTrue();
    assertThat(status.reason().code()).isEqualTo(Reason.Code.REQUEST_REFUSED);
    assertThat(status.reason().text()).endsWith(shown);
    assertThat(status.warnings()).containsExactly(status.reason().text());

    gateway.peer.link().drop();
    gateway.logOn();
    assertThat(gateway.rig.seen.status().warnings()).isEmpty();
  }

  @Test
  void aListThatIsUnavailableForNowIsAskedForAgain() {
    Gateway gateway = new Gateway("mexfix", "");
    gateway.rig.start();
    gateway.peer.logOn();
    gateway.peer.send("35=y|320=" + Fix.field(gateway.peer.take().get(1), 320) + "|322=1|560=4");
    assertThat(gateway.rig.seen.status().reason().text()).contains("for XXXXXX", "unavailable");
    gateway.peer.idle(Duration.ofSeconds(31));
    assertThat(gateway.requests()).singleElement().asString().startsWith("35=x|");
    assertThat(gateway.rig.seen.status().warnings()).isEmpty();
  }

  @Test
  void anEchoedPasswordIsShownNowhere() {
    Gateway gateway = new Gateway("mexfix", "");
    gateway.rig.start();
    gateway.peer.accept();
    gateway.peer.send("35=A|98=0|108=30|553=MEMBER001|554=s3cr3tPw");
    gateway.peer.send(Gateway.book("1@1", ""));
    gateway.peer.send(Gateway.book("1@s3cr3tPw", ""));
    gateway.peer.send("35=3|45=1|58=554=s3cr3tPw is weak");
    gateway.peer.send("35=5|58=s3cr3tPw has expired");
    assertThat(gateway.rig.seen.events.toString() + gateway.rig.disk())
        .contains("is weak", "has expired")
        .doesNotContain("s3cr3tPw");
  }

  @Test
  void pricesRefusedBeforeTheVenueHadItsContractsAreAskedForOnceItHasThem() {
    Gateway gateway = new Gateway("mexfix", "");
    gateway.rig.start();
    gateway.peer.logOn();
    List<String> sent = gateway.peer.take();
    String list = "35=y|320=" + Fix.field(sent.get(1), 320);
    gateway.peer.send(list + "|322=1|560=2");
    gateway.peer.send("35=Y|262=" + Fix.field(sent.get(2), 262) + "|281=0");
    gateway.peer.idle(Duration.ofMinutes(2));
    assertThat(gateway.requests()).isEmpty();
    gateway.peer.send(list + "|322=2|560=0|325=Y|146=1|55=A");
    gateway.peer.send(list + "|322=3|560=0|325=Y|146=1|55=B");
    gateway.peer.idle(Duration.ofMinutes(2));
    assertThat(gateway.requests()).singleElement().asString().startsWith("35=V|262=ID|263=1|");
    assertThat(gateway.rig.seen.status().warnings()).noneMatch(text -> text.contains("prices"));
  }

  @Test
  void aSubscriptionThatIsRefusedAfterItsFirstBookLeavesNoBookLive() {
    Gateway gateway = new Gateway("mexfix", "");
    gateway.rig.start();
    gateway.peer.logOn();
    String subscription = Fix.field(gateway.peer.take().get(2), 262);
    gateway.peer.send(Gateway.book("5@100", "").replace("262=1", "262=" + subscription));
    String id = gateway.rig.seen.all(Book.class).get(0).instrument().toString();
    assertThat(gateway.rig.seen.isLive(id)).isTrue();

    gateway.peer.send("35=Y|262=" + subscription + "|281=0");
    gateway.peer.send("35=h|336=MexDer|340=2");

    assertThat(gateway.rig.seen.isLive(id)).isFalse();
  }

  @ParameterizedTest
  @CsvSource({"true", "false"})
  void soDoesOneWhoseBookFirstCameFromElsewhere(boolean fromRefresh) {
    Gateway gateway = new Gateway("mexfix", "");
    gateway.rig.start();
    gateway.peer.logOn();
    String subscription = Fix.field(gateway.peer.take().get(2), 262);
    gateway.peer.send("35=h|336=MexDer");
    String single = Fix.field(gateway.peer.take().get(2), 262);
    gateway.peer.send(Gateway.book("5@100", ""));
    gateway.peer.send(
        Gateway.book("4@100", "").replace("262=1", "262=" + (fromRefresh ? single : subscription)));
    assertThat(gateway.rig.seen.isLive(Gateway.ID)).isTrue();

    gateway.peer.send("35=Y|262=" + subscription + "|281=0");
    gateway.peer.send("35=h|336=MexDer|340=2");

    assertThat(gateway.rig.seen.isLive(Gateway.ID)).isFalse();
  }

  @Test
  void noSnapshotMakesAnAddedContractLiveOnceItsOwnSubscriptionIsRefused() {
    Gateway gateway = Gateway.loggedOn("mexfix", "subscribe-to-added = true");
    gateway.peer.send("35=y|320=1|322=2|560=0|325=Y|146=1|55=IPC MR27");
    String own = Fix.field(gateway.peer.take().get(0), 262);
    gateway.peer.send(Gateway.book("5@100", "").replace("262=1", "262=" + own));
    gateway.peer.send(Gateway.book("5@100", "").replace("MR27", "JN27"));
    assertThat(gateway.rig.seen.isLive(Gateway.ID)).isTrue();

    gateway.peer.send("35=Y|262=" + own + "|281=0");
    gateway.peer.send(Gateway.book("5@100", ""));

    assertThat(gateway.rig.seen.isLive(Gateway.ID)).isFalse();
    assertThat(gateway.rig.seen.isLive("XEMD:IPC JN27")).isTrue();
    gateway.peer.link().drop();
    gateway.logOn();
    gateway.peer.send(Gateway.book("5@100", ""));
    assertThat(gateway.rig.seen.isLive(Gateway.ID)).isTrue();
  }

  @Test
  void aBookThatNoSubscriptionWouldUpdateIsNeitherLiveNorAskedFor() {
    Gateway gateway = new Gateway("mexfix", "");
    gateway.rig.start();
    gateway.peer.logOn();
    String subscription = Fix.field(gateway.peer.take().get(2), 262);
    gateway.peer.send("35=h|336=MexDer");
    String single = Fix.field(gateway.peer.take().get(2), 262);
    gateway.peer.send("35=Y|262=" + subscription + "|281=4");
    gateway.peer.send(Gateway.book("5@100", "").replace("262=1", "262=" + single));
    assertThat(gateway.rig.seen.everLive).isEmpty();
    gateway.rig.command(FeedCommand.of(FeedCommand.Action.RESYNC));
    assertThat(gateway.requests()).map(request -> Fix.field(request, 35)).containsExactly("g", "x");
  }

  @ParameterizedTest
  @CsvSource({"'', 1", "subscribe-to-added = true, 1", "subscribe-to-added = false, 0"})
  void aContractAddedDuringTheDayHasItsOwnPriceRequest(String settings, int requests) {
    Gateway gateway = Gateway.loggedOn("mexfix", settings);
    gateway.peer.send("35=y|320=1|322=1|560=0|325=N|146=1|55=OLD");
    gateway.peer.send("35=y|320=1|322=2|560=0|325=Y|146=1|55=IP  57000C");
    assertThat(gateway.requests())
        .hasSize(requests)
        .allMatch(request -> request.matches("35=V.*263=1.*55=IP  57000C"));
  }
}
