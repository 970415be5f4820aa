package dev.lonja.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.console.Browser;
import dev.lonja.internal.simulator.SimulationOptions;
import dev.lonja.internal.tools.MostlyWaits;
import java.io.IOException;
import java.time.Instant;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** What a newcomer does in the demo's first minute. */
@MostlyWaits
class DemoConsoleTest {
  /** With {@code -Dlonja.pose=SECONDS}, the chart fills up for the manual's pictures. */
  private static final int POSE_SECONDS = Integer.getInteger("lonja.pose", 0);

  @Test
  @Timeout(600)
  void eachButtonBreaksWhatItSaysAndTheConsoleShowsTheFailover() throws IOException {
    try (Browser browser = new Browser();
        Demo demo = Demo.start(new SimulationOptions(), 0, 0)) {
      browser.open(demo.server().web().url() + "/#markets/XEMD:IPC%20MR27");
      browser.sees(".trust", "LIVE from mexder-intra");
      browser.seesOnly("#pills", "mexder-intra mexder-fix meff");
      demo.simulation().rate(200);
      browser.sees("#trades", "mexder-intra");
      Instant posed = Instant.now().plusSeconds(POSE_SECONDS);
      Browser.patiently().forever().until(() -> Instant.now().isAfter(posed));
      browser.screenshot("markets");

      browser.press("f");
      // If MexFix was live first, INTRA's taking over at the start is on the timeline with a gap.
      browser.sees("#timeline", "mexder-intra is live");
      long lossesAtStart = losses(browser);
      pull(browser, "Cut line A");
      browser.sees("[data-feed=mexder-intra]", "LIVE", "Line A silent");
      assertThat(browser.text("#timeline")).doesNotContain("mexder-intra is down");

      pull(browser, "Kill a MEFF gateway");
      browser.sees("#timeline .FAILOVER", "Failover: meff moved from 127.0.0.1:");

      pull(browser, "Cut both lines");
      browser.sees(
          "#timeline .FAILOVER", "books moved from mexder-intra to mexder-fix nothing new from");
      browser.sees("[data-feed=mexder-intra]", "DOWN", "Live books 0");
      browser.sees("[data-feed=meff]", "Failovers 1");
      assertThat(losses(browser)).isEqualTo(lossesAtStart);
      assertThat(browser.text("[data-feed=meff]")).containsPattern("Latency p50 [\\d.]+ [µm]s");
      browser.screenshot("feeds");
      browser.press("m");
      browser.sees(".trust", "LIVE from mexder-fix");

      pull(browser, "Kill MexFix");
      browser.sees(".trust", "STALE");
      pull(browser, "Cut both lines");
      browser.sees(".trust", "LIVE from mexder-intra");
      browser.sees("#levers [aria-pressed=true]", "Cut line A\nKill a MEFF gateway\nKill MexFix");
      assertThat(browser.errors()).isEmpty();
    }
  }

  private static long losses(Browser browser) {
    return Pattern.compile("may have lost").matcher(browser.text("#timeline")).results().count();
  }

  private static void pull(Browser browser, String label) {
    browser.click("[data-lever='" + label + "']");
  }
}
