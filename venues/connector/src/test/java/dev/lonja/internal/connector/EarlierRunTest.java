package dev.lonja.internal.connector;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.News;
import dev.lonja.internal.model.Rfq;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class EarlierRunTest {
  @Test
  void factsThatDifferHaveDifferentKeysThoughTheirHashCodesAgree() {
    assertThat(Stream.of(rfq(1, 31), rfq(2, 0), news("Aa"), news("BB")).map(EarlierRun::keyOf))
        .doesNotHaveDuplicates();
  }

  @Test
  void aKeyIsTheSameInEveryRelease() {
    assertThat(EarlierRun.keyOf(rfq(1, 31)))
        .isEqualTo("rfq 5 7 NEW 4019f726-2bc2-3e5f-834f-657c9faa7052");
    assertThat(EarlierRun.keyOf(news("Aa")))
        .isEqualTo("news 5 Hi 98568d54-0134-339b-a465-5198a36614a4");
  }

  private static Event rfq(long price, long size) {
    InstrumentId id = InstrumentId.parse("X:A");
    return new Rfq(
        id, "7", Rfq.Action.NEW, null, price, size, Levels.EMPTY, Levels.EMPTY, 5, Map.of());
  }

  private static Event news(String text) {
    return new News("X", "Hi", text, News.Urgency.NORMAL, 5);
  }
}
