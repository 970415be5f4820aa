package dev.lonja.internal.fix42;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.testkit.Recording;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class IdentityTest {
  private static final String BID = "0|270=10|271=5";
  private static final String OTHER_BID = "0|270=20|271=5";

  private final Broker broker = Broker.loggedOn("");
  private final Recording seen = broker.rig.seen;

  @Test
  void aContractWithANameOfItsOwnHasThePlainIdWhateverElseItStates() {
    broker.snapshot("55=ABC|167=FUT|200=202703|207=N|48=7", BID);
    broker.snapshot("55=ABC|167=CORP|200=203006|223=4.50", BID);
    broker.snapshot("55=ABC|167=CORP|200=203006|223=4.5|207=N", BID);
    broker.snapshot("55=ABC|167=OPT|200=202703|201=0|202=50", BID);
    broker.snapshot("55=ABC|200=202703|201=0|202=50.0", BID);

    assertThat(seen.all(Book.class))
        .extracting(book -> book.instrument().symbol())
        .containsExactly(
            "ABC 202703", "ABC 203006", "ABC 203006", "ABC 202703 P 50", "ABC 202703 P 50");
  }

  @ParameterizedTest
  @CsvSource({
    "55=T|200=203006|223=4.5, 55=T|200=203006|223=5, T 203006 223=4.5, T 203006 223=5",
    "55=ABC|48=7|207=N, 55=ABC|48=7|207=L, ABC 207=N, ABC 207=L",
    "55=ABC|167=CS|48=1, 55=ABC|167=WAR|48=2, ABC 167=CS 48=1, ABC 167=WAR 48=2",
    "55=ABC|231=10, 55=ABC|231=1, ABC 231=10, ABC 231=1",
    "55=ABC WI, 55=ABC|65=WI, ABC WI 55=ABC_WI, ABC WI 55=ABC"
  })
  void twoContractsOfOneNameHaveTheSameIdsInEitherOrder(
      String one, String other, String oneId, String otherId) {
    broker.snapshot(one, BID);
    broker.snapshot(other, OTHER_BID);
    Broker reversed = Broker.loggedOn("");
    reversed.snapshot(other, OTHER_BID);
    reversed.snapshot(one, BID);

    assertThat(liveBooks(seen))
        .isEqualTo(liveBooks(reversed.rig.seen))
        .isEqualTo(Map.of(oneId, "5@10 |", otherId, "5@20 |"));
  }

  @Test
  void aSnapshotThatOmitsTheExchangeDoesNotJoinTwoExchanges() {
    broker.snapshot("55=ABC|207=N", BID);
    broker.snapshot("55=ABC", BID);
    broker.snapshot("55=ABC|207=L", OTHER_BID);

    assertThat(listed(seen)).containsExactlyInAnyOrder("ABC 207=N", "ABC 207=L");
    assertThat(liveBooks(seen)).isEqualTo(Map.of("ABC 207=L", "5@20 |"));
    assertThat(broker.takeRequests()).hasSize(1);
    broker.snapshot("55=ABC|207=N", BID);
    assertThat(liveBooks(seen)).containsEntry("ABC 207=N", "5@10 |").hasSize(2);
  }

  @Test
  void aSnapshotThatFitsTwoContractsIsRefusedAndNeitherIsLive() {
    broker.snapshot("55=ABC|207=N", BID);
    broker.snapshot("55=ABC", BID);
    broker.snapshot("55=ABC|207=L", OTHER_BID);
    broker.snapshot("55=ABC", BID);

    assertThat(broker.rig.counter(Counter.BAD_MESSAGES)).isEqualTo(1);
    assertThat(liveBooks(seen)).isEmpty();
  }

  @Test
  void afterARestartNeitherContractTakesThePlainId() {
    broker.snapshot("55=ABC|207=N", BID);
    broker.snapshot("55=ABC|207=L", OTHER_BID);
    broker.rig.start();
    broker.logOn();
    seen.events.clear();
    broker.snapshot("55=ABC|207=L", OTHER_BID);

    assertThat(listed(seen)).containsExactly("ABC 207=L");
  }

  @Test
  void aSecurityIdMayChangeOvernight() {
    broker.snapshot("55=ABC|48=1", BID);
    broker.stayAway(Duration.ofDays(1));
    broker.snapshot("55=ABC|48=2", OTHER_BID);

    assertThat(liveBooks(seen)).isEqualTo(Map.of("ABC", "5@20 |"));
  }

  private static List<String> listed(Recording seen) {
    Map<String, Instrument.Listing> listings = new TreeMap<>();
    seen.all(Instrument.class)
        .forEach(each -> listings.put(each.instrument().symbol(), each.listing()));
    listings.values().removeIf(listing -> listing != Instrument.Listing.LISTED);
    return List.copyOf(listings.keySet());
  }

  private static Map<String, String> liveBooks(Recording seen) {
    return listed(seen).stream()
        .filter(symbol -> seen.isLive("XOFF:" + symbol))
        .collect(Collectors.toMap(symbol -> symbol, symbol -> seen.levels("XOFF:" + symbol)));
  }
}
