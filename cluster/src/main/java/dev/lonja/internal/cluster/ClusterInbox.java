package dev.lonja.internal.cluster;

import dev.lonja.internal.runtime.Member;
import java.util.HashMap;
import java.util.Map;
import org.apache.pekko.actor.AbstractActor;
import org.apache.pekko.actor.Address;
import org.apache.pekko.cluster.Cluster;
import org.apache.pekko.cluster.ClusterEvent;
import org.apache.pekko.cluster.MemberStatus;
import org.apache.pekko.cluster.UniqueAddress;

/** The actor that other nodes write to, and that follows Pekko's view of the members. */
final class ClusterInbox extends AbstractActor {
  private final Membership.Listener listener;
  private final Map<UniqueAddress, Member.State> members = new HashMap<>();

  ClusterInbox(Membership.Listener listener) {
    this.listener = listener;
  }

  @Override
  public void preStart() {
    Cluster.get(getContext().getSystem())
        .subscribe(getSelf(), ClusterEvent.initialStateAsEvents(), ClusterEvent.MemberEvent.class);
  }

  @Override
  public Receive createReceive() {
    return receiveBuilder()
        .match(Message.class, listener::onMessage)
        .match(ClusterEvent.MemberEvent.class, this::onMemberEvent)
        .build();
  }

  private void onMemberEvent(ClusterEvent.MemberEvent event) {
    members.put(event.member().uniqueAddress(), stateOf(event.member().status()));
    members.values().removeIf(state -> state == Member.State.ABSENT);
    Map<String, Member.State> view = new HashMap<>();
    members.forEach((member, state) -> view.put(nodeAt(member.address()), state));
    listener.onView(view);
  }

  private static Member.State stateOf(MemberStatus status) {
    if (status.equals(MemberStatus.up())) {
      return Member.State.UP;
    }
    if (status.equals(MemberStatus.leaving()) || status.equals(MemberStatus.exiting())) {
      return Member.State.LEAVING;
    }
    return status.equals(MemberStatus.joining()) ? Member.State.JOINING : Member.State.ABSENT;
  }

  private static String nodeAt(Address address) {
    return address.getHost().orElse("") + ":" + address.getPort().orElse(0);
  }
}
