package dev.lonja.internal.fix;

import static dev.lonja.internal.fix.FixProtocol.Numbering.DAILY;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashSet;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RequestsTest extends SessionFixture {
  @BeforeEach
  void logOn() {
    start(DAILY, ONE);
    goLive();
  }

  @ParameterizedTest
  @CsvSource({
    "35=3|45=2, r",
    "35=j|45=2|372=V|380=3, r",
    "35=j|379=r|380=3, r",
    "35=j|45=2|379=unknown|380=3, r",
    "35=Y|262=r, r",
    "35=3|45=1, nothing",
    "35=Y|262=another, nothing"
  })
  void aRefusalIsTiedToItsRequestByIdOrByNumber(String refusal, String request) {
    peer.send(refusal);

    assertThat(venue.notes).containsExactly("about " + request);
  }

  @Test
  void aRequestThatIsWantedAllTheTimeIsSentAtGrowingPauses() {
    for (int i = 0; i < 95; i++) {
      venue.session.ask("A", () -> venue.session.send(new FixBody("V").add(262, "again")));
      rig.advance(ofMillis(100));
      peer.send("35=0");
    }

    assertThat(peer.take()).hasSize(4).containsOnly("35=V|262=again");
  }

  @Test
  void noIdIsUsedAgainAfterARestart() {
    Set<String> ids = new HashSet<>();
    for (int run = 0; run < 2; run++) {
      for (int i = 0; i < 1000; i++) {
        ids.add(venue.session.newRequestId());
      }
      rig.advance(ofMillis(5));
      rig.start();
    }

    assertThat(ids).hasSize(2000).allMatch(id -> id.length() <= 10);
  }
}
