package dev.lonja.internal.cluster;

import dev.lonja.internal.cluster.wire.Wire;
import dev.lonja.internal.connector.FeedCommand;
import dev.lonja.internal.fanout.Refusal;
import dev.lonja.internal.model.Times;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** Carries an operator's command from the node that was given it to wherever it applies. */
final class CommandRouter {
  private static final long PATIENCE_NS = 5 * Times.SECOND;
  private static final String PIN = "pin/";
  private static final String STOP = "stop/";
  private static final String FEED = "feed";
  private static final String ON = "on";

  private record Pending(CompletableFuture<Boolean> understood, Peer to, long sentTick) {}

  private final Host host;
  private final Registers registers;
  private final Map<String, ClusteredFeed> lanes;
  private final Map<Long, Pending> pending = new HashMap<>();
  private long lastId;

  CommandRouter(Host host, Registers registers, Map<String, ClusteredFeed> lanes) {
    this.host = host;
    this.registers = registers;
    this.lanes = lanes;
    lastId = host.tick();
  }

  /** A pin is a standing order: a node that joins later obeys it too. */
  void pin(ClusteredFeed lane, boolean pinned) {
    stand(PIN + lane.feed().market(), lane, pinned);
    host.pin(lane.name(), pinned);
  }

  void operate(
      ClusteredFeed lane,
      FeedCommand command,
      List<Peer> fellows,
      CompletableFuture<Boolean> understood) {
    FeedCommand.Action action = command.action();
    if (lane.isBroadcast()
        && (action == FeedCommand.Action.STOP || action == FeedCommand.Action.START)) {
      stand(STOP + lane.name(), lane, action == FeedCommand.Action.STOP);
    } else if (lane.isBroadcast()) {
      fellows.forEach(peer -> send(peer, lane, command));
    } else if (!lane.isOffered()) {
      fellows.stream()
          .filter(peer -> peer.report(lane.feed()).getOffered())
          .findFirst()
          .ifPresentOrElse(
              holder ->
                  pending.put(
                      send(holder, lane, command), new Pending(understood, holder, host.tick())),
              () -> refuse(understood, "no node runs the feed at present: try again"));
      return;
    }
    host.operate(lane.name(), command, understood::complete);
  }

  /** Obeys a standing order that another node has been given. Any other register is passed over. */
  void onRegister(Wire.Register register) {
    ClusteredFeed lane = lanes.get(register.getEntriesOrDefault(FEED, ""));
    boolean on = Boolean.parseBoolean(register.getEntriesOrDefault(ON, ""));
    if (lane != null && register.getKey().startsWith(PIN)) {
      host.pin(lane.name(), on);
    } else if (lane != null && register.getKey().startsWith(STOP)) {
      FeedCommand.Action action = on ? FeedCommand.Action.STOP : FeedCommand.Action.START;
      host.operate(lane.name(), FeedCommand.of(action), understood -> {});
    }
  }

  void onOrder(Peer from, Wire.Order order, long tick) {
    ClusteredFeed lane = lanes.get(order.getFeed());
    FeedCommand.Action action = FromWire.ifKnown(FeedCommand.Action.class, order.getAction());
    Wire.Outcome.Builder outcome = Wire.Outcome.newBuilder().setId(order.getId());
    if (tick - order.getEchoTick() > PATIENCE_NS) {
      reply(from, outcome.setRefusal("the command came too late: try again"));
    } else if (lane == null || !(lane.isBroadcast() || lane.isOffered())) {
      reply(from, outcome.setRefusal("the feed is moving to another node: try again"));
    } else if (action == null) {
      reply(from, outcome);
    } else {
      FeedCommand command =
          new FeedCommand(action, order.getNextOutgoing(), order.getNextIncoming());
      // The reply waits its turn behind the frames that show what the command did.
      host.operate(
          lane.name(), command, done -> host.later(() -> reply(from, outcome.setUnderstood(done))));
    }
  }

  void onOutcome(Wire.Outcome outcome) {
    Pending asked = pending.remove(outcome.getId());
    if (asked != null && outcome.getRefusal().isEmpty()) {
      asked.understood.complete(outcome.getUnderstood());
    } else if (asked != null) {
      refuse(asked.understood, outcome.getRefusal());
    }
  }

  /** Gives up on the commands that have had no answer. */
  void review(long tick) {
    for (Iterator<Pending> each = pending.values().iterator(); each.hasNext(); ) {
      Pending asked = each.next();
      if (tick - asked.sentTick > PATIENCE_NS) {
        each.remove();
        refuse(
            asked.understood,
            asked.to.name()
                + ", which runs the feed, has not answered: see 'lonja status' for whether it obeyed");
      }
    }
  }

  private void stand(String key, ClusteredFeed lane, boolean on) {
    registers.put(key, Map.of(FEED, lane.name(), ON, Boolean.toString(on)));
  }

  private long send(Peer to, ClusteredFeed lane, FeedCommand command) {
    Wire.Order.Builder order =
        Wire.Order.newBuilder()
            .setId(++lastId)
            .setFeed(lane.name())
            .setAction(command.action().name())
            .setNextOutgoing(command.nextOutgoing())
            .setNextIncoming(command.nextIncoming())
            .setEchoTick(to.beat.getSentTick());
    host.send(to.address, Wire.Envelope.newBuilder().setOrder(order));
    return lastId;
  }

  private void reply(Peer to, Wire.Outcome.Builder outcome) {
    host.send(to.address, Wire.Envelope.newBuilder().setOutcome(outcome));
  }

  private static void refuse(CompletableFuture<Boolean> understood, String why) {
    understood.completeExceptionally(new Refusal(Refusal.Kind.UNAVAILABLE, why));
  }
}
