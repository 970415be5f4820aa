package dev.lonja.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Who may use the FIX login. The rack fails at any instant at which two nodes may. */
class TenureTest {
  private final Rack rack = Rack.running();
  private final Rack.Machine a = rack.get("a");
  private final Rack.Machine b = rack.get("b");
  private final Rack.Machine c = rack.get("c");

  @Test
  void theHolderLogsOnOnceAMajorityHasItsStateOnDisk() {
    assertThat(a.mayUseLogin()).isTrue();
    assertThat(List.of(a, b, c))
        .allSatisfy(node -> assertThat(node.disk).containsEntry("logons", "1"));
    assertThat(List.of(a, b, c)).allMatch(node -> node.serving && node.fix.isLive());
  }

  @Test
  void aSecondNodeThatPekkoElectsIsNotBackedWhileTheFirstIs() {
    b.post(b.node::onElected);
    rack.run(10_000);
    assertThat(a.mayUseLogin()).isTrue();
    assertThat(b.runs).doesNotContainKey("fix");
  }

  @Test
  void aHolderThatIsCutOffStopsServingAtOnceAndLogsOutBeforeAnotherLogsOn() {
    a.cut = true;
    rack.view("b", "c");
    b.post(b.node::onElected);
    rack.run(800);
    assertThat(a.serving).isFalse();
    assertThat(List.of(a.fix, a.cast, b.fix, c.fix)).noneMatch(Rack.Seen::isLive);
    assertThat(b.serving && b.cast.isLive()).isTrue();
    rack.run(3_000);
    assertThat(a.obeyed).containsExactly("logged out");
    assertThat(b.startedWith).isEqualTo(Map.of("logons", "1"));
    assertThat(List.of(b.fix, c.fix)).allMatch(Rack.Seen::isLive);
  }

  @Test
  void aHolderThatWakesFromAFreezeSendsAndPublishesNothing() {
    a.freeze(true);
    rack.view("b", "c");
    b.post(b.node::onElected);
    rack.run(5_000);
    int trades = a.fix.trades.size();
    assertThat(a.node.refusal()).hasMessageContaining("cut off");
    a.freeze(false);
    rack.run(3_000);
    assertThat(a.obeyed).containsExactly("dropped");
    assertThat(a.fix.trades).hasSize(trades);
    assertThat(a.startsOver).isPositive();
    assertThat(b.disk).containsEntry("logons", "2");
  }

  @Test
  void aShortPauseCostsNoLogonAndNoTrade() {
    a.freeze(true);
    rack.run(1_200);
    a.freeze(false);
    rack.run(1_000);
    rack.settle();
    assertThat(a.obeyed).isEmpty();
    for (Rack.Machine node : List.of(a, b, c)) {
      assertThat(node.serving).isTrue();
      assertThat(node.fix.lost()).isEmpty();
      assertThat(node.fix.gaps).isEmpty();
      assertThat(node.fix.trades).doesNotHaveDuplicates().isSorted();
    }
  }

  @Test
  void aHandOverWaitsForNoLease() {
    a.post(() -> a.node.onDismissed(() -> b.post(b.node::onElected)));
    rack.run(400);
    assertThat(a.obeyed).containsExactly("logged out");
    assertThat(List.of(a.fix, b.fix, c.fix)).allMatch(Rack.Seen::isLive);
    assertThat(b.mayUseLogin()).isTrue();
  }

  @Test
  void theStateOutlivesTheWholeClusterAndReachesANodeThatMissedIt() {
    c.dead = true;
    a.post(() -> a.node.onDismissed(() -> b.post(b.node::onElected)));
    rack.run(1_000);
    b.dead = true;
    rack.boot("a");
    Rack.Machine late = rack.boot("c");
    assertThat(late.disk).containsEntry("logons", "1");
    rack.view("a", "c");
    late.post(late.node::onElected);
    rack.run(4_000);
    assertThat(late.startedWith).isEqualTo(Map.of("logons", "2"));
  }

  @Test
  void aNodeWithoutAVoteServesButMakesNoMajority() {
    Rack.Machine d = rack.boot("d");
    rack.view("a", "b", "c", "d");
    rack.run(1_000);
    assertThat(d.serving && d.fix.isLive()).isTrue();
    b.dead = true;
    c.dead = true;
    rack.run(3_000);
    assertThat(a.serving || d.serving || a.mayUseLogin()).isFalse();
  }
}
