package dev.lonja.internal.meffgate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lonja.internal.connector.Connector;
import dev.lonja.internal.connector.Decoder;
import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.connector.FeedIdentity;
import dev.lonja.internal.connector.PasswordOutcome;
import dev.lonja.internal.connector.Venue;
import dev.lonja.internal.settings.Secret;
import dev.lonja.internal.settings.Settings;
import dev.lonja.internal.testkit.FeedRig;
import java.time.Duration;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** User Request (5.8.3) and User Response (5.8.4). */
class PasswordChangeTest {
  private final List<PasswordOutcome> outcomes = new ArrayList<>();
  private final Gateway gateway = changeTo("n3wPw");

  @ParameterizedTest
  @CsvSource({
    "35=BF|923=passwd|553=A001001|926=5, CHANGED, changed the password",
    "35=BF|923=passwd|553=A001001|926=6|927=n3wPw is like s3cr3tPw, UNCHANGED, *** is like ***",
    "35=BF|923=passwd|553=A001001, UNKNOWN, no UserStatus",
    "35=3|45=2|373=5|58=Too short, UNCHANGED, Too short"
  })
  void oneRequestIsSentAndItsAnswerEndsTheSession(
      String answer, PasswordOutcome.Result result, String text) {
    gateway.logOn();
    assertThat(gateway.requests)
        .containsExactly("35=BE|923=passwd|924=3|553=A001001|554=s3cr3tPw|925=n3wPw");
    gateway.peer.send("35=BD|928=1");
    gateway.peer.send(answer);

    assertThat(gateway.peer.take()).containsExactly("35=5");
    assertOutcome(result, text);
  }

  @Test
  void withoutAnAnswerEitherPasswordMayBeValid() {
    gateway.logOn();
    gateway.peer.idle(Duration.ofSeconds(6));

    assertOutcome(PasswordOutcome.Result.UNKNOWN, "did not answer");
  }

  @Test
  void aBrokenConnectionIsNotTriedAgain() {
    gateway.logOn();
    gateway.drop();

    assertOutcome(PasswordOutcome.Result.UNKNOWN, "ended before an answer");
  }

  @Test
  void aRefusedLogonIsNotTriedAgain() {
    gateway.refuseLogon("Session already open");

    assertOutcome(PasswordOutcome.Result.UNCHANGED, "Session already open");
  }

  @Test
  void eachGatewayIsTriedOnce() {
    gateway.peer.awaitLink().drop();
    gateway.peer.awaitLink().drop();

    assertOutcome(PasswordOutcome.Result.UNCHANGED, "closed by the venue");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", " ", "a\0b\0", "elevenchars", "€uro", "a\1b"})
  void aPasswordThatTheGatewayCannotTakeIsRefusedBeforeConnecting(String wanted) {
    assertThatThrownBy(() -> changeTo(wanted)).hasMessageContaining("1 to 10 Latin-1 characters");
  }

  private void assertOutcome(PasswordOutcome.Result result, String text) {
    gateway.pass(60_000);
    assertThat(outcomes).extracting(PasswordOutcome::result).containsExactly(result);
    assertThat(outcomes.get(0).text()).contains(text);
    assertThat(gateway.rig.links())
        .filteredOn(link -> !link.equals(gateway.peer.link()))
        .allMatch(link -> !link.isOpen() && link.takeSent().isEmpty());
  }

  private Gateway changeTo(String wanted) {
    Venue meff = new MeffGateVenue();
    Venue changing =
        new Venue() {
          @Override
          public String type() {
            return meff.type();
          }

          @Override
          public ZoneId zone() {
            return meff.zone();
          }

          @Override
          public Connector.Factory configure(FeedIdentity feed, Settings settings) {
            return meff.configure(feed, settings).changePassword(new Secret(wanted), outcomes::add);
          }

          @Override
          public int affinity(byte[] message) {
            return 0;
          }

          @Override
          public Decoder decoder(Decoder.Options options, EventSink sink) {
            return meff.decoder(options, sink);
          }
        };
    return new Gateway(new FeedRig(changing, Gateway.CONFIG).start());
  }
}
