package dev.lonja.internal.history;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.fanout.HubLimits;
import dev.lonja.internal.log.Entry;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.testkit.Events;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class VerificationTest {
  private final List<String> differences = new ArrayList<>();
  private final Hub hub = new Hub(0, HubLimits.DEFAULT);
  private final Verification verification =
      new Verification(d -> differences.add(key(d.recorded()) + " / " + key(d.rerun())));

  @ParameterizedTest
  @CsvSource({
    "a b c, a b c, ''",
    "a b c, a c, b / -",
    "a c, a b c, - / b",
    "a b c, a x c, b / x",
    "a b, a, b / -",
    "a, a b, - / b",
  })
  void eachDifferenceIsToldOnceAndTheRestAgrees(String recorded, String rerun, String expected) {
    verification.onRun(hub, 0);
    entries(rerun).forEach(e -> hub.publish(e.event(), e.source(), e.receivedNs()));
    verification.onBlock(entries(recorded), 1);
    verification.onBlock(List.of(), 2);
    verification.onRunEnd();
    assertThat(String.join("; ", differences)).isEqualTo(expected);
  }

  @Test
  void eventsInTheBlockAfterTheirInputsOrLostToAKillAreNoDifference() {
    verification.onRun(hub, 0);
    entries("a b c").forEach(e -> hub.publish(e.event(), e.source(), e.receivedNs()));
    verification.onBlock(entries("a"), 1);
    verification.onBlock(entries("b"), 1);
    verification.onRunEnd();
    assertThat(differences).isEmpty();
    assertThat(verification.same()).isEqualTo(2);
  }

  private static List<Entry> entries(String keys) {
    return Stream.of(keys.split(" ", -1))
        .map(key -> new Entry(Events.trade("X:A", key, "1@1").build(), "f", 0, 1, 0))
        .toList();
  }

  private static String key(Entry entry) {
    return entry == null ? "-" : ((Trade) entry.event()).id().replaceAll(".*/", "");
  }
}
