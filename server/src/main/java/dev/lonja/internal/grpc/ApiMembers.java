package dev.lonja.internal.grpc;

import dev.lonja.internal.fanout.Rights;
import dev.lonja.internal.runtime.Member;
import dev.lonja.v1.MemberState;
import java.util.List;

/** A cluster's nodes, as the API gives them. */
final class ApiMembers {
  private static final ApiEnum<Member.State, MemberState> STATES =
      new ApiEnum<>(Member.State.class, MemberState.MEMBER_STATE_UNSPECIFIED);

  private ApiMembers() {}

  /** A warning may name any feed, so only those who see every market get them. */
  static dev.lonja.v1.Member member(Member from, List<String> visibleFeeds, Rights rights) {
    return dev.lonja.v1.Member.newBuilder()
        .setName(from.name())
        .setAddress(from.address())
        .setState(STATES.toApi(from.state()))
        .setAnswering(from.self())
        .setVotes(from.votes())
        .setServing(from.serving())
        .addAllFeeds(from.feeds().stream().filter(visibleFeeds::contains).toList())
        .setSubscribers(from.subscribers())
        .addAllWarnings(rights.markets().isEmpty() ? from.warnings() : List.of())
        .build();
  }
}
