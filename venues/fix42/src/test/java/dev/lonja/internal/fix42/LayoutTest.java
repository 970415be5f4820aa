package dev.lonja.internal.fix42;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.fix.testkit.Fix;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.testkit.Recording;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a snapshot without bids and offers says of the book. */
class LayoutTest {
  private static final String ABC = "XOFF:ABC";
  private static final String BID = "0|270=10|271=5";
  private static final String OFFER = "1|270=11|271=5";
  private static final String TRADE = "2|270=10|271=1";
  private static final String HIGH = "7|270=12";

  private final Broker broker = Broker.loggedOn("");
  private final Recording seen = broker.rig.seen;

  @ParameterizedTest
  @ValueSource(strings = {"ABC", "XYZ"})
  void aTradeAloneLeavesTheBookAfterASnapshotThatMixedQuotesAndStatistics(String symbol) {
    broker.snapshot("55=XYZ", BID, OFFER);
    broker.snapshot("55=ABC", BID, OFFER, HIGH);
    broker.snapshot("55=" + symbol, TRADE);

    assertThat(seen.levels("XOFF:" + symbol)).isEqualTo("5@10 | 5@11");
    assertThat(seen.isLive("XOFF:" + symbol)).isTrue();
    assertThat(broker.takeRequests()).isEmpty();
  }

  @Test
  void aVenueThatRepeatsEverythingEmptiesABookByLeavingOutTheQuotes() {
    broker.snapshot("55=ABC", BID, OFFER, TRADE, HIGH);
    broker.snapshot("55=ABC", BID, TRADE, HIGH);
    broker.snapshot("55=ABC", TRADE, HIGH);

    assertThat(seen.levels(ABC)).isEqualTo("|");
    assertThat(seen.isLive(ABC)).isTrue();
  }

  @Test
  void aBookThatMayBeEmptyIsNotLiveUntilTheVenueHasBeenAsked() {
    broker.snapshot("55=ABC", BID, TRADE, HIGH);
    broker.snapshot("55=ABC", "2|270=10|271=5", HIGH);
    assertThat(seen.isLive(ABC)).isFalse();

    answerQuoteRequest();
    assertThat(seen.levels(ABC)).isEqualTo("|");
    assertThat(seen.isLive(ABC)).isTrue();
  }

  @Test
  void anAnswerThatShowsTheBookUnchangedSettlesItForEverySymbol() {
    broker.snapshot("55=ABC", BID, HIGH);
    broker.snapshot("55=XYZ", BID, HIGH);
    broker.snapshot("55=ABC", "7|270=13");
    answerQuoteRequest(BID);
    broker.snapshot("55=XYZ", "7|270=13");

    assertThat(seen.isLive(ABC)).isTrue();
    assertThat(seen.isLive("XOFF:XYZ")).isTrue();
    assertThat(broker.takeRequests()).isEmpty();
  }

  @Test
  void aBookThatComesBackByItselfSettlesNothing() {
    for (int round = 0; round < 2; round++) {
      broker.snapshot("55=ABC", BID, "7|270=2" + round);
      broker.snapshot("55=ABC", "7|270=3" + round);
      assertThat(seen.isLive(ABC)).isFalse();
    }
  }

  @Test
  void theFirstTradeOfTheDayMayHaveTakenTheWholeBook() {
    broker.snapshot("55=ABC", BID);
    broker.snapshot("55=ABC", "2|270=10|271=5");

    assertThat(seen.isLive(ABC)).isFalse();
  }

  @Test
  void aFirstSnapshotWithoutQuotesLeadsToARequestForThem() {
    broker.snapshot("55=ABC", HIGH);
    assertThat(seen.all(Book.class)).isEmpty();
    broker.idle(3);

    answerQuoteRequest();
    assertThat(seen.everLive).containsExactly(ABC + " |");
  }

