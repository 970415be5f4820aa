package dev.lonja.internal.meffgate;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.connector.Decoder;
import dev.lonja.internal.fix.testkit.Fix;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.testkit.Recording;
import org.junit.jupiter.api.Test;

/** Recorded sessions, which may lack a direction or some messages. */
class DecoderTest {
  private static final String BOTH = "55=A|268=2|269=0|270=1|271=1|269=1|270=3|271=1";
  private static final String BID = "55=A|268=1|269=0|270=2|271=1";
  private static final String TRADE = "55=A|268=1|269=2|270=1|271=1|880=";

  private final Recording seen = new Recording();
  private final Decoder decoder =
      new MeffGateVenue().decoder(new Decoder.Options(null, null), seen);

  @Test
  void aHoleIsAGapAndTheBookWaitsForBothSides() {
    fromGateway("W", 7, BOTH);
    fromClient("0", 40, "112=x");
    fromGateway("0", 8, "112=x");
    fromGateway("W", 9, BID);
    assertThat(seen.isLive("XMRV:A")).isTrue();

    fromGateway("W", 12, BID);
    assertThat(seen.isLive("XMRV:A")).isFalse();
    assertThat(seen.all(Gap.class)).extracting(Gap::missedEvents).containsExactly(2L);

    fromGateway("W", 13, BOTH);
    assertThat(seen.isLive("XMRV:A")).isTrue();
  }

  @Test
  void aLogonWithAPairKeepsTheBooksAndOneWithoutStartsAfresh() {
    fromGateway("W", 7, BOTH);
    fromGateway("W", 8, TRADE + "T1");
    logOn("|1180=S|1181=5");
    fromGateway("W", 2, TRADE + "T1");
    fromGateway("W", 3, TRADE + "T2");
    fromGateway("W", 4, BID);
    assertThat(seen.levels("XMRV:A")).isEqualTo("1@2 | 1@3");
    assertThat(seen.all(Trade.class)).extracting(Trade::venueId).containsExactly("T1", "T2");
    assertThat(seen.all(Gap.class)).isEmpty();

    logOn("");
    fromGateway("W", 2, BID);
    assertThat(seen.levels("XMRV:A")).isEqualTo("1@2 |");
    assertThat(seen.all(Gap.class)).hasSize(1);
  }

  @Test
  void theLogonSaysWhetherTimesAreLocal() {
    logOn("|21501=Y");
    fromGateway("W", 2, BID + "|273=15:00:00");

    assertThat(Times.toInstant(seen.last(Book.class).timeNs())).hasToString("2027-01-12T14:00:00Z");
  }

  private void logOn(String fields) {
    fromClient("A", 1, "98=0|108=5|554=x" + fields);
    fromGateway("A", 1, "98=0|108=5");
  }

  private void fromGateway(String type, int sequence, String fields) {
    decode(type + "|49=BMEX|56=A001|34=" + sequence, fields);
  }

  private void fromClient(String type, int sequence, String fields) {
    decode(type + "|49=A001|56=BMEX|34=" + sequence, fields);
  }

  private void decode(String header, String fields) {
    String message = "35=" + header + "|52=20270112-15:00:00|" + fields;
    decoder.decode(Fix.frame("FIXT.1.1", message), Times.NONE);
  }
}
