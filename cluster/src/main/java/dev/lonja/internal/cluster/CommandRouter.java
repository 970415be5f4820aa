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
import java.util.stream.Stream;

/** Carries an operator's command from the node that was given it to wherever it applies. */
final class CommandRouter {
  private static final long PATIENCE_NS = 5 * Times.SECOND;
  private static final String PIN = "pin/";
  private static final String STOP = "stop/";
  private static final String FEED = "feed";
  private static final String ON = "on";

  private record Pending(CompletableFuture<Boolean> understood, Peer to, long sentMonotonicNs) {}

  private final Host host;
  private final Registers registers;
  private final Map<String, ClusteredFeed> feeds;
  private final Map<Long, Pending> pending = new HashMap<>();
  private long lastId;

  CommandRouter(Host host, Registers registers, Map<String, ClusteredFeed> feeds) {
    this.host = host;
    this.registers = registers;
    this.feeds = feeds;
    lastId = host.monotonicNs();
  }

  /** A pin is a standing command: a node that joins later obeys it too. */
  void pin(ClusteredFeed feed, boolean pinned) {
    stand(PIN + feed.feedConfig().market(), feed, pinned);
    host.pin(feed.name(), pinned);
  }

  void operate(
      ClusteredFeed feed,
      FeedCommand command,
      List<Peer> members,
      CompletableFuture<Boolean> understood) {
    FeedCommand.Action action = command.action();
    if (feed.isBroadcast()
        && (action == FeedCommand.Action.STOP || action == FeedCommand.Action.START)) {
      stand(STOP + feed.name(), feed, action == FeedCommand.Action.STOP);
    } else if (feed.isBroadcast()) {
      members.forEach(peer -> send(peer, feed, command));
    } else if (!feed.canRelay()) {
      members.stream()
          .filter(peer -> peer.report(feed.feedConfig()).getCanRelay())
          .findFirst()
          .ifPresentOrElse(
              holder ->
                  pending.put(
                      send(holder, feed, command),
                      new Pending(understood, holder, host.monotonicNs())),
              () -> refuse(understood, "no node runs the feed at present: try again"));
      return;
    }
    host.operate(feed.name(), command, understood::complete);
  }

  /**
   * Obeys a standing command that another node has been given. Any other register is passed over.
   */
  void onRegister(Wire.Register register) {
    ClusteredFeed feed = feeds.get(register.getEntriesOrDefault(FEED, ""));
    boolean on = Boolean.parseBoolean(register.getEntriesOrDefault(ON, ""));
    if (feed != null && register.getKey().startsWith(PIN)) {
      host.pin(feed.name(), on);
    } else if (feed != null && register.getKey().startsWith(STOP)) {
      FeedCommand.Action action = on ? FeedCommand.Action.STOP : FeedCommand.Action.START;
      host.operate(feed.name(), FeedCommand.of(action), understood -> {});
    }
  }

  void onCommand(Peer from, Wire.Command request, long monotonicNs) {
    ClusteredFeed feed = feeds.get(request.getFeed());
    FeedCommand.Action action =
        Stream.of(FeedCommand.Action.values())
            .filter(known -> known.name().equals(request.getAction()))
            .findAny()
            .orElse(null);
    Wire.Outcome.Builder outcome = Wire.Outcome.newBuilder().setId(request.getId());
    if (monotonicNs - request.getEchoMonotonicNs() > PATIENCE_NS) {
      reply(from, outcome.setRefusal("the command came too late: try again"));
    } else if (feed == null || !(feed.isBroadcast() || feed.canRelay())) {
      reply(from, outcome.setRefusal("the feed is moving to another node: try again"));
    } else if (action == null) {
      reply(from, outcome);
    } else {
      FeedCommand command =
          new FeedCommand(action, request.getNextOutgoing(), request.getNextIncoming());
      // The reply waits its turn behind the frames that show what the command did.
      host.operate(
          feed.name(), command, done -> host.later(() -> reply(from, outcome.setUnderstood(done))));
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
  void review(long monotonicNs) {
    for (Iterator<Pending> each = pending.values().iterator(); each.hasNext(); ) {
      Pending asked = each.next();
      if (monotonicNs - asked.sentMonotonicNs > PATIENCE_NS) {
        each.remove();
        refuse(
            asked.understood,
            asked.to.name()
                + ", which runs the feed, has not answered: see 'lonja status' for whether it obeyed");
      }
    }
  }

  private void stand(String key, ClusteredFeed feed, boolean on) {
    registers.put(key, Map.of(FEED, feed.name(), ON, Boolean.toString(on)));
  }

  private long send(Peer to, ClusteredFeed feed, FeedCommand command) {
    Wire.Command.Builder request =
        Wire.Command.newBuilder()
            .setId(++lastId)
            .setFeed(feed.name())
            .setAction(command.action().name())
            .setNextOutgoing(command.nextOutgoing())
            .setNextIncoming(command.nextIncoming())
            .setEchoMonotonicNs(to.beat.getSentMonotonicNs());
    host.send(to.address, Wire.Envelope.newBuilder().setCommand(request));
    return lastId;
  }

  private void reply(Peer to, Wire.Outcome.Builder outcome) {
    host.send(to.address, Wire.Envelope.newBuilder().setOutcome(outcome));
  }

  private static void refuse(CompletableFuture<Boolean> understood, String why) {
    understood.completeExceptionally(new Refusal(Refusal.Kind.UNAVAILABLE, why));
  }
}
