package dev.lonja.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.lonja.internal.drill.Rig;
import dev.lonja.internal.drill.Score;
import dev.lonja.internal.journal.Input;
import dev.lonja.internal.journal.Journal;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.server.Changes;
import dev.lonja.internal.server.ConfigFile;
import dev.lonja.internal.server.ServerConfig;
import dev.lonja.internal.simulator.SimulationOptions;
import dev.lonja.internal.simulator.Venue;
import dev.lonja.internal.simulator.market.Mic;
import dev.lonja.internal.simulator.meffgate.MeffGateway;
import dev.lonja.internal.simulator.meffgate.MeffVenue;
import dev.lonja.internal.tools.MostlyWaits;
import dev.lonja.v1.Event;
import dev.lonja.v1.Feed;
import dev.lonja.v1.FeedState;
import dev.lonja.v1.ReasonCode;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Reloads under load, judged against the simulated markets' truth. */
@MostlyWaits
class ReloadTest {
  private static final String STEADY = "lonja.failover.steady = 500ms";
  private static final String INTRA = Venue.INTRA.feed();
  private static final String MEXFIX = Venue.MEXFIX.feed();
  private static final String MEFF = Venue.MEFFGATE.feed();

  private Rig rig;
  private String original;

  @AfterEach
  void stop() throws IOException {
    rig.close();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void changedFeedsLogOnAgainAndNoOtherDoes(boolean journal) throws Exception {
    start("lonja.journal.enabled = " + journal);
    long mexFixLogons = rig.simulation().query(venues -> venues.mexFix().logons());
    long meffLogons = meffLogons();

    Changes changes = reload("lonja.feeds { meff.heartbeat = 7s, mexder-intra.gap-wait = 300ms }");

    assertThat(changes.renewed()).containsExactlyInAnyOrder(MEFF, INTRA);
    until(() -> meffLogons() > meffLogons && rig.judge().isAllLive());
    assertThat((long) rig.simulation().query(v -> v.mexFix().logons())).isEqualTo(mexFixLogons);
    assertAllWasRight(journal);
  }

  @Test
  void aFeedIsRemovedAndAddedWhileAnotherServesItsMarket() throws Exception {
    start("");
    String block = "(?s)    " + INTRA + " \\{.*?}";

    assertThat(take(original.replaceFirst(block, "")).removed()).containsExactly(INTRA);

    until(() -> rig.judge().booksFrom(INTRA) == 0 && rig.judge().isServed());
    assertThat(rig.client().feeds().getFeedsList()).extracting(Feed::getName).doesNotContain(INTRA);
    rig.pass(Duration.ofMillis(500));

    assertThat(reload("").added()).containsExactly(INTRA);

    until(() -> rig.judge().booksFrom(INTRA) > 0 && rig.judge().isAllLive());
    assertThat(reload("lonja.feeds.mexder-fix.priority = 0").reranked()).containsExactly(MEXFIX);
    until(() -> rig.judge().booksFrom(INTRA) == 0);
    assertAllWasRight(true);
  }

  @Test
  void aMarketEndsWithItsLastFeedAndItsReturnAnnouncesWhatWasMissed() throws Exception {
    start("lonja.journal.enabled = false");
    List<Event> events = new CopyOnWriteArrayList<>();
    rig.listen(events::add);
    assertThat(metrics()).contains("feed=\"meff\"");

    take(original.replaceFirst("(?s)    meff \\{.*?}", ""));
    rig.judge().oracle().marketRemoved(Mic.XMRV);

    assertThat(
            rig.server().aggregator().ask(core -> core.hub().state()).toCompletableFuture().join())
        .isNotEmpty()
        .noneMatch(entry -> entry.market().equals("XMRV"));
    await().atMost(Rig.PATIENCE).until(() -> !metrics().contains("feed=\"meff\""));
    until(
        () ->
            events.stream()
                .anyMatch(
                    event ->
                        event.getFeed().getName().equals(MEFF)
                            && event.getFeed().getReason().getCode()
                                == ReasonCode.REASON_CODE_REMOVED));
    long gaps = rig.judge().gaps();

    reload("");

    until(() -> rig.judge().state(MEFF) == FeedState.FEED_STATE_LIVE && rig.judge().gaps() > gaps);
    assertAllWasRight(false);
  }

  @Test
  void aMistakeThatIsPutRightByASecondReloadStillEndsInAGap() throws Exception {
    start("lonja.journal.enabled = false");
    String withoutIntra = original.replaceFirst("(?s)    mexder-intra \\{.*?}", "");
    take(withoutIntra.replaceFirst("(?s)    mexder-fix \\{.*?}", ""));
    rig.judge().oracle().marketRemoved(Mic.XEMD);
    take(withoutIntra + "lonja.feeds.mexder-fix.password = wrong");
    rig.pass(Duration.ofMillis(500));

    take(withoutIntra);

    until(() -> rig.judge().state(MEXFIX) == FeedState.FEED_STATE_LIVE);
    assertAllWasRight(false);
  }

  @Test
  void aCalendarIsFollowedWithoutANewLogon() throws Exception {
    start("");
    long logons = meffLogons();
    String always = "hours = \"0:00-24:00\", days = [mon, tue, wed, thu, fri, sat, sun]";
    LocalDate today = LocalDate.now(ZoneId.of("Europe/Madrid"));

    assertThat(reload("lonja.feeds.meff.calendar { " + always + " }").rescheduled())
        .containsExactly(MEFF);

    rig.pass(Duration.ofMillis(500));
    assertThat(meffLogons()).isEqualTo(logons);
    reload("lonja.feeds.meff.calendar { %s, holidays = [\"%s\"] }".formatted(always, today));
    until(() -> rig.judge().state(MEFF) == FeedState.FEED_STATE_CLOSED);
    reload("");
    until(rig.judge()::isAllLive);
    assertAllWasRight(true);
  }

  @Test
  void whatAFileHoldsCountsAndWhatNeedsARestartIsNamedEachTime() throws Exception {
    start("");
    Path password = Files.writeString(rig.folder().resolve("password"), "wrong");
    String more =
        "lonja.feeds.meff { password = null, password-file = password }\nlonja.limits.facts = 500";
    assertThat(reload(more).withheld()).containsExactly("limits.facts");
    until(() -> rig.judge().describeFeeds().toString().contains("refused the logon"));
    assertThat(reload(more).renewed()).isEmpty();

    Files.writeString(password, MeffVenue.PASSWORD);
    Changes changes = reload(more);

    assertThat(changes.renewed()).containsExactly(MEFF);
    assertThat(changes.withheld()).containsExactly("limits.facts");
    until(rig.judge()::isAllLive);
    assertAllWasRight(true);
  }

  @Test
  void aNewPasswordStaysOutOfTheJournal() throws Exception {
    start("");

    reload("lonja.feeds.mexder-intra.password = nuevo99");

    until(() -> rig.server().aggregator().counters(INTRA).named("snapshot_failures").get() > 0);
    rig.server().close();
    StringBuilder sent = new StringBuilder();
    Journal.in(List.of(rig.folder().resolve("data")))
        .inputs(
            1,
            Times.NEVER,
            input ->
                sent.append(input instanceof Input.Sent one ? new String(one.bytes(), UTF_8) : ""),
            hole -> {});
    assertThat(sent).contains("USER01*******").doesNotContain("nuevo99");
  }

  private void start(String extra) throws IOException {
    SimulationOptions options = new SimulationOptions().catalogInterval(Duration.ofMillis(200));
    rig =
        Rig.start(options.venues(Venue.INTRA, Venue.MEXFIX, Venue.MEFFGATE), STEADY + "\n" + extra);
    original = Files.readString(rig.folder().resolve("lonja.conf"));
    rig.rate(500);
    rig.pass(Duration.ofMillis(500));
  }

  private Changes reload(String more) throws Exception {
    return take(original + more);
  }

  private Changes take(String text) throws Exception {
    Path file = Files.writeString(rig.folder().resolve("lonja.conf"), text);
    return rig.server().reload(ServerConfig.read(ConfigFile.load(file)));
  }

  private void until(BooleanSupplier condition) {
    assertThat(rig.await(Rig.PATIENCE, condition)).as("%s", rig.judge().describeFeeds()).isTrue();
  }

  private long meffLogons() {
    return rig.simulation()
        .query(venues -> venues.meffGates().stream().mapToLong(MeffGateway::logons).sum());
  }

  private String metrics() throws IOException {
    try (InputStream in = URI.create(rig.server().web().url() + "/metrics").toURL().openStream()) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }

  private void assertAllWasRight(boolean journal) {
    rig.pass(Duration.ofSeconds(1));
    assertThat(rig.settle(Rig.PATIENCE)).as("%s", rig.judge().booksBehind()).isTrue();
    assertThat(rig.judge().score())
        .as("%s", rig.judge().oracle().offences())
        .matches(Score::isClean);
    assertThat(rig.judge().streams()).isOne();
    if (journal) {
      rig.server().close();
      Run verified = Run.of("replay", rig.folder().resolve("data").toString(), "--verify");
      assertThat(verified.out() + verified.err()).endsWith("and there is no difference.\n");
    }
  }
}
