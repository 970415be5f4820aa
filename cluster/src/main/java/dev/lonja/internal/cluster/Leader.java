package dev.lonja.internal.cluster;

import org.apache.pekko.actor.AbstractActor;
import org.apache.pekko.actor.ActorRef;
import org.apache.pekko.actor.PoisonPill;

/**
 * The cluster's singleton. The node that it lives on runs the FIX feeds, and it ends, so that Pekko
 * may start it elsewhere, only once they have stopped.
 */
final class Leader extends AbstractActor {
  enum Signal {
    RESIGN
  }

  private final Membership.Listener listener;

  Leader(Membership.Listener listener) {
    this.listener = listener;
  }

  @Override
  public void preStart() {
    listener.onElected();
  }

  @Override
  public Receive createReceive() {
    ActorRef self = getSelf();
    return receiveBuilder()
        .matchEquals(
            Signal.RESIGN,
            signal -> listener.onDismissed(() -> self.tell(PoisonPill.getInstance(), self)))
        .build();
  }

  @Override
  public void postStop() {
    listener.onDismissed(() -> {});
  }
}
