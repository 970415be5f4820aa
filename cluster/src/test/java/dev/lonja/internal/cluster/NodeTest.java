package dev.lonja.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lonja.internal.cluster.wire.Wire;
import dev.lonja.internal.connector.FeedCommand.Action;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** Joining, operators' commands, and nodes that differ. */
class NodeTest {
  @Test
  void anyMajorityFoundsAClusterButALoneNodeDoesNot() {
    Rack rack = new Rack();
    Rack.Machine c = rack.boot("c");
    rack.run(2_000);
    assertThat(c.joined).isEmpty();
    assertThat(c.node.refusal()).hasMessageContaining("not yet in touch");
    Rack.Machine b = rack.boot("b");
    rack.run(400);
    assertThat(b.joined).containsExactly("b:1");
    rack.view("b");
    Rack.Machine a = rack.boot("a");
    rack.run(400);
    assertThat(List.of(a.joined, c.joined)).allMatch(List.of("b:1")::equals);
  }

  @Test
  void aCommandReachesTheNodeThatRunsTheFeed() {
    Rack rack = Rack.running();
    CompletableFuture<Boolean> resync = rack.get("c").operate("fix", Action.RESYNC);
    CompletableFuture<Boolean> meaningless = rack.get("c").operate("fix", Action.DROP_RESUME_POINT);
    rack.get("c").operate("cast", Action.RECONNECT).getNow(null);
    rack.run(20);
    assertThat(resync).isCompletedWithValue(true);
    assertThat(meaningless).isCompletedWithValue(false);
    assertThat(rack.get("a").obeyed)
        .containsExactly("RESYNC fix", "DROP_RESUME_POINT fix", "RECONNECT cast");
    assertThat(rack.get("b").obeyed).containsExactly("RECONNECT cast");
  }

  @Test
  void aCommandThatCannotBeCarriedOutIsRefused() {
    Rack rack = Rack.running();
    rack.get("a").freeze(true);
    CompletableFuture<Boolean> unanswered = rack.get("c").operate("fix", Action.RESYNC);
    rack.run(6_000);
    assertThatThrownBy(unanswered::join)
        .hasMessageContaining("a, which runs the feed, has not answered");
    assertThatThrownBy(rack.get("c").operate("fix", Action.RESYNC)::join)
        .hasMessageContaining("no node runs the feed");
    assertThatThrownBy(() -> rack.get("a").node.pin("fix", true)).hasMessageContaining("cut off");
    rack.get("a").freeze(false);
    rack.run(1_000);
    assertThat(rack.get("a").obeyed).doesNotContain("RESYNC fix");
  }

  @Test
  void aNodeThatJoinsLaterObeysPinsAndStops() {
    Rack rack = Rack.running();
    rack.get("b").node.pin("cast", true);
    rack.get("a").operate("cast", Action.STOP).getNow(null);
    Rack.Machine late = rack.boot("c");
    rack.run(500);
    for (Rack.Machine node : List.of(rack.get("a"), rack.get("b"), late)) {
      assertThat(node.obeyed).containsExactlyInAnyOrder("PIN cast", "STOP cast");
    }
  }

  @Test
  void aNodeWithAnotherConfigurationOrALaterProtocolIsNamed() {
    Rack rack = Rack.running();
    Node node = rack.get("a").node;
    Wire.Beat.Builder beat = Wire.Beat.newBuilder().setName("d").addNodes("d:1");
    beat.addFeedsBuilder().setName("fix").setType("fix").setMarket("XEMD").setPriority(1);
    beat.addFeedsBuilder().setName("extra");
    node.onMessage(
        new Message(
            Wire.Envelope.newBuilder()
                .setFrom("d:1")
                .setVersion(Message.VERSION)
                .setIncarnation(1)
                .setBeat(beat)
                .build()));
    node.onMessage(
        new Message(
            Wire.Envelope.newBuilder().setFrom("e:1").setVersion(4).setOldestReader(4).build()));
    rack.run(100);
    assertThat(node.members().stream().flatMap(member -> member.warnings().stream()))
        .containsExactly(
            "its cluster.nodes are [d:1], not [a:1, b:1, c:1]",
            "it has no feed named cast, so it can neither run nor serve that",
            "its feed fix has type fix, market XEMD and priority 1, not type fix, market XMRV and priority 1",
            "it has a feed named extra, which this node lacks",
            "its release speaks version 4 of the node protocol, and this node's speaks 3: upgrade this node");
    node.onMessage(
        new Message(
            Wire.Envelope.newBuilder().setFrom("e:1").setVersion(1).setOldestReader(1).build()));
    rack.run(100);
    assertThat(node.members().stream().flatMap(member -> member.warnings().stream()))
        .contains(
            "its release speaks version 1 of the node protocol, and this node's speaks 3: upgrade that node");
  }
}
