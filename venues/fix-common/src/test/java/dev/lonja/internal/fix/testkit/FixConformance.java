package dev.lonja.internal.fix.testkit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.testkit.ConnectorConformance;
import dev.lonja.internal.testkit.FeedRig;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What every FIX connector must do beyond the rest, shown with a W that any of them reads. */
public abstract class FixConformance extends ConnectorConformance {
  private static final String FIRST_BOOK = "5@100 5@99 | 10@101";
  private static final String ENTRIES = "268=2|269=0|270=98|271=7|269=1|270=102|271=7";

  /** The venue's end of the rig's session. */
  protected abstract FixPeer peer();

  @Override
  protected final void loseMessage() {
    peer().nextSequence++;
    peer().send("35=0");
  }

  @Override
  protected final void sendMiscountedBook() {
    peer().send(book(ENTRIES.replace("268=2", "268=3")));
  }

  @Override
  protected final FeedRig.Link dataLink() {
    return peer().link();
  }

  @Test
  final void aMessageMayComeByteByByteAndWithAPaddedLength() {
    String text = Fix.text(peer().encode(book(ENTRIES)));
    for (byte single : Fix.sum(text.substring(0, text.length() - 7).replace("|9=", "|9=00"))) {
      dataLink().deliver(new byte[] {single});
    }

    assertThat(rig.seen.levels(instrument())).isEqualTo("7@98 | 7@102");
    assertThat(rig.seen.isLive(instrument())).isTrue();
  }

  @ParameterizedTest
  @ValueSource(strings = {"separator", "checksum", "length", "truncation", "size"})
  final void aDamagedMessageBetweenGoodOnesIsCountedAndEndsLiveness(String fault) {
    String entries =
        switch (fault) {
          case "separator" -> ENTRIES.replace("|269=1", "||269=1");
          case "size" -> ENTRIES + "|58=" + "x".repeat(70_000);
          default -> ENTRIES;
        };
    String sound = Fix.text(peer().encode(book(entries)));
    String damaged =
        switch (fault) {
          case "checksum" -> sound.replace("270=98", "270=97");
          case "length" -> sound.replaceFirst("\\|9=\\d+", "|9=999999999");
          case "truncation" -> sound.substring(0, sound.length() - 20);
          default -> sound;
        };
    dataLink().deliver(Fix.bytes(damaged));
    peer().send("35=0");

    assertRefused();
  }

  @ParameterizedTest
  @ValueSource(strings = {"98.0000000001", "9223372037", "99999999999999999999", "9e1", ""})
  final void aPriceThatDoesNotFitIsNeverRoundedOrWrapped(String price) {
    peer().send(book(ENTRIES.replace("270=98", "270=" + price)));

    assertRefused();
  }

  @Test
  final void anUnknownTagInsideTheFirstOfTenEntriesCostsNoLevel() {
    String entries =
        IntStream.range(0, 10)
            .mapToObj(level -> "|269=0|270=" + (99 - level) + (level == 0 ? "|9999=x" : ""))
            .collect(Collectors.joining("|271=1", "268=10", "|271=1"));
    peer().send(book(entries));

    assertThat(rig.seen.last(Book.class).bids().depth()).isEqualTo(10);
    assertThat(rig.seen.isLive(instrument())).isTrue();
  }

  @Test
  final void aRejectedRequestShowsTheVenuesReasonAndLeavesTheRestLive() {
    peer().send("35=Y|262=another|281=0|58=Not entitled");

    assertThat(rig.seen.status().reason().text()).contains("Not entitled");
    assertThat(rig.seen.isLive(instrument())).isTrue();
  }

  @Test
  final void aPasswordThatTheVenueEchoesIsShownNowhere() {
    peer().send("35=3|45=1|58=554=" + PASSWORD);
    peer().send("35=B|148=" + PASSWORD + "|33=1|58=" + PASSWORD);
    peer().send(book(ENTRIES.replace("270=98", "270=" + PASSWORD)));
    peer().send("35=5|58=Bye " + PASSWORD);
    peer().accept();
    peer().send("35=5|58=Wrong password " + PASSWORD);

    assertThat(rig.seen.status().reason().text()).endsWith("Wrong password ***");
    assertThat(rig.seen.events.toString() + rig.disk()).doesNotContain(PASSWORD);
  }

  private String book(String entries) {
    return "35=W|55=" + instrument().substring(instrument().indexOf(':') + 1) + "|" + entries;
  }

  private void assertRefused() {
    assertThat(rig.counter(Counter.BAD_MESSAGES)).isEqualTo(1);
    assertThat(rig.seen.levels(instrument())).isEqualTo(FIRST_BOOK);
    assertThat(rig.seen.isLive(instrument())).isFalse();
  }
}
