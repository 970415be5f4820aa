package dev.lonja.internal.mexfix;

import static dev.lonja.internal.mexfix.Gateway.ID;
import static dev.lonja.internal.mexfix.Gateway.book;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.Instrument.Quotation;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.testkit.Recording;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a book message means where the specifications do not say. */
class BooksTest {
  private static final String ONLY_BID = "35=W|262=1|55=IPC MR27|268=1|269=0|270=%d|271=5|290=1";
  private static final String NO_ENTRIES = "35=W|262=1|55=IPC MR27|268=0";

  private final Gateway gateway = Gateway.subscribing("");
  private final String prices = gateway.requestIds().get(2);
  private final Recording seen = gateway.rig.seen;

  private void send(String snapshot) {
    gateway.answer(prices, snapshot);
  }

  private void define(String symbol, String cfi) {
    gateway.peer.send("35=y|146=1|55=" + symbol + "|461=" + cfi);
  }

  private Map<String, Quotation> quotations() {
    Map<String, Quotation> latest = new HashMap<>();
    seen.all(Instrument.class).forEach(i -> latest.put(i.instrument().symbol(), i.quotation()));
    return latest;
  }

  @Test
  void aSnapshotWithNoEntriesLeavesTheBookAsItWas() {
    send(book("5@100", "6@101"));
    send("35=W|262=1|55=IPC MR27|268=0");
    assertThat(seen.everLive).containsExactly(ID + " 5@100 | 6@101");
    assertThat(seen.isLive(ID)).isTrue();
  }

  @Test
  void anIncrementalRefreshEndsLivenessUntilASnapshotHasCome() {
    send(book("5@100", "6@101"));
    gateway.peer.send("35=X|268=1|279=2|269=0|55=IPC MR27|270=100");
    assertThat(seen.isLive(ID)).isFalse();
    gateway.answer(gateway.requestIds().get(2), book("", "6@101"));
    assertThat(seen.isLive(ID)).isTrue();
    assertThat(seen.levels(ID)).isEqualTo("| 6@101");
  }

  @ParameterizedTest
  @CsvSource({"'', 5@97 |", "6@101, 5@97 | 6@101"})
  void aSnapshotSettlesWhetherAnOmittedSideIsEmptyOrUnchanged(String asks, String then) {
    send(book("5@100", "6@101"));
    send(ONLY_BID.formatted(99));
    assertThat(seen.isLive(ID)).isFalse();
    gateway.answer(gateway.requestIds().get(2), book("5@99", asks));
    send(book("5@98", "6@101"));
    send(ONLY_BID.formatted(97));
    assertThat(seen.levels(ID)).isEqualTo(then);
    assertThat(seen.isLive(ID)).isTrue();
    assertThat(gateway.requests()).isEmpty();
  }

  @Test
  void aSideThatWasEmptyAndIsOmittedRaisesNoDoubt() {
    send(ONLY_BID.formatted(99));
    send(ONLY_BID.formatted(98));
    assertThat(seen.everLive).containsExactly(ID + " 5@99 |", ID + " 5@98 |");
  }

  @ParameterizedTest
  @CsvSource({
    "0 99;0 100;1 103;1 101;0 98, 1@100 1@99 1@98 | 1@101 1@103",
    "0 99;0 100;1 102;1 101, 1@100 1@99 | 1@101 1@102",
    "0 7.3;0 7.4;1 7.2;1 7.1, 1@7.3 1@7.4 | 1@7.2 1@7.1"
  })
  void levelsWithoutPositionsAreSortedByPriceUnlessOnlyARateFits(String levels, String expected) {
    String entries = levels.replaceAll("([01]) ([\\d.]+);?", "|269=$1|270=$2|271=1");
    send("35=W|262=1|55=IPC MR27|268=" + levels.split(";", -1).length + entries);
    assertThat(seen.levels(ID)).isEqualTo(expected);
  }

  @Test
  void aBookIsNeverDatedAfterItWasSent() {
    send(book("5@100", "").replace("|290=1|269=1", "|273=22:59:00|290=1|269=1"));
    assertThat(Times.toInstant(seen.last(Book.class).timeNs())).isEqualTo("2027-01-11T22:59:00Z");
  }

