package dev.lonja.internal.meffgate;

import static dev.lonja.internal.meffgate.Gateway.FUTURE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lonja.internal.connector.FeedCommand;
import dev.lonja.internal.fix.testkit.Fix;
import dev.lonja.internal.model.Phase;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Status;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What Lonja sends (sections 3.11, 5.8.1 and 6.5), and each way in which it can be refused. */
class RequestsTest {
  private static final String PRICES =
      "265=0|267=13|269=0|269=1|269=2|269=4|269=6|269=7|269=8|269=9|269=B|269=C|269=M|269=N|269=O";

  @Test
  void theLogonHasWhatTheSpecificationRequiresAndNothingThatItForbids() {
    String logon = Gateway.started("").peer.accept();

    assertThat(logon)
        .startsWith("8=FIXT.1.1|")
        .contains("|34=1|", "|49=A001|", "|50=001|", "|56=BMEX|", "|57=M3|");
    assertThat(Fix.body(logon).split("\\|"))
        .containsExactlyInAnyOrder(
            "35=A|98=0|108=5|553=A001001|554=s3cr3tPw|1137=9|1408=M5.4|58=Lonja".split("\\|"));
  }

  @Test
  void theLogonsOtherFieldsAreSettings() {
    String settings =
        "environment = production, local-timestamps = true, software-name = Desk,"
            + " protocol-version = M5.5, heartbeat = 1s";
    assertThat(Gateway.started(settings).peer.accept())
        .contains("|464=N|", "|21501=Y|", "|58=Desk|", "|1408=M5.5|", "|108=1|");
    assertThat(Gateway.started("environment = test").peer.accept()).contains("|464=Y|");
  }

  @Test
  void everyLogonIsFollowedByOneGroupOfSubscriptionsAndAFence() {
    Gateway gateway = Gateway.started("");
    for (int logon = 1; logon <= 3; logon++) {
      gateway.logOn();
      assertThat(gateway.requests)
          .containsExactly(
              "35=BC|935=2|933=link",
              "35=g|335=status|263=1|21500=Y",
              "35=x|320=list|559=1|55=[N/A]|263=1|21500=Y",
              "35=V|262=prices1|263=1|264=0|" + PRICES + "|146=1|55=[N/A]|21500=N",
              "35=1|112=fence" + logon);
      gateway.drop();
    }
  }

  @Test
  void eachSelectionIsAPriceRequestAndOnlyTheLastEndsTheGroup() {
    Gateway gateway =
        Gateway.started(
            """
            depth = 5
            subscriptions {
              ibex { underlying = FIE, security-type = F }
              weekly { maturity = "2027-03-w2" }
            }
            """);
    gateway.logOn();

    assertThat(gateway.requests.subList(2, 5))
        .containsExactly(
            "35=x|320=list|559=1|55=[N/A]|263=1|21500=Y",
            "35=V|262=prices1|263=1|264=5|" + PRICES + "|146=1|55=[N/A]|48=FIE|22=8|167=F|21500=Y",
            "35=V|262=prices2|263=1|264=5|" + PRICES + "|146=1|55=[N/A]|200=202703w2|21500=N");
  }

  @Test
  void aSixthSubscriptionIsRefusedBeforeConnecting() {
    String five = "subscriptions { a {}, b {}, c {}, d {}, e {} }\n";
    Gateway gateway = Gateway.started(five);
    gateway.logOn();
    assertThat(gateway.requests).filteredOn(request -> request.startsWith("35=V")).hasSize(5);

    assertThatThrownBy(() -> Gateway.started(five + "subscriptions.f {}"))
        .hasMessageContaining("MEFFGate allows 5 subscriptions, not 6");
  }

  @Test
  void aTestRequestIsAnsweredAndAStopLogsOut() {
    Gateway gateway = Gateway.live();
    gateway.peer.send("35=1|112=ping");
    gateway.rig.command(FeedCommand.of(FeedCommand.Action.STOP));

    assertThat(gateway.peer.take()).containsExactly("35=0|112=ping", "35=5");
  }

