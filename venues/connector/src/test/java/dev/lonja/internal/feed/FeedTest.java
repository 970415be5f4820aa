package dev.lonja.internal.feed;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.connector.FeedCommand;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.testkit.FeedRig;
import dev.lonja.internal.testkit.TextVenue;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class FeedTest {
  private static final String CALENDAR =
      """
      calendar {
        hours = "08:00-20:00"
        holidays = ["2027-01-13"]
        half-days { "2027-01-14" = "08:00-14:00" }
      }
      """;

  private FeedRig rig;

  @Test
  void withoutDataSilenceAQuietFeedStaysLive() {
    live("");
    rig.advance(Duration.ofHours(5));
    assertThat(rig.seen.isLive("XMRV:A")).isTrue();
  }

  @Test
  void dataSilenceEndsLivenessUntilDataComesAgain() {
    live("data-silence = 10s");
    rig.advance(Duration.ofSeconds(9));
    say("book A 1@2 |");
    rig.advance(Duration.ofSeconds(9));
    assertThat(rig.seen.isLive("XMRV:A")).isTrue();
    rig.advance(Duration.ofSeconds(1));
    assertThat(rig.seen.status().reason().code()).isEqualTo(Reason.Code.SILENCE);
    assertThat(rig.seen.isLive("XMRV:A")).isFalse();
    say("book A 1@3 |");
    assertThat(rig.seen.isLive("XMRV:A")).isTrue();
  }

  @Test
  void theCalendarClosesForNightsHolidaysHalfDaysAndWeekends() {
    live(CALENDAR);
    rig.advance(Duration.ofDays(6).minusHours(1));
    assertThat(changes())
        .containsExactly(
            "CLOSED 2027-01-12T19:00:00Z",
            "CONNECTING 2027-01-14T07:00:00Z",
            "CLOSED 2027-01-14T13:00:00Z",
            "CONNECTING 2027-01-15T07:00:00Z",
            "CLOSED 2027-01-15T19:00:00Z",
            "CONNECTING 2027-01-18T07:00:00Z");
    assertThat(rig.links().stream().filter(FeedRig.Link::isOpen)).hasSize(1);
  }

  @Test
  void hoursFollowMadridsClockChange() {
    live(CALENDAR);
    rig.advance(Duration.between(FeedRig.START, Instant.parse("2027-03-29T12:00:00Z")));
    assertThat(changes())
        .endsWith(
            "CONNECTING 2027-03-26T07:00:00Z",
            "CLOSED 2027-03-26T19:00:00Z",
            "CONNECTING 2027-03-29T06:00:00Z");
  }

  @Test
  void anOperatorsStopOutranksTheCalendar() {
    live(CALENDAR);
    rig.command(FeedCommand.of(FeedCommand.Action.STOP));
    rig.advance(Duration.ofDays(3));
    assertThat(changes()).containsExactly("DISABLED 2027-01-12T15:00:00Z");
    assertThat(rig.links()).hasSize(1);
  }

  @Test
  void aPasswordThatTheVenueEchoesIsMasked() {
    live("password = hunter2");
    say("warn wrong password hunter2");
    assertThat(rig.seen.status().warnings()).containsExactly("wrong password ***");
  }

  @Test
  void aFloodOfBadMessagesIsCountedInFullAndToldOnce() {
    live("");
    int before = rig.seen.events.size();
    for (int i = 0; i < 1000; i++) {
      say("nonsense " + i);
    }
    assertThat(rig.counter(Counter.BAD_MESSAGES)).isEqualTo(1000);
    assertThat(rig.seen.events).hasSize(before + 1);
  }

  @Test
  void aLargeBatchGoesOutInSlicesAndLaterEventsWaitBehindIt() {
    live("");
    rig.seen.raw.clear();
    say(books(3000));
    assertThat(rig.seen.raw).hasSize(512);
    say("book A 7@7 |");
    rig.lastLink().drop();
    assertThat(rig.seen.levels("XMRV:A")).isEqualTo("1@1 |");
    rig.advance(Duration.ZERO);
    assertThat(rig.seen.largestBatch).isLessThan(520);
    assertThat(rig.seen.raw).hasSize(3002).last().isInstanceOf(FeedStatus.class);
    assertThat(rig.seen.raw.subList(0, 3000))
        .extracting(event -> event.instrument().symbol())
        .isEqualTo(IntStream.range(0, 3000).mapToObj(i -> "B" + i).toList());
    assertThat(rig.seen.levels("XMRV:A")).isEqualTo("7@7 |");
  }

  @Test
  void aShutdownDeliversTheSlicesThatStillWait() {
    live("");
    say(books(3000));
    rig.input(new FeedInput.Shutdown());
    assertThat(rig.seen.levels("XMRV:B2999")).isEqualTo("1@1 |");
  }

  private static String books(int count) {
    return String.join(
        "\n", IntStream.range(0, count).mapToObj(i -> "book B" + i + " 1@1 |").toList());
  }

  private void live(String more) {
    rig = new FeedRig(new TextVenue(), "market = XMRV, endpoint = \"gw:1\"\n" + more).start();
    rig.lastLink().accept();
    say("book A 1@1 |");
  }

  private void say(String line) {
    rig.lastLink().deliver((line + "\n").getBytes(UTF_8));
  }

  private List<String> changes() {
    return rig.seen.all(FeedStatus.class).stream()
        .map(status -> status.state() + " " + Times.toInstant(status.sinceNs()))
        .distinct()
        .skip(2)
        .toList();
  }
}
