package dev.lonja.internal.fix;

import static dev.lonja.internal.fix.FixProtocol.Numbering.DAILY;
import static dev.lonja.internal.model.FeedStatus.State.DOWN;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.fix.testkit.Fix;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CounterpartyTest extends SessionFixture {
  private static final String IDS = "49=THEM|56=US|50=A-LONG-SUB-ID|57=001";

  @BeforeEach
  void startWithSubIds() {
    start(DAILY, ONE + ", target-sub-id = A-LONG-SUB-ID");
    peer.ids = IDS;
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "49=THEM; 49=THEM2; SenderCompID (49) is THEM2, but target-comp-id is THEM",
        "49=THEM; 49=THE; SenderCompID (49) is THE, but target-comp-id is THEM",
        "49=THEM; 115=THEM; SenderCompID (49) is missing, but target-comp-id is THEM",
        "56=US; 56=UK; TargetCompID (56) is UK, but sender-comp-id is US",
        "-ID; -IX; SenderSubID (50) is A-LONG-SUB-IX, but target-sub-id is A-LONG-SUB-ID",
        "57=001; 57=002; TargetSubID (57) is 002, but sender-sub-id is 001"
      })
  void anotherIdMeetsARejectAndALogoutAndIsNeverApplied(String right, String wrong, String why) {
    goLive();
    peer.ids = IDS.replace(right, wrong);
    peer.send("35=W|58=theirs");

    assertThat(peer.take()).containsExactly("35=3|45=3|373=9|58=" + why, "35=5|58=" + why);
    assertThat(reason()).isEqualTo("the wrong counterparty: " + why);
    assertThat(state()).isEqualTo(DOWN);
    assertThat(venue.notes).isEmpty();
    assertThat(rig.disk()).containsEntry("fix.next-incoming", "3");
  }

  @Test
  void aLogonFromAnotherPartyLeadsToNoSubscription() {
    peer.ids = IDS.replace("THEM", "OTHER");
    peer.logOn();

    assertThat(peer.take()).map(sent -> Fix.field(sent, 35)).containsExactly("3", "5");
    assertThat(peer.link().isOpen()).isFalse();
    assertThat(rig.fired("wrong_counterparty")).isEqualTo(1);
  }

  @Test
  void aSubIdThatIsLeftOutAndAnIdAfterTheBodyAreNoFaults() {
    goLive();
    peer.ids = "56=US";
    peer.send("35=W|58=ours|49=THEM");

    assertThat(venue.notes).containsExactly("ours");
  }
}
