package dev.lonja.client;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.v1.Event;
import dev.lonja.v1.Trade;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RepeatsTest {
  private final Repeats repeats = new Repeats();

  @Test
  void withoutSessionVolumesEachTradeOfAnotherSourceIsMatchedOnceByItsTime() {
    assertThat(stream(trade("i1", 10), trade("i2", 10))).containsExactly("i1", "i2");
    assertThat(stream(trade("f0", 7), trade("f1", 10), trade("f2", 10), trade("f3", 10)))
        .containsExactly("f0", "f3");
    assertThat(stream(trade("i1", 10), trade("i2", 10), trade("i3", 10), trade("f4", 10)))
        .containsExactly("f4");
  }

  private List<String> stream(Event... events) {
    repeats.onNewStream();
    return Stream.of(events)
        .filter(event -> repeats.admit(event) != null)
        .map(event -> event.getTrade().getId())
        .toList();
  }

  private static Event trade(String id, long second) {
    return Event.newBuilder()
        .setSource(id.substring(0, 1))
        .setVenueTimeNs(second * 1_000_000_000)
        .setTrade(Trade.newBuilder().setId(id).setSize(5))
        .build();
  }
}
