package dev.lonja.internal.mexfix;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.fix.testkit.Fix;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.News;
import dev.lonja.internal.model.Times;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NewsTest {
  private final Gateway gateway = Gateway.loggedOn("mexfix", "");

  private void send(String... texts) {
    for (String text : texts) {
      gateway.peer.send("35=B|148=Aviso|33=1|58=" + text);
    }
  }

  @Test
  void resentNewsHasTheTimeOfItsFirstSending() {
    gateway.peer.link().drop();
    long missed = gateway.peer.nextSequence++;
    gateway.logOn();
    String header = "|49=XEMD|56=MEMBER|50=M1|57=001|34=%d|43=Y|52=%s|122=20270112-14:10:00";
    String fields = header.formatted(missed, Fix.timestamp(gateway.rig.nowNs()));
    gateway.peer.link().deliver(Fix.frame("FIX.4.4", "35=B" + fields + "|148=A|33=1|58=B"));
    assertThat(gateway.rig.seen.all(News.class))
        .map(News::timeNs)
        .containsExactly(Times.of(Instant.parse("2027-01-12T14:10:00Z")));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theDaysNewsThatIsReplayedAfterALogonComesOnce(boolean restart) {
    send("a", "b", "a");
    gateway.peer.idle(Duration.ofSeconds(2));
    if (restart) {
      gateway.rig.start();
    } else {
      gateway.peer.link().drop();
    }
    gateway.logOn();
    send("a", "b", "a", "b", "c");
    gateway.peer.idle(Duration.ofSeconds(2));
    assertThat(gateway.rig.seen.all(News.class))
        .map(News::text)
        .containsExactly("a", "b", "a", "b", "c");
  }

  @Test
  void theSameWordsOutsideAReplayAreNews() {
    send("a", "b");
    gateway.peer.link().drop();
    gateway.logOn();
    send("b");
    gateway.peer.idle(Duration.ofSeconds(11));
    send("a");
    assertThat(gateway.rig.seen.all(News.class))
        .map(News::text)
        .containsExactly("a", "b", "b", "a");
  }

  private List<String> texts() {
    return gateway.rig.seen.all(News.class).stream().map(News::text).toList();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void newsThatIsBothResentAndReplayedComesOnce(boolean resentLate) {
    send("a");
    gateway.peer.link().drop();
    long missed = gateway.peer.nextSequence++;
    gateway.logOn();
    send("a", "b");
    gateway.peer.idle(Duration.ofSeconds(resentLate ? 2 : 0));
    gateway.peer.resend(missed, "35=B|148=Aviso|33=1|58=b");

    assertThat(texts()).containsExactly("a", "b");
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void soDoesAReplayThatABreakHasCutShort(int received) {
    List<String> day = List.of("a", "b");
    day.forEach(this::send);
    gateway.peer.link().drop();
    gateway.logOn();
    day.subList(0, received).forEach(this::send);
    gateway.peer.link().drop();
    long missed = gateway.peer.nextSequence;
    gateway.peer.nextSequence += day.size() - received;
    gateway.logOn();
    for (String text : day.subList(received, day.size())) {
      gateway.peer.resend(missed++, "35=B|148=Aviso|33=1|58=" + text);
    }
    day.forEach(this::send);

    assertThat(texts()).isEqualTo(day);
  }

  @Test
  void newsThatCameOutOfOrderIsKnownInEveryLaterReplay() {
    send("a", "c");
    for (int replay = 0; replay < 2; replay++) {
      gateway.peer.link().drop();
      gateway.logOn();
      send("a", "b", "c");
    }
    assertThat(texts()).containsExactly("a", "c", "b");
  }

  @Test
  void aReplayAtNightIsOfTheDayBeforeButTheSameWordsInTheMorningAreNews() {
    send("a");
    gateway.comeBackAfter(Duration.ofHours(16));
    send("a");
    assertThat(texts()).containsExactly("a");
    gateway.comeBackAfter(Duration.ofHours(8));
    send("a");
    assertThat(texts()).containsExactly("a", "a");
  }

  @Test
  void aCrashRightAfterNewsDoesNotRepeatIt() {
    send("a");
    gateway.rig.start();
    gateway.logOn();
    send("a");
    assertThat(texts()).containsExactly("a");
  }

  @Test
  void newsThatCannotBeReadIsAGap() {
    gateway.peer.send("35=B|148=Aviso|33=2|58=a");
    assertThat(gateway.rig.seen.all(Gap.class))
        .map(gap -> gap.reason().code() + " " + gap.missedVolume())
        .containsExactly("BAD_MESSAGE 0");
  }
}
