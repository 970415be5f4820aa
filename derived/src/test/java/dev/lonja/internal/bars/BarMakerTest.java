package dev.lonja.internal.bars;

import static dev.lonja.internal.model.Times.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.model.Bar;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeBuilder;
import dev.lonja.internal.model.TradeCancel;
import dev.lonja.internal.testkit.Events;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

class BarMakerTest {
  private static final InstrumentId A = InstrumentId.parse("X:A");
  private static final Reason LOST = new Reason(Reason.Code.SEQUENCE_GAP, "lost");

  private BarMaker maker = new BarMaker(10 * SECOND, 0, 100);

  @Test
  void aBarComesOnceItsIntervalIsOverAndOnlyIfSomethingTraded() {
    trade("1", "1@100", 12);
    trade("2", "2@-3", 19);
    trade("3", "4@7", 11);
    trade("4", "1@50", 20);
    assertThat(at(20)).isEmpty();
    assertThat(at(21)).containsExactly("10: 7 100 -3 -3 7@17.428571429 in 3");
    assertThat(at(99)).containsExactly("20: 50 50 50 50 1@50 in 1");
    assertThat(maker.nextDueNs()).isEqualTo(Times.NEVER);
  }

  @Test
  void aWithheldSizeIsNotTakenForZero() {
    trade("1", "1@100", 11);
    maker.accept(print("2", "1@110", 12).size(Sizes.NONE).build(), 12 * SECOND);
    assertThat(at(21)).containsExactly("10: 100 110 100 110 1@- in 2 incomplete");
    maker.accept(print("3", "9@110", 12).corrects(id("2")).build(), 22 * SECOND);
    assertThat(at(22)).containsExactly("10: 100 110 100 110 10@109 in 2 corrected");
  }

  @Test
  void cancellationsAmendmentsAndLateTradesCorrectABarThatWasSent() {
    trade("1", "1@100", 11);
    trade("2", "1@110", 12);
    assertThat(at(21)).containsExactly("10: 100 110 100 110 2@105 in 2");
    maker.accept(cancel(id("2")), 22 * SECOND);
    maker.accept(cancel(id("2")), 22 * SECOND);
    assertThat(at(22)).containsExactly("10: 100 100 100 100 1@100 in 1 corrected");
    maker.accept(print("3", "5@99", 11).corrects(id("1")).build(), 23 * SECOND);
    assertThat(at(23)).containsExactly("10: 99 99 99 99 5@99 in 1 corrected");
    maker.accept(cancel(id("3")), 24 * SECOND);
    maker.accept(cancel(id("never seen")), 24 * SECOND);
    assertThat(at(24)).containsExactly("10: - - - - 0@- in 0 corrected");
  }

  @Test
  void aGapFlagsTheBarsThatItTouchesSentOrNot() {
    trade("1", "1@1", 11);
    trade("2", "1@1", 21);
    at(31);
    maker.accept(Gap.ofMarket("Y", LOST, 0, 35 * SECOND, 1), 35 * SECOND);
    maker.accept(Gap.ofNews("X", LOST, 0, 35 * SECOND, 1), 35 * SECOND);
    maker.accept(Gap.of(A, LOST, 20 * SECOND, 35 * SECOND, 1), 35 * SECOND);
    trade("3", "1@1", 36);
    trade("4", "1@1", 41);
    assertThat(flags(at(51))).containsExactly("20 corrected incomplete", "30 incomplete", "40");
  }

  @Test
  void anOutageCastsDoubtOnlyUntilItIsRecoveredFrom() {
    feed(FeedStatus.State.CONNECTING, 1);
    feed(FeedStatus.State.LIVE, 12);
    trade("1", "1@1", 13);
    trade("2", "1@1", 21);
    feed(FeedStatus.State.DOWN, 25);
    assertThat(flags(at(31))).containsExactly("10 incomplete", "20 incomplete");
    feed(FeedStatus.State.LIVE, 32);
    assertThat(flags(at(32))).containsExactly("20 corrected");
  }

  @Test
  void aGapWithNoEndLastsUntilTheFeedIsBack() {
    feed(FeedStatus.State.LIVE, 1);
    feed(FeedStatus.State.DOWN, 5);
    maker.accept(Gap.ofMarket("X", LOST, 5 * SECOND, Times.NONE, Sizes.NONE), 5 * SECOND);
    feed(FeedStatus.State.LIVE, 25);
    trade("1", "1@1", 26);
    trade("2", "1@1", 30);
    assertThat(flags(at(41))).containsExactly("20 incomplete", "30");
  }

  @Test
  void aCorrectionThatComesTooLateIsAGapAndNeverAWrongBar() {
    maker = new BarMaker(10 * SECOND, 0, 2);
    trade("1", "1@1", 11);
    at(21);
    trade("2", "1@2", 21);
    trade("3", "1@3", 22);
    trade("4", "1@4", 23);
    maker.accept(print("5", "1@9", 12).build(), 24 * SECOND);
    maker.accept(cancel(id("4")), 24 * SECOND);
    maker.accept(cancel(id("2")), 24 * SECOND);
    assertThat(at(31)).containsExactly("LIMIT", "LIMIT", "20: 2 3 2 3 2@2.5 in 2 incomplete");
  }