  @ParameterizedTest
  @CsvSource({"387=7, true", "387=9, false"})
  void noEntriesIsAnEmptyBookUnlessTheMessageBringsANewVolume(String volume, boolean isEmpty) {
    broker.snapshot("55=ABC|387=7", BID);
    broker.snapshot("55=ABC|" + volume);

    assertThat(seen.isLive(ABC)).isEqualTo(isEmpty);
    assertThat(seen.levels(ABC)).isEqualTo(isEmpty ? "|" : "5@10 |");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "|387=7"})
  void aVolumeThatDoesNotComeWithQuotesEmptiesNoBook(String earlier) {
    broker.snapshot("55=ABC", BID, OFFER);
    broker.snapshot("55=ABC" + earlier, TRADE);
    broker.snapshot("55=ABC|387=7");

    answerQuoteRequest(BID, OFFER);
    assertThat(seen.everLive).containsOnly(ABC + " 5@10 | 5@11");
  }

  @Test
  void aPartOfAnAnswerThatHasNoEntriesEmptiesNoBook() {
    String answer = "262=" + broker.requestId("ABC") + "|55=ABC";
    broker.snapshot(answer, BID);
    broker.snapshot(answer);
    answerQuoteRequest(BID);
    assertThat(seen.everLive).containsOnly(ABC + " 5@10 |");

    broker.idle(1);
    broker.snapshot(answer);
    assertThat(seen.isLive(ABC)).isTrue();
    assertThat(seen.levels(ABC)).isEqualTo("|");
  }

  @Test
  void anEntryOfAnUnknownTypeMayHaveEmptiedTheBook() {
    broker.snapshot("55=ABC", BID, OFFER);
    broker.snapshot("55=ABC", "J");

    assertThat(seen.isLive(ABC)).isFalse();
  }

  @Test
  void anAnswerThatHasEverythingButQuotesIsAnEmptyBookAndEndsTheAsking() {
    broker.snapshot("55=ABC", HIGH);
    broker.idle(3);
    answerQuoteRequest(HIGH);
    broker.idle(3);
    assertThat(seen.everLive).containsExactly(ABC + " |");

    broker.takeRequests();
    broker.idle(20);
    assertThat(broker.takeRequests()).isEmpty();
  }

  @Test
  void aVenueWithNoSingleSnapshotsIsNotSubscribedToForEverForAnEmptyBook() {
    int subscriptions = 0;
    broker.snapshot("55=ABC", HIGH);
    for (int second = 0; second < 100; second++) {
      broker.idle(1);
      for (String request : broker.takeRequests()) {
        String id = "262=" + Fix.field(request, 262);
        if (request.contains("|263=0|")) {
          broker.peer.send("35=Y|" + id + "|281=4");
        } else if (request.contains("|263=1|")) {
          subscriptions++;
          broker.snapshot(id + "|55=ABC", HIGH);
        }
      }
    }

    assertThat(subscriptions).isLessThan(3);
    assertThat(seen.isLive(ABC)).isTrue();
  }

  @Test
  void aFeedThatAsksForNoQuotesShowsNoBook() {
    Broker trades = Broker.loggedOn("entry-types = [trade]");
    trades.snapshot("55=ABC");
    trades.snapshot("55=ABC", TRADE);
    trades.idle(5);

    assertThat(trades.rig.seen.all(Book.class)).isEmpty();
    assertThat(trades.takeRequests()).isEmpty();
  }

  @Test
  void aBookThatIsSentAgainUnderANewNumberNeverReplacesANewerOne() {
    broker.snapshot("55=ABC", BID);
    broker.snapshot("55=ABC", OFFER);
    broker.snapshot("97=Y|55=ABC", OFFER);
    assertThat(seen.isLive(ABC)).isTrue();

    broker.snapshot("97=Y|55=ABC", BID);
    assertThat(seen.levels(ABC)).isEqualTo("| 5@11");
    assertThat(seen.isLive(ABC)).isFalse();
  }

  private void answerQuoteRequest(String... entries) {
    List<String> requests = broker.takeRequests();
    assertThat(requests)
        .singleElement()
        .asString()
        .endsWith("|263=0|264=0|267=2|269=0|269=1|146=1|55=ABC");
    broker.snapshot("262=" + Fix.field(requests.get(0), 262) + "|55=ABC", entries);
  }
}