  @Test
  void updatesThatTheGatewayHeldBackAreNotLiveButAnOldTimeThatStandsStillIs() {
    String timed = book("5@100", "").replace("|290=1|269=1", "|273=%s|290=1|269=1");
    send(timed.formatted("08:00:00"));
    send(timed.formatted("09:00:00"));
    gateway.peer.idle(Duration.ofSeconds(10));
    send(timed.formatted("09:00:00"));
    assertThat(seen.isLive(ID)).isTrue();

    send(timed.formatted("09:00:05").replace("271=5", "271=6"));
    assertThat(seen.everLive).containsExactly(ID + " 5@100 |");
    assertThat(seen.status().reason().text()).contains("late");
    gateway.peer.idle(Duration.ofSeconds(7));
    assertThat(seen.isLive(ID)).isTrue();
  }

  @Test
  void aRateIsRememberedWhenItsBookThinsAndForItsProductAndAcrossARestart() {
    define("TE28 EN27", "FFNCSX");
    define("TE28 FB27", "FFNCSX");
    define("TE28 725C", "OCXXXS");
    define("IPC MR27", "FFICSX");
    send(book("5@100 5@99", "5@101 5@102"));
    send(book("5@7.3 5@7.4", "5@7.2").replace("IPC MR27", "TE28 EN27"));
    send(book("5@7.3", "5@7.2").replace("IPC MR27", "TE28 EN27"));
    define("TE28 EN27", "FFNCSX");
    assertThat(quotations())
        .containsEntry("TE28 EN27", Quotation.RATE)
        .containsEntry("TE28 FB27", Quotation.RATE)
        .containsEntry("TE28 725C", null)
        .containsEntry("IPC MR27", null);

    gateway.peer.idle(Duration.ofSeconds(2));
    gateway.rig.start();
    gateway.logOn();
    define("TE28 MR27", "FFNCSX");
    gateway.peer.idle(Duration.ofSeconds(2));
    assertThat(quotations()).containsEntry("TE28 MR27", Quotation.RATE);
  }

  @Test
  void marketOrdersAtZeroAreNoSignOfARateAndAWrongSignIsTakenBack() {
    define("IPC MR27", "FFICSX");
    send(book("5@0 5@100", ""));
    assertThat(quotations()).containsEntry("IPC MR27", null);
    send(book("5@99 5@100", ""));
    assertThat(quotations()).containsEntry("IPC MR27", Quotation.RATE);
    send(book("5@100 5@99", ""));
    assertThat(quotations()).containsEntry("IPC MR27", null);
  }

  @ParameterizedTest
  @CsvSource({"268=0", "268=1|269=B|271=0"})
  void whereEmptySidesAreLeftOutABookWithNoEntriesIsEmptyOnceASnapshotAgrees(String statistics) {
    send(ONLY_BID.formatted(99));
    send(NO_ENTRIES);
    assertThat(seen.isLive(ID)).isFalse();

    String single = gateway.requestIds().get(2);
    gateway.answer(single, NO_ENTRIES);
    assertThat(seen.isLive(ID)).isFalse();
    gateway.answer(single, NO_ENTRIES.replace("268=0", statistics));
    assertThat(seen.isLive(ID)).isTrue();
    assertThat(seen.levels(ID)).isEqualTo("|");
    gateway.peer.idle(Duration.ofSeconds(20));
    assertThat(gateway.peer.link().isOpen()).isTrue();
  }

  @Test
  void theBookIsBackIfTheSnapshotShowsThatOnlyTheStatisticsHadNoEntries() {
    send(ONLY_BID.formatted(99));
    send(NO_ENTRIES);
    String single = gateway.requestIds().get(2);
    gateway.answer(single, NO_ENTRIES);
    gateway.answer(single, ONLY_BID.formatted(99));

    assertThat(seen.isLive(ID)).isTrue();
    assertThat(seen.everLive).containsOnly(ID + " 5@99 |");
  }

  @Test
  void aSnapshotAlsoFindsABookThatEmptiedBeforeAnySideWasLeftOut() {
    send(book("5@100", "6@101"));
    send(NO_ENTRIES);
    String single = gateway.requestIds().get(2);
    gateway.answer(single, NO_ENTRIES);
    gateway.answer(single, NO_ENTRIES);

    assertThat(seen.everLive).containsExactly(ID + " 5@100 | 6@101", ID + " |");
  }
}