  @ParameterizedTest
  @CsvSource({
    "35=Y|262=prices1|281=5|58=No, the market data request prices1: No (unsupported MarketDepth)",
    "35=h|335=status|336=100|340=6|58=No, the session status request status: No",
    "35=y|320=list|560=2, the security list request list: no instrument matches the selection",
    "35=y|320=list|560=1|58=No, the security list request list: No (invalid or unsupported request)",
    "35=f|324=s|55=[N/A]|326=20|58=No, the security status request s: No (326=20)",
    "35=j|45=3|372=g|379=status|380=0|58=No, the session status request status: No (380=0)",
    "35=3|45=4|373=5|58=No, the security list request list: No (373=5)"
  })
  void aRefusalIsTheFeedsReasonInTheGatewaysWords(String refusal, String text) {
    Gateway gateway = Gateway.started("");
    gateway.logOn();
    gateway.peer.send(refusal);

    assertThat(gateway.rig.seen.status().reason())
        .isEqualTo(new Reason(Reason.Code.REQUEST_REFUSED, "the gateway refused " + text));
  }

  @Test
  void aRefusedLinkStatusRequestIsOnlyAWarning() {
    Gateway gateway = Gateway.live();
    gateway.peer.send("35=j|45=2|372=BC|380=3");

    assertThat(gateway.rig.seen.status().reason()).isNull();
    assertThat(gateway.rig.seen.status().warnings()).singleElement().asString().contains("380=3");
  }

  @Test
  void whenOneSubscriptionIsRefusedTheOthersGoOn() {
    Gateway gateway = Gateway.started("subscriptions { a.underlying = FIE, b.underlying = NO }");
    gateway.logOn();
    gateway.peer.send("35=Y|262=prices2|281=0|58=No such underlying");
    gateway.snapshot();
    gateway.peer.idle(Duration.ofMinutes(2));

    assertThat(gateway.rig.seen.isLive(FUTURE)).isTrue();
    assertThat(gateway.rig.seen.status().reason().text()).contains("No such underlying");
  }

  @ParameterizedTest
  @ValueSource(strings = {"35=Y|262=prices1|281=0", "35=3|45=5|373=5"})
  void heldBooksAreNotLiveIfTheirSubscriptionIsRefusedOnResuming(String refusal) {
    Gateway gateway = Gateway.live();
    gateway.drop();
    gateway.logOn();
    gateway.peer.send(refusal);
    gateway.settle();
    assertThat(gateway.rig.seen.isLive(FUTURE)).isFalse();

    gateway.idleUntilLeft();
    assertThat(gateway.logOn()).isEqualTo("none");
  }

  @Test
  void aListThatIsUnavailableForNowIsAskedForAgain() {
    Gateway gateway = Gateway.started("");
    gateway.logOn();
    gateway.peer.send("35=y|320=list|560=4");
    gateway.book("FIBXH7", "1@1", "");
    gateway.settle();

    assertThat(gateway.idleUntilLeft()).isBetween(30, 40);
    assertThat(gateway.logOn()).isEqualTo("none");
  }

  @Test
  void phasesAreUnknownIfTheirSubscriptionIsRefusedOnResuming() {
    Gateway gateway = Gateway.live();
    gateway.send("f", "55=FIBXH7|326=17");
    gateway.drop();
    gateway.resume();
    gateway.peer.send("35=y|320=list|560=1");
    assertThat(gateway.rig.seen.last(Status.class).phase()).isEqualTo(Phase.UNKNOWN);
    gateway.idleUntilLeft();
    assertThat(gateway.logOn()).isEqualTo("none");
  }

  @ParameterizedTest
  @CsvSource({"'', Y, 1", "'', N, 0", "environment = test, Y, 0"})
  void aTestGatewayThatWasNotAskedForIsAWarning(String setting, String flag, int warnings) {
    Gateway gateway = Gateway.started(setting);
    gateway.environment = flag;
    gateway.logOn();
    gateway.snapshot();
    assertThat(gateway.rig.seen.isLive(FUTURE)).isTrue();
    assertThat(gateway.rig.seen.status().warnings())
        .hasSize(warnings)
        .allMatch(warning -> warning.contains("test system (464=Y)"));
  }

  @Test
  void aGatewayOfTheOtherEnvironmentIsLeft() {
    Gateway gateway = Gateway.started("environment = production");
    gateway.environment = "Y";
    gateway.logOn();
    assertThat(gateway.requests).containsExactly("35=5");
    assertThat(gateway.rig.seen.status().reason().text()).contains("464=Y", "464=N");
  }
}
