package dev.lonja.internal.engine;

import static dev.lonja.internal.engine.EngineRig.ID;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeCancel;
import dev.lonja.internal.testkit.Events;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Cancellations and amendments from a connector that never saw their trade. */
class UntimedIdsTest {
  private final EngineRig rig = new EngineRig(EngineConfig.of(EngineRig.SOURCES.subList(1, 2)));

  @BeforeEach
  void goLive() {
    rig.set("intra", FeedStatus.State.LIVE);
  }

  @ParameterizedTest
  @CsvSource({"true, 7t5, 7, 7t5", "true, 7, 7t5, 7t5", "false, 7t5, 7, 7t5", "false, 7, 7t5, 7"})
  void aCancellationGoesOutOnceUnderEitherId(
      boolean seen, String first, String second, String sent) {
    if (seen) {
      rig.send("intra", trade("7t5"));
    }
    rig.send("intra", cancel(first), cancel(second));
    assertThat(rig.all(TradeCancel.class)).containsExactly(cancel(sent));
  }

  @Test
  void aNumberThatIsUsedAgainCanBeCancelledAgain() {
    rig.send("intra", cancel("7"), trade("7t5"), cancel("7t5"), trade("7t6"), cancel("7"));
    assertThat(rig.all(TradeCancel.class))
        .containsExactly(cancel("7"), cancel("7t5"), cancel("7t6"));
  }

  @ParameterizedTest
  @CsvSource({"7, 7t5, 0", "8t5, 8t5, 1", "8, 8, 1"})
  void anAmendmentNamesItsTradeOrAGapFollows(String given, String sent, int gaps) {
    rig.send(
        "intra", trade("7t5"), Events.trade(ID, "9t6", "1@2").corrects(trade(given).id()).build());
    assertThat(rig.all(Trade.class).get(1).corrects()).isEqualTo(trade(sent).id());
    assertThat(rig.all(Gap.class)).hasSize(gaps);
  }

  private static Trade trade(String key) {
    return Events.trade(ID, key, "1@1").venueId("7").build();
  }

  private static TradeCancel cancel(String key) {
    Trade trade = trade(key);
    return new TradeCancel(
        trade.instrument(), trade.id(), "7", trade.tradingDay(), 1, 1, 9, Map.of());
  }
}
