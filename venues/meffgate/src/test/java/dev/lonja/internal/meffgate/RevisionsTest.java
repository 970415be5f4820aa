package dev.lonja.internal.meffgate;

import static dev.lonja.internal.meffgate.Gateway.FUTURE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.lonja.internal.connector.Decoder;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Side;
import dev.lonja.internal.model.Statistics;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeCancel;
import dev.lonja.internal.testkit.Recording;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Countertrades and amendments: events 201 and 204 of section 6.5.10. */
class RevisionsTest {
  private static final String FIRST = FUTURE + "/2027-01-12/T1";

  private final Gateway gateway = Gateway.live();
  private final Recording seen = gateway.rig.seen;

  @ParameterizedTest
  @ValueSource(strings = {"flag", "with", "before", "after", "with the next trade"})
  void aCountertradeOfATradeFromBeforeTheLogonIsACancellation(String volumeComes) {
    Gateway late = Gateway.started("");
    late.logOn();
    late.book("FIBXH7", "1@1", "");
    late.send("W", "55=FIBXH7|268=2|269=B|271=10|269=C|271=5");
    late.settle();
    String volume = "55=FIBXH7|268=1|269=B|271=6";
    String next = "55=FIBXH7|268=2|269=2|270=1|271=1|880=T3|269=B|271=7";
    List<String> messages =
        switch (volumeComes) {
          case "flag" -> List.of(revision("T2", 4, "CANC", null));
          case "with" -> List.of(revision("T2", 4, "", 6));
          case "before" -> List.of(volume, revision("T2", 4, "", null));
          case "after" -> List.of(revision("T2", 4, "", null), volume);
          default -> List.of(revision("T2", 4, "", null), next);
        };
    messages.forEach(message -> late.send("W", message));
    late.answerFor(3000);
    assertThat(late.rig.seen.all(TradeCancel.class))
        .extracting("venueId", "size")
        .containsExactly(tuple("T1", 4L));
    assertThat(late.rig.seen.all(Trade.class)).noneMatch(trade -> "T2".equals(trade.venueId()));
  }

  @ParameterizedTest
  @CsvSource({"8, AMND,", "8, '',", "8, '', 8", "3, '', 3", "4, '', 4", "9, '', 9"})
  void anAmendmentCorrectsItsTradeAndCancelsNothing(int size, String flag, Integer volume) {
    trade();
    gateway.send("W", revision("T2", size, flag, volume));
    gateway.answerFor(3000);
    assertThat(seen.all(Trade.class))
        .extracting("corrects", "size")
        .containsExactly(tuple(null, 8L), tuple(FIRST, (long) size));
    assertThat(seen.all(TradeCancel.class)).isEmpty();
    assertThat(seen.all(Gap.class)).isEmpty();
    assertThat(seen.last(Statistics.class).volume()).isEqualTo(size);
  }

  @Test
  void aCountertradeCancelsOnceAndATradeThatThenReplacesItIsNew() {
    trade();
    gateway.send("W", revision("T2", 8, "", 0));
    gateway.send("W", revision("T2", 8, "", 0));
    gateway.send("W", revision("T3", 8, "", 8));
    gateway.answerFor(3000);
    assertThat(seen.all(TradeCancel.class))
        .extracting("id", "size", "details.TrdMatchID", "details.OriginalTradeType")
        .containsExactly(tuple(FIRST, 8L, "T2", "0"));
    assertThat(seen.all(Trade.class))
        .extracting("venueId", "corrects", "parent")
        .containsExactly(tuple("T1", null, null), tuple("T3", null, null));
    assertThat(seen.all(Gap.class)).isEmpty();
  }

  @Test
  void aCountertradeOfAnAmendedTradeCancelsTheAmendment() {
    trade();
    gateway.send("W", revision("T2", 3, "AMND", 3));
    gateway.send("W", revision("T3", 3, "CANC", 0));
    gateway.answerFor(3000);
    assertThat(seen.all(TradeCancel.class))
        .extracting("id", "size")
        .containsExactly(tuple(seen.last(Trade.class).id(), 3L));
    assertThat(seen.all(Gap.class)).isEmpty();
  }