  @Test
  void aVolumeBeyond64BitsIsFlaggedAndATimeFarAheadIsNotBelieved() {
    trade("1", Long.MAX_VALUE + "@-9000000000", 11);
    maker.accept(print("2", "1@5", 5000).build(), 12 * SECOND);
    assertThat(at(21).get(0)).endsWith(Long.MAX_VALUE + "@-9000000000 in 1 incomplete");
  }

  @Test
  void theLastVersionOfEachBarIsThatOfItsSurvivingTrades() {
    for (int seed = 0; seed < Integer.getInteger("lonja.seeds", 200); seed++) {
      Random random = new Random(seed);
      maker = new BarMaker(10 * SECOND, 0, 1000);
      List<Trade> standing = new ArrayList<>();
      Map<Long, Bar> bars = new HashMap<>();
      for (int second = 100; second < 200; second++) {
        int fate = standing.isEmpty() ? 9 : random.nextInt(10);
        String undone = fate < 2 ? standing.remove(random.nextInt(standing.size())).id() : null;
        if (fate == 0) {
          maker.accept(cancel(undone), second * SECOND);
        } else {
          Trade trade =
              print("" + second, "1@1", second - random.nextInt(25))
                  .price(random.nextLong() >> (1 + random.nextInt(40)))
                  .size(1 + random.nextLong(1L << random.nextInt(50)))
                  .setsLast(random.nextInt(5) > 0)
                  .countsForVolume(random.nextInt(5) > 0)
                  .corrects(undone)
                  .build();
          standing.add(trade);
          maker.accept(trade, second * SECOND);
        }
        maker.advance(
            second < 199 ? second * SECOND : Times.NEVER,
            event -> bars.put(((Bar) event).startNs(), (Bar) event));
      }
      for (Bar bar : bars.values()) {
        assertThat(bar).as("seed %d", seed).isEqualTo(naive(bar, standing));
        if (bar.vwap() != Prices.NONE) {
          assertThat(bar.vwap()).isBetween(bar.low(), bar.high());
        }
      }
      assertThat(bars.values().stream().mapToInt(Bar::trades).sum()).isEqualTo(standing.size());
    }
  }

  private static Bar naive(Bar bar, List<Trade> all) {
    List<Trade> trades =
        all.stream()
            .filter(trade -> trade.timeNs() >= bar.startNs() && trade.timeNs() < bar.endNs())
            .sorted(Comparator.comparingLong(Trade::timeNs))
            .toList();
    List<Long> prices = trades.stream().filter(Trade::setsLast).map(Trade::price).toList();
    BigDecimal turnover = BigDecimal.ZERO;
    long volume = 0;
    long weights = 0;
    for (Trade trade : trades.stream().filter(Trade::countsForVolume).toList()) {
      volume += trade.size();
      long weight = trade.setsLast() ? trade.size() : 0;
      weights += weight;
      turnover = turnover.add(new BigDecimal(trade.price()).multiply(new BigDecimal(weight)));
    }
    return new Bar(
        A,
        bar.startNs(),
        bar.startNs() + 10 * SECOND,
        Events.DAY,
        prices.stream().findFirst().orElse(Prices.NONE),
        prices.stream().max(Long::compare).orElse(Prices.NONE),
        prices.stream().min(Long::compare).orElse(Prices.NONE),
        prices.stream().reduce((earlier, later) -> later).orElse(Prices.NONE),
        volume,
        weights == 0
            ? Prices.NONE
            : turnover.divide(new BigDecimal(weights), 0, RoundingMode.HALF_EVEN).longValueExact(),
        trades.size(),
        bar.corrected(),
        false);
  }

  static TradeBuilder print(String key, String sizeAtPrice, long second) {
    return Events.trade("X:A", key, sizeAtPrice).timeNs(second * SECOND);
  }

  static TradeCancel cancel(String id) {
    return new TradeCancel(A, id, null, Events.DAY, Prices.NONE, Sizes.NONE, 0, Map.of());
  }

  static String id(String key) {
    return Trade.id(A, Events.DAY, key);
  }

  static FeedStatus status(FeedStatus.State state) {
    return new FeedStatus("x", "text", "X", state, null, null, 0, List.of());
  }

  /** As {@code START: OPEN HIGH LOW CLOSE VOLUME@VWAP in TRADES}, with its flags. */
  static String describe(Event event) {
    if (!(event instanceof Bar bar)) {
      return event instanceof Gap gap ? gap.reason().code().name() : event.type().name();
    }
    return "%d: %s %s %s %s %d@%s in %d%s%s"
        .formatted(
            bar.startNs() / SECOND,
            price(bar.open()),
            price(bar.high()),
            price(bar.low()),
            price(bar.close()),
            bar.volume(),
            price(bar.vwap()),
            bar.trades(),
            bar.corrected() ? " corrected" : "",
            bar.incomplete() ? " incomplete" : "");
  }

  static List<String> flags(List<String> bars) {
    return bars.stream().map(bar -> bar.replaceAll(":.* in \\d+", "")).toList();
  }

  private static String price(long price) {
    return price == Prices.NONE ? "-" : Prices.format(price);
  }

  private void trade(String key, String sizeAtPrice, long second) {
    maker.accept(print(key, sizeAtPrice, second).build(), second * SECOND);
  }

  private void feed(FeedStatus.State state, long second) {
    maker.accept(status(state), second * SECOND);
  }

  private List<String> at(long second) {
    List<String> given = new ArrayList<>();
    maker.advance(second * SECOND, event -> given.add(describe(event)));
    return given;
  }
}
