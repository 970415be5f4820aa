package dev.lonja.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Who may use the FIX login. The rack fails at any instant at which two nodes may. */
class FixLeaseTest {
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
    long wokeNs = rack.now;
    a.freeze(false);
    rack.run(1_000);
    rack.settle();
    assertThat(a.obeyed).isEmpty();
    for (Rack.Machine node : List.of(a, b, c)) {
      assertThat(node.serving).isTrue();
      assertThat(node.fix.status.sinceNs()).as("live again since").isGreaterThan(wokeNs);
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
    handOverToB();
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
  void oneDiskThatFailsLeavesAMajority() {
    b.diskFails = true;
    handOverToB();

    assertThat(b.saved).isEqualTo(SharedState.Outcome.SAFE);
    assertThat(List.of(a, c)).allMatch(node -> node.disk.get("logons").equals("2"));
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aDiskThatFailsIsNoPartOfAMajorityAndIsTriedAgain(boolean thirdIsDead) {
    a.diskFails = true;
    c.diskFails = true;
    c.dead = thirdIsDead;
    handOverToB();

    assertThat(b.saved).isEqualTo(SharedState.Outcome.DISKS_FAIL);
    assertThat(b.fix.isLive()).as("it goes on, as a single node does").isTrue();
    assertThat(a.disk).containsEntry("logons", "1");

    a.diskFails = false;
    rack.run(1_100);
    assertThat(a.disk).containsEntry("logons", "2");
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

  private void handOverToB() {
    a.post(() -> a.node.onDismissed(() -> b.post(b.node::onElected)));
    rack.run(1_000);
  }
}