  @Test
  void whereTheVolumeComesFirstAnAmendmentDoesNotTakeTheNextCountertradesFall() {
    gateway.send("W", "55=FIBXH7|268=1|269=B|271=8");
    gateway.send("W", "55=FIBXH7|268=1|269=2|270=9015|271=8|880=T1");
    gateway.send("W", revision("T2", 8, "", null));
    gateway.send("W", "55=FIBXH7|268=1|269=B|271=0");
    gateway.send("W", revision("T3", 8, "", null));
    assertThat(seen.all(Trade.class)).extracting(Trade::corrects).containsExactly(null, FIRST);
    assertThat(seen.all(TradeCancel.class)).extracting("details.TrdMatchID").containsExactly("T3");
  }

  @Test
  void aCountertradeWaitsForItsVolumeAcrossABreak() {
    trade();
    gateway.send("W", revision("T2", 8, "", null));
    gateway.withhold("W", "55=FIBXH7|268=1|269=B|271=0");
    gateway.drop();
    gateway.pass(2000);
    gateway.resume();
    assertThat(seen.all(TradeCancel.class)).extracting(TradeCancel::id).containsExactly(FIRST);
  }

  @Test
  void aCountertradeWaitsForItsVolumeWhileTheLinkIsFrozen() {
    trade();
    gateway.send("W", revision("T2", 8, "", null));
    gateway.pass(1900);
    gateway.send("W", "55=FIBXH7|268=1|269=B|271=0");
    assertThat(seen.all(TradeCancel.class)).extracting(TradeCancel::id).containsExactly(FIRST);
  }

  @Test
  void aCountertradeNamesTheLatestTradeWithANumber() {
    String trade = "55=FIBXH7|268=1|269=2|270=9015|880=T1|";
    gateway.pass(3000);
    gateway.send("W", trade + "271=1|768=1|769=20270112-15:00:01.250000|770=1");
    gateway.send("W", trade + "271=1|273=15:00:01");
    gateway.send("W", trade + "271=1");
    gateway.send("W", trade + "271=4|273=15:00:02");
    gateway.send("W", revision("T2", 4, "CANC", null));
    assertThat(seen.all(Trade.class))
        .extracting(Trade::id)
        .containsExactly(FIRST + "t54001000", FIRST + "t54002000");
    assertThat(seen.last(TradeCancel.class).id()).isEqualTo(FIRST + "t54002000");
  }

