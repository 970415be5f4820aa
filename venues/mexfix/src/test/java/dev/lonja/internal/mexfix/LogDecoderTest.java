package dev.lonja.internal.mexfix;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.connector.Decoder;
import dev.lonja.internal.connector.Venue;
import dev.lonja.internal.fix.testkit.Fix;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.testkit.Recording;
import java.util.List;
import org.junit.jupiter.api.Test;

class LogDecoderTest {
  private final Venue venue = Gateway.venue("mexfix");
  private final Recording seen = new Recording();
  private final Decoder decoder = venue.decoder(new Decoder.Options(null, null), seen);

  private static byte[] message(String header, String fields) {
    return Fix.frame(
        "FIX.4.4", fields.replaceFirst("\\|", "|" + header + "|52=20270113-02:00:00|"));
  }

  private void decode(String header, String fields) {
    decoder.decode(message(header, fields), Times.NONE);
  }

  @Test
  void aLogOfBothDirectionsGivesTheVenuesEventsOnMexicoCitysDay() {
    decode("34=1", "35=A|98=0|108=30|553=U|554=s3cr3tPw");
    decode("34=90", "35=V|262=1|263=1|264=0|267=1|269=0|146=1|55=[N/A]");
    decode("34=2", Gateway.trade("1@100", 1));
    decode("34=4", Gateway.book("2@2", ""));
    decode("34=3|43=Y", Gateway.book("1@1", ""));
    decode("34=5", Gateway.trade("4@101", 5));
    decode("34=6", "35=Y|262=1|58=No");
    assertThat(seen.levels(Gateway.ID)).isEqualTo("2@2 |");
    assertThat(seen.all(Trade.class))
        .map(Trade::id)
        .containsExactly(Gateway.ID + "/2027-01-12/q4p101v5");
    assertThat(seen.warnings.values()).containsExactly("the venue refused prices: No");
    assertThat(seen.refusals).isEmpty();
  }

  @Test
  void whatIsResentAfterALogonGivesItsTradesAndNoBook() {
    decode("34=1", Gateway.trade("1@100", 1));
    decode("34=4", "35=A|98=0|108=30");
    decode("34=2|43=Y", Gateway.trade("4@101", 5));
    decode("34=3|43=Y", Gateway.book("1@1", ""));
    decode("34=5", Gateway.trade("4@101", 5));
    assertThat(seen.finish().all(Trade.class)).map(Trade::size).containsExactly(4L);
    assertThat(seen.all(Gap.class)).isEmpty();
    assertThat(seen.everLive).isEmpty();
  }

  @Test
  void aLogHasNoReceiveTimesSoNoDelayOrSilenceInItEndsLiveness() {
    int number = 0;
    for (String sent : List.of("15:00:00", "15:10:00", "15:09:00", "16:00:00")) {
      number++;
      String fields =
          "35=W|34=%d|52=20270112-%s|55=IPC MR27|268=2|269=0|270=%d|271=1|273=15:00:0%d|290=1";
      decoder.decode(
          Fix.frame(
              "FIX.4.4", fields.formatted(number, sent, number, number) + "|269=1|271=0|290=1"),
          Times.NONE);
    }
    assertThat(seen.all(Book.class)).hasSize(4).allMatch(book -> book.state() == Book.State.LIVE);
  }

  @Test
  void aBadMessageIsExplainedAndTheNextIsRead() {
    decode("34=1", "35=W|55=A|268=3|269=0|271=0");
    decoder.decode(Fix.bytes("8=FIX.4.4|9=100|35=W|"), Times.NONE);
    decode("34=3", Gateway.book("2@2", ""));
    assertThat(seen.refusals)
        .containsExactly(
            "268=3 is followed by 1 entries",
            "the message is shorter than its BodyLength (9) says");
    assertThat(seen.events).hasSize(1);
  }

  @Test
  void aRefusedSnapshotEndsItsBooksLivenessAsInALiveFeed() {
    decode("34=1", Gateway.book("2@2", ""));
    decode("34=2", "35=W|55=IPC MR27|268=3|269=0|271=0");
    assertThat(seen.isLive(Gateway.ID)).isFalse();
    decode("34=3", Gateway.book("3@3", ""));
    assertThat(seen.isLive(Gateway.ID)).isTrue();
  }

  @Test
  void affinityGrowsWithTheVenuesMarks() {
    byte[] interest = message("34=1", "35=6|55=A|27=1");
    assertThat(venue.affinity(Fix.frame("FIX.4.2", "35=W|34=1"))).isZero();
    assertThat(venue.affinity(interest)).isEqualTo(1);
    assertThat(venue.affinity(message("34=1|49=XEMD", "35=y|6138=1"))).isEqualTo(3);
    assertThat(Gateway.venue("mexfix-2010").affinity(interest)).isEqualTo(2);
  }
}
