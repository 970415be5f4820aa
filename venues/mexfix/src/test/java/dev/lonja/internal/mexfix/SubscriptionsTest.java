package dev.lonja.internal.mexfix;

import static dev.lonja.internal.mexfix.Gateway.ID;
import static dev.lonja.internal.mexfix.Gateway.book;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.fix.testkit.Fix;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Event;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A book is live only while a subscription brings it, and every listed contract is asked for. */
class SubscriptionsTest {
  private static final String BOTH = "symbols = [\"IPC MR27\"], cfi-codes = [FXXXSX]";

  private Gateway gateway;

  /** The ids of g, then of each x, then of each V. */
  private List<String> ids;

  private void subscribe(String settings) {
    gateway = Gateway.subscribing(settings);
    ids = gateway.requestIds();
  }

  private void list(String requestId, String symbol, boolean added) {
    gateway.peer.send(
        "35=y|320=%s|322=1|560=0|325=%s|146=1|55=%s"
            .formatted(requestId, added ? "Y" : "N", symbol));
  }

  private static String bookOf(String symbol) {
    return book("1@1", "").replace("IPC MR27", symbol);
  }

  private void fillAGap() {
    long lost = gateway.peer.nextSequence++;
    gateway.peer.send("35=0");
    gateway.peer.resend(lost, "35=4|123=Y|36=" + gateway.peer.nextSequence);
  }

  private String onlyRequest() {
    List<String> sent = gateway.peer.take().stream().filter(m -> m.matches("35=[gxV].*")).toList();
    assertThat(sent).hasSize(1);
    return sent.get(0);
  }

  private void addAContractToALiveFeed(String settings) {
    subscribe(settings);
    list(ids.get(1), "OLD", false);
    gateway.answer(ids.get(2), bookOf("OLD"));
    list(ids.get(1), "IPC MR27", true);
  }

  @ParameterizedTest
  @ValueSource(strings = {"35=3|45=4|373=5", "35=j|45=4|372=V|380=3"})
  void aRefusalByNumberAloneEndsTheSubscriptionUntilItIsAskedForAgain(String refusal) {
    subscribe("");
    gateway.peer.send(refusal);
    fillAGap();
    assertThat(gateway.requests()).noneMatch(request -> request.startsWith("35=V"));
    gateway.answer(ids.get(2), book("5@100", ""));
    gateway.peer.send(book("5@100", ""));
    assertThat(gateway.rig.seen.everLive).isEmpty();

    gateway.peer.idle(Duration.ofSeconds(31));
    gateway.answer(Fix.field(onlyRequest(), 262), book("6@100", ""));
    assertThat(gateway.rig.seen.isLive(ID)).isTrue();
    assertThat(gateway.rig.seen.status().warnings()).isEmpty();
  }

  @Test
  void aRefusalThatWasItselfLostLeavesNoSnapshotLiveAndEverythingIsSubscribedToAgain() {
    subscribe("");
    fillAGap();
    List<String> singles = gateway.requestIds();
    gateway.peer.send("35=h|335=" + singles.get(0) + "|336=MexDer|340=2");
    list(singles.get(1), "IPC MR27", false);
    gateway.answer(singles.get(2), book("5@100", ""));
    assertThat(gateway.rig.seen.everLive).isEmpty();

    gateway.peer.idle(Duration.ofSeconds(18));
    assertThat(gateway.requests())
        .map(request -> Fix.field(request, 35) + Fix.field(request, 263))
        .containsExactly("g1", "x1", "V1");
  }

  @Test
  void aVenueThatRefusesEveryRequestIsAskedOnlyNowAndThen() {
    subscribe("");
    int asked = 0;
    gateway.peer.send("35=Y|262=" + ids.get(2) + "|281=0");
    for (int second = 0; second < 600; second++) {
      gateway.peer.idle(Duration.ofSeconds(1));
      for (String id : gateway.requestIds()) {
        asked++;
        gateway.peer.send("35=Y|262=" + id + "|281=0");
      }
    }
    assertThat(asked).isBetween(5, 20);
  }

