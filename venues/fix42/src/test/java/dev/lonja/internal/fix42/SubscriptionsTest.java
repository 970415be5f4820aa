package dev.lonja.internal.fix42;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.fix.testkit.Fix;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.testkit.Recording;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SubscriptionsTest {
  private static final String ABC = "XOFF:ABC";
  private static final String XYZ = "XOFF:XYZ";
  private static final String BID = "0|270=10|271=5";
  private static final String INCREMENT = "35=X|268=1|279=2|269=0|55=ABC|270=10";

  private final Broker broker = Broker.loggedOn("");
  private final Recording seen = broker.rig.seen;

  @ParameterizedTest
  @CsvSource({
    "35=Y|262=ID|281=3|58=no entitlement, no entitlement",
    "35=j|379=ID|372=V|380=3, reason code 3",
    "35=j|45=3|372=V|380=3, reason code 3",
    "35=3|45=3|373=5|58=No, No"
  })
  void aRefusalEndsItsSymbolAloneHoweverItNamesTheRequest(String refusal, String text) {
    broker.snapshot("55=ABC", BID);
    broker.snapshot("55=XYZ", BID);
    broker.peer.send(refusal.replace("ID", broker.requestId("XYZ")));

    assertThat(seen.status().state()).isEqualTo(FeedStatus.State.LIVE);
    assertThat(seen.status().reason().text())
        .isEqualTo("the venue refused the request for XYZ: " + text);
    assertThat(seen.isLive(ABC)).isTrue();
    assertThat(seen.isLive(XYZ)).isFalse();
  }

  @Test
  void aGapFillFetchesNoSnapshotOfASymbolThatWasRefusedByNumber() {
    broker.snapshot("55=ABC", BID);
    broker.peer.send("35=3|45=3|373=5");
    broker.peer.send("35=3|45=4|373=5");
    broker.loseMessage();

    assertThat(broker.takeRequests())
        .filteredOn(request -> request.contains("|263=0|"))
        .singleElement()
        .asString()
        .endsWith("55=ABC");
    broker.snapshot("55=XYZ", BID);
    assertThat(seen.everLive).noneMatch(book -> book.startsWith(XYZ));
  }

  @Test
  void aSnapshotThatWasAskedForBeforeARefusalIsNotLive() {
    broker.snapshot("55=XYZ", BID);
    broker.peer.send("35=W|55=XYZ|268=1");
    String single = Fix.field(broker.takeRequests().get(0), 262);
    broker.peer.send("35=Y|262=" + broker.requestId("XYZ") + "|281=3");
    broker.idle(2);
    broker.snapshot("262=" + single + "|55=XYZ", BID);

    assertThat(seen.isLive(XYZ)).isFalse();
  }

  @Test
  void aRefusedSubscriptionIsSentAgainWithGrowingPausesUntilItIsGranted() {
    List<String> ids = new ArrayList<>(List.of(broker.requestId("XYZ")));
    broker.peer.send("35=Y|262=" + ids.get(0) + "|281=1");
    for (int second = 0; second < 10; second++) {
      for (String request : broker.takeRequests()) {
        assertThat(request).contains("|263=1|").endsWith("55=XYZ");
        ids.add(Fix.field(request, 262));
        broker.peer.send("35=Y|262=" + Fix.field(request, 262) + "|281=1");
      }
      broker.idle(1);
    }
    assertThat(ids).hasSize(5).doesNotHaveDuplicates();

    broker.idle(6);
    broker.snapshot("262=" + Fix.field(broker.takeRequests().get(0), 262) + "|55=XYZ", BID);
    assertThat(seen.isLive(XYZ)).isTrue();
    assertThat(seen.status().reason()).isNull();
  }

  @Test
  void requestIdsAreNewAfterARestart() {
    Broker daily = Broker.loggedOn("sequence-numbers = daily");
    List<String> before = List.of(daily.requestId("ABC"), daily.requestId("XYZ"));
    daily.idle(1);
    daily.rig.start();
    daily.logOn();

    assertThat(before).doesNotContain(daily.requestId("ABC"), daily.requestId("XYZ"));
  }

  @Test
  void afterALossAnUnansweredSubscriptionIsRenewedBecauseItsRefusalMayBeLost() {
    broker.snapshot("55=ABC", BID);
    broker.loseMessage();

    assertThat(seen.isLive(ABC)).isFalse();
    assertThat(broker.takeRequests())
        .map(request -> Fix.field(request, 55) + " " + Fix.field(request, 263))
        .containsExactly("ABC 0", "XYZ 2", "XYZ 1");
    broker.peer.send("35=Y|262=" + broker.requestId("XYZ") + "|58=No such subscription");
    broker.snapshot("55=XYZ", BID);
    assertThat(seen.isLive(XYZ)).isTrue();
  }

  @Test
  void aVenueThatRefusesSingleSnapshotsIsSubscribedToAgain() {
    broker.snapshot("55=ABC", BID);
    broker.peer.send(INCREMENT);
    broker.peer.send("35=Y|262=" + Fix.field(broker.takeRequests().get(0), 262) + "|281=4");
    broker.idle(1);

    assertThat(broker.takeRequests())
        .map(request -> Fix.field(request, 263))
        .containsExactly("2", "1");
    broker.snapshot("55=ABC", BID);
    assertThat(seen.isLive(ABC)).isTrue();
  }

  @Test
  void aSnapshotThatDoesNotComeIsAskedForAgain() {
    broker.snapshot("55=ABC", BID);
    broker.peer.send(INCREMENT);
    broker.takeRequests();
    broker.idle(3);
    assertThat(broker.takeRequests()).hasSize(1);

    broker.snapshot("55=ABC", BID);
    broker.idle(20);
    assertThat(broker.takeRequests()).isEmpty();
  }

  @Test
  void incrementsOfOneSymbolEndItsLivenessAndCostFewRequests() {
    List<String> symbols = IntStream.range(0, 49).mapToObj(number -> "S" + number).toList();
    Broker many = Broker.loggedOn("symbols = [ABC, " + String.join(", ", symbols) + "]");
    many.snapshot("55=ABC", BID);
    symbols.forEach(symbol -> many.snapshot("55=" + symbol, BID));
    List<String> requests = new ArrayList<>();
    for (int sent = 0; sent < 95; sent++) {
      many.peer.send(INCREMENT);
      assertThat(many.rig.seen.isLive(ABC)).isFalse();
      many.rig.advance(Duration.ofMillis(105));
      for (String request : many.takeRequests()) {
        requests.add(request);
        many.snapshot("262=" + Fix.field(request, 262) + "|55=ABC", BID);
      }
    }

    assertThat(requests).hasSize(4).allMatch(request -> request.endsWith("55=ABC"));
    assertThat(symbols).allMatch(symbol -> many.rig.seen.isLive("XOFF:" + symbol));
    assertThat(many.rig.seen.all(Gap.class)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "35=X|268=2|279=0|269=0|55=ABC|270=9|271=1|279=2|278=E7",
        "35=X|268=1|279=2|269=0|55=OTHER",
        "35=U7|55=ABC"
      })
  void aMessageThatMayBeAboutAnySymbolEndsEveryBook(String message) {
    broker.snapshot("55=ABC", BID);
    broker.snapshot("55=XYZ", BID);
    broker.peer.send(message);

    assertThat(seen.isLive(ABC)).isFalse();
    assertThat(seen.isLive(XYZ)).isFalse();
    assertThat(broker.takeRequests()).hasSize(2);
  }

  @Test
  void aTradeInAnIncrementIsAGapWhereNoVolumeWillShowIt() {
    broker.snapshot("55=ABC", BID);
    broker.peer.send("35=X|268=1|279=0|269=2|55=ABC|270=10|271=1");

    assertThat(seen.last(Gap.class).instrument()).hasToString(ABC);
  }

  @Test
  void aRefusalReachesABookThatTheVenueSpellsInAnotherWay() {
    broker.snapshot("262=" + broker.requestId("ABC") + "|55=ABC.N", BID);
    broker.peer.send("35=Y|262=" + broker.requestId("ABC") + "|281=3");

    assertThat(seen.everLive).containsExactly("XOFF:ABC.N 5@10 |");
    assertThat(seen.isLive("XOFF:ABC.N")).isFalse();
  }
}
