package dev.lonja.internal.testkit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.connector.FeedCommand;
import dev.lonja.internal.feed.FeedInput;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Trade;
import java.time.Duration;
import java.util.Random;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/**
 * What every connector must do. A venue's test extends this and plays the venue, for one strategy
 * instrument, in bytes of its own making. Sides are written {@code 5@100 5@99}, best first.
 */
public abstract class ConnectorConformance {
  /** The password that {@link #newRig} must configure. */
  protected static final String PASSWORD = "s3cr3tPw";

  protected FeedRig rig;

  /** A rig that has not been started. */
  protected abstract FeedRig newRig();

  /** The id of the instrument that the other methods are about. */
  protected abstract String instrument();

  /**
   * Waits out any pause, accepts the connector, and answers it as far as defining the instrument,
   * with no trade so far. It sends no book.
   */
  protected abstract void connect();

  /** Sends both sides, then whatever else the feed needs to be live. */
  protected abstract void sendBook(String bids, String asks);

  /** Sends a new trade. */
  protected abstract void sendTrade(long size, String price);

  /** Fails as a venue does, and starts again with no memory of the connector's books. */
  protected abstract void restartVenue();

  /** Uses up a sequence number for a book message that never arrives, then sends a heartbeat. */
  protected abstract void loseMessage();

  /** Sends a book message for the instrument that counts more levels than it has. */
  protected abstract void sendMiscountedBook();

  /** The link on which market data comes. */
  protected abstract FeedRig.Link dataLink();

  @BeforeEach
  final void goLive() {
    rig = newRig().start();
    assertThat(rig.seen.status().state()).isEqualTo(FeedStatus.State.CONNECTING);
    connect();
    sendBook("5@100 5@99", "10@101");
    assertLive("5@100 5@99 | 10@101");
  }

  @Test
  final void noOldLevelComesBackAfterARestart() {
    for (int restart = 0; restart < 3; restart++) {
      restartVenue();
      assertThat(rig.seen.isLive(instrument())).isFalse();
      rig.seen.everLive.clear();
      connect();
      sendBook("5@98", "");
      assertLive("5@98 |");
      assertThat(rig.seen.everLive).noneMatch(book -> book.contains("5@100"));
      sendBook("5@100 5@99", "10@101");
    }
  }

  @Test
  final void anEmptyBookAfterARestartIsEmpty() {
    restartVenue();
    connect();
    sendBook("", "");
    assertLive("|");
  }

  @Test
  final void aBookNotSentAgainAfterARestartIsNeverLive() {
    restartVenue();
    rig.seen.everLive.clear();
    connect();
    rig.advance(Duration.ofSeconds(4));
    assertThat(rig.seen.everLive).noneMatch(book -> book.contains("5@100"));
  }

  @Test
  final void aShorterSideLeavesNoLevelBehind() {
    sendBook("1@6 1@5 1@4 1@3 1@2 1@1", "10@101");
    sendBook("1@6 1@5 1@4 1@3 1@2", "10@101");
    assertLive("1@6 1@5 1@4 1@3 1@2 | 10@101");
  }

  @Test
  final void zeroAndNegativePricesArePricesAndAnEmptySideHasNoLevel() {
    sendBook("1@0 2@-12.25", "");
    assertLive("1@0 2@-12.25 |");
  }

  @Test
  final void aPriceIsExactHoweverItIsWritten() {
    sendBook("1@1.23300", "1@1.234");
    assertLive("1@1.233 | 1@1.234");
  }

  @Test
  final void tradesNeverEditBooks() {
    sendTrade(4, "101");
    assertLive("5@100 5@99 | 10@101");
    sendBook("5@100 5@99", "6@101");
    assertLive("5@100 5@99 | 6@101");
    assertThat(rig.seen.all(Trade.class)).hasSize(1);
    assertThat(rig.seen.last(Trade.class).size()).isEqualTo(4);
    assertThat(rig.seen.last(Trade.class).price()).isEqualTo(Prices.parse("101"));
  }

  @Test
  final void twoEqualTradesAreTwo() {
    sendTrade(4, "101");
    sendTrade(4, "101");
    rig.advance(Duration.ofSeconds(1));
    assertThat(rig.seen.all(Trade.class)).extracting(Trade::id).hasSize(2).doesNotHaveDuplicates();
  }

  @Test
  final void aLostMessageEndsLiveness() {
    loseMessage();
    assertThat(rig.seen.isLive(instrument())).isFalse();
    assertThat(rig.counter(Counter.GAPS)).isEqualTo(1);
  }

  @Test
  final void aMiscountedBookIsRefusedWholeAndEndsLiveness() {
    sendMiscountedBook();
    assertThat(rig.counter(Counter.BAD_MESSAGES)).isEqualTo(1);
    assertThat(rig.seen.isLive(instrument())).isFalse();
    assertThat(rig.seen.levels(instrument())).isEqualTo("5@100 5@99 | 10@101");
  }

  @Test
  final void noiseIsCountedAndNeverThrown() {
    Random random = new Random(1);
    FeedRig.Link link = dataLink();
    for (int i = 0; i < 200; i++) {
      byte[] noise = new byte[1 + random.nextInt(300)];
      random.nextBytes(noise);
      link.deliver(noise);
    }
    assertThat(rig.counter(Counter.BAD_MESSAGES)).isPositive();
    assertThat(rig.seen.levels(instrument())).isEqualTo("5@100 5@99 | 10@101");
  }

  @Test
  final void totalSilenceEndsLiveness() {
    rig.advance(Duration.ofMinutes(3));
    assertThat(rig.seen.isLive(instrument())).isFalse();
    assertThat(rig.seen.status().reason()).isNotNull();
  }

  @Test
  final void aStopClosesEveryLinkAndOutlastsARestart() {
    rig.command(FeedCommand.of(FeedCommand.Action.STOP));
    rig.advance(Duration.ofMinutes(3));
    assertThat(rig.links()).noneMatch(FeedRig.Link::isOpen);
    rig.start();
    assertThat(rig.seen.status().state()).isEqualTo(FeedStatus.State.DISABLED);
    assertThat(rig.links()).isEmpty();
    rig.command(FeedCommand.of(FeedCommand.Action.START));
    connect();
    sendBook("5@98", "1@99");
    assertLive("5@98 | 1@99");
  }

  @Test
  final void aShutdownFinishesAndThePasswordIsNowhere() {
    rig.input(new FeedInput.Shutdown());
    rig.advance(Duration.ofSeconds(1));
    assertThat(rig.isFinished()).isTrue();
    assertThat(rig.seen.events.toString() + rig.disk()).doesNotContain(PASSWORD);
  }

  private void assertLive(String levels) {
    assertThat(rig.seen.levels(instrument())).isEqualTo(levels);
    assertThat(rig.seen.isLive(instrument())).as("live, with %s", rig.seen.status()).isTrue();
  }
}