  @Test
  void anAddedContractIsAskedForAtOnce() {
    addAContractToALiveFeed("");
    String request = onlyRequest();
    assertThat(request).contains("|263=1|").endsWith("|55=IPC MR27");
    gateway.answer(Fix.field(request, 262), book("5@100", ""));
    gateway.peer.idle(Duration.ofSeconds(20));
    assertThat(gateway.rig.seen.isLive(ID)).isTrue();
    assertThat(gateway.requests()).isEmpty();
    assertThat(gateway.rig.seen.status().warnings()).isEmpty();
  }

  @Test
  void onceASubscriptionHasCoveredAnAddedContractTheNextIsNotAskedFor() {
    addAContractToALiveFeed("");
    gateway.answer(ids.get(2), book("5@100", ""));
    gateway.requests();
    list(ids.get(1), "NEXT", true);
    gateway.answer(ids.get(2), bookOf("NEXT"));
    gateway.peer.idle(Duration.ofSeconds(20));
    assertThat(gateway.requests()).isEmpty();
  }

  @Test
  void ifItsSymbolIsRefusedTheWholeSubscriptionIsRenewedAndTheOldOneEnded() {
    addAContractToALiveFeed("");
    gateway.peer.send("35=Y|262=" + Fix.field(onlyRequest(), 262) + "|281=0");
    gateway.peer.idle(Duration.ofSeconds(3));
    String renewal = onlyRequest();
    assertThat(renewal).contains("|263=1|").endsWith("461=XXXXXX");

    gateway.answer(Fix.field(renewal, 262), bookOf("OLD"));
    gateway.answer(Fix.field(renewal, 262), book("5@100", ""));
    assertThat(onlyRequest()).startsWith("35=V|262=" + ids.get(2) + "|263=2|");
    gateway.peer.send("35=Y|262=" + ids.get(2) + "|281=4");
    assertThat(gateway.rig.seen.isLive(ID) && gateway.rig.seen.isLive("XEMD:OLD")).isTrue();
    assertThat(gateway.rig.seen.status().warnings()).isEmpty();
  }