  @Test
  void withNoFlagAndNoVolumeTheDoubtIsAGapEvenAtTheEndOfARecording() {
    Recording decoded = new Recording();
    Decoder decoder = new MeffGateVenue().decoder(new Decoder.Options(null, null), decoded);
    for (String fields :
        List.of("55=FIBXH7|268=1|269=2|270=9015|271=8|880=T1", revision("T2", 8, "", null))) {
      decoder.decode(gateway.peer.encode("35=W|" + fields), Times.NONE);
    }
    decoder.finish();
    assertThat(decoded.all(Gap.class)).singleElement().asString().contains("cancelled or amended");
    assertThat(decoded.all(TradeCancel.class)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void anAmendmentToHalfTheSizeKeepsWhatTheTradeWas(int subscriptions) {
    gateway.send("W", "55=FIBXH7|268=2|269=2|270=9015|271=8|336=100|2446=1|880=T1|269=B|271=8");
    for (int i = 0; i < subscriptions; i++) {
      gateway.send("W", revision("T2", 4, "", 4));
    }
    gateway.answerFor(3000);
    assertThat(seen.all(Trade.class))
        .extracting("size", "kind", "aggressor", "setsLast")
        .containsExactly(
            tuple(8L, Trade.Kind.BOOK, Side.BUY, true), tuple(4L, Trade.Kind.BOOK, Side.BUY, true));
    assertStanding(4, 4L);
  }

  @Test
  void aSecondAmendmentThatNamesTheFirstTradeReplacesTheFirstAmendment() {
    trade();
    gateway.send("W", revision("T2", 7, "AMND", 7));
    gateway.send("W", revision("T3", 5, "AMND", 5));
    assertStanding(5, 5L);
  }

  @ParameterizedTest
  @CsvSource({"7, AMND, CANC", "7, '', ''", "4, '', ''"})
  void aCountertradeThatNamesTheFirstTradeCancelsItsAmendment(int size, String amnd, String canc) {
    trade();
    gateway.send("W", revision("T2", size, amnd, size));
    gateway.send("W", revision("T3", size, canc, 0));
    assertStanding(0);
  }

  @Test
  void aTradeThatReplacesACancelledOneIsNewAlthoughAnotherCountertradeCameBetween() {
    trade();
    gateway.send("W", "55=FIBXH7|268=2|269=2|270=9015|271=1|880=U1|269=B|271=9");
    gateway.send("W", revision("T2", 8, "CANC", 1));
    gateway.send("W", revision("U2", 1, "CANC", 0).replace("T1", "U1"));
    gateway.send("W", revision("T3", 6, "AMND", 6));
    assertStanding(6, 6L);
  }

  @Test
  void anAmendmentOfATradeThatDoesNotCountDoesNotCountEither() {
    gateway.send("W", "55=FIBXH7|864=1|865=205|867=9015|268=2|269=2|271=8|880=T1|269=B|271=0");
    gateway.send("W", revision("T2", 7, "AMND", null));
    assertStanding(0, 7L);
  }

  @Test
  void aCountertradeThatNamesAWithheldTradeCancelsItsFullDetails() {
    String block = "55=FIBXH7|864=1|865=205|867=9015|268=2|269=2|768=1|769=%s|770=1|%s|269=B|271=8";
    String executed = gateway.ago(0);
    gateway.send("W", block.formatted(executed, "1934=13|880=T1"));
    gateway.answerFor(3000);
    gateway.send("W", block.formatted(executed, "271=8|1934=19|880=T2"));
    gateway.send("W", revision("T3", 8, "CANC", 0));
    assertStanding(0);
  }

  /** Checks what a subscriber holds who applies each trade, correction and cancellation. */
  private void assertStanding(long volume, Long... sizes) {
    gateway.answerFor(3000);
    Map<String, Trade> standing = new LinkedHashMap<>();
    seen.all(Trade.class).forEach(trade -> standing.put(trade.id(), trade));
    Stream.concat(
            seen.all(Trade.class).stream().map(Trade::corrects).filter(Objects::nonNull),
            seen.all(TradeCancel.class).stream().map(TradeCancel::id))
        .forEach(id -> assertThat(standing.remove(id)).as(id).isNotNull());
    assertThat(standing.values()).extracting(Trade::size).containsExactly(sizes);
    assertThat(
            standing.values().stream().filter(Trade::countsForVolume).mapToLong(Trade::size).sum())
        .isEqualTo(volume);
    assertThat(seen.last(Statistics.class).volume()).isEqualTo(volume);
    assertThat(seen.all(Gap.class)).isEmpty();
  }

  private void trade() {
    gateway.send("W", "55=FIBXH7|268=2|269=2|270=9015|271=8|880=T1|269=B|271=8");
  }

  /** A report that names trade T1, with a flag unless that is empty and a volume unless null. */
  private static String revision(String matchId, int size, String flag, Integer volume) {
    return "55=FIBXH7|864=%d|865=201|868=0|865=204|868=T1|865=205|867=9015%s|268=%d|269=2|271=%d|880=%s%s"
        .formatted(
            flag.isEmpty() ? 3 : 4,
            flag.isEmpty() ? "" : "|865=212|868=\"" + flag + "\"",
            volume == null ? 1 : 2,
            size,
            matchId,
            volume == null ? "" : "|269=B|271=" + volume);
  }
}