  @Test
  void aRefusedRenewalLeavesTheOldSubscriptionInForce() {
    addAContractToALiveFeed("");
    gateway.peer.send("35=Y|262=" + Fix.field(onlyRequest(), 262) + "|281=0");
    gateway.peer.idle(Duration.ofSeconds(3));
    gateway.peer.send("35=Y|262=" + Fix.field(onlyRequest(), 262) + "|281=1");
    gateway.answer(ids.get(2), book("2@2", "").replace("IPC MR27", "OLD"));
    assertThat(gateway.rig.seen.everLive).contains("XEMD:OLD 2@2 |");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "subscribe-to-added = false"})
  void aContractThatNeverGetsPricesIsAWarningUntilItDoes(String settings) {
    addAContractToALiveFeed(settings);
    gateway.peer.idle(Duration.ofMinutes(1));
    assertThat(gateway.requests()).hasSize(settings.isEmpty() ? 2 : 0);
    assertThat(gateway.rig.seen.status().warnings())
        .containsExactly("the venue lists IPC MR27, but has sent no book");
    gateway.answer(ids.get(2), book("5@100", ""));
    gateway.peer.idle(Duration.ofSeconds(2));
    assertThat(gateway.rig.seen.status().warnings()).isEmpty();
  }

  @Test
  void aContractAddedDuringALossIsNotLiveFromTheSingleSnapshot() {
    subscribe("");
    list(ids.get(1), "OLD", false);
    gateway.answer(ids.get(2), bookOf("OLD"));
    fillAGap();
    String single = gateway.requestIds().get(2);
    gateway.answer(single, bookOf("OLD"));
    gateway.answer(single, book("5@100", ""));
    assertThat(gateway.rig.seen.isLive("XEMD:OLD")).isTrue();
    assertThat(gateway.rig.seen.isLive(ID)).isFalse();
    gateway.peer.idle(Duration.ofSeconds(4));
    assertThat(onlyRequest()).contains("|263=1|").endsWith("|55=IPC MR27");
  }

  @Test
  void aSlowSnapshotIsNotAskedForAgain() {
    subscribe("");
    for (int i = 0; i < 30; i++) {
      list(ids.get(1), "C" + i, false);
    }
    for (int i = 0; i < 30; i++) {
      gateway.answer(ids.get(2), bookOf("C" + i));
      gateway.peer.idle(Duration.ofSeconds(1));
    }
    assertThat(gateway.requests()).isEmpty();
  }

  @Test
  void symbolsThatTheVenueWillNotTakeArePickedOutOfEverything() {
    subscribe("symbols = [\"IPC MR27\"]");
    gateway.peer.send("35=y|320=" + ids.get(1) + "|322=1|560=1");
    gateway.peer.send("35=Y|262=" + ids.get(2) + "|281=0");
    String everything = Fix.field(onlyRequest(), 320);
    list(everything, "OTHER", false);
    list(everything, "IPC MR27", false);
    gateway.peer.send("35=f|324=" + everything + "|55=OTHER|326=3");
    gateway.peer.idle(Duration.ofSeconds(3));
    String prices = onlyRequest();
    assertThat(prices).startsWith("35=V").endsWith("461=XXXXXX");
    gateway.answer(Fix.field(prices, 262), bookOf("OTHER"));
    gateway.peer.send("35=6|23=a|55=OTHER|27=5");
    gateway.answer(Fix.field(prices, 262), book("5@100", ""));
    gateway.peer.idle(Duration.ofMinutes(2));

    assertThat(gateway.rig.seen.isLive(ID)).isTrue();
    assertThat(gateway.rig.seen.events.stream().map(Event::instrument).filter(Objects::nonNull))
        .allMatch(id -> id.toString().equals(ID));
    assertThat(gateway.rig.seen.status().warnings()).isEmpty();
    assertThat(gateway.requests()).isEmpty();
  }

  @Test
  void aContractThatIsSelectedTwiceNeverGoesBackInTime() {
    subscribe(BOTH);
    for (String step : List.of("3 1", "4 1", "3 2", "3 3", "4 2", "4 3", "4 2", "3 2")) {
      gateway.answer(ids.get(step.charAt(0) - '0'), book("1@" + step.substring(2), ""));
    }
    assertThat(gateway.rig.seen.all(Book.class))
        .map(book -> book.bids().toString())
        .containsExactly("1@1", "1@1", "1@2", "1@3", "1@2");
  }

  @ParameterizedTest
  @ValueSource(ints = {3, 4})
  void norDoesItFreezeIfTheVenueUsesOnlyOneOfTheIds(int used) {
    subscribe(BOTH);
    gateway.answer(ids.get(3), book("1@1", ""));
    gateway.answer(ids.get(4), book("1@1", ""));
    for (int i = 2; i < 600; i++) {
      gateway.answer(ids.get(used), book("1@" + i % 7, ""));
      assertThat(gateway.rig.seen.levels(ID)).isEqualTo("1@" + i % 7 + " |");
    }
  }

  @Test
  void itStaysLiveUntilBothSubscriptionsAreRefused() {
    subscribe(BOTH);
    gateway.answer(ids.get(3), book("1@1", ""));
    gateway.answer(ids.get(4), book("1@1", ""));
    gateway.peer.send("35=Y|262=" + ids.get(4) + "|281=0");
    assertThat(gateway.rig.seen.isLive(ID)).isTrue();
    gateway.peer.send("35=Y|262=" + ids.get(3) + "|281=0");
    assertThat(gateway.rig.seen.isLive(ID)).isFalse();
  }
}
