package dev.lonja.internal.monitor;

import static dev.lonja.internal.model.FeedStatus.State.CLOSED;
import static dev.lonja.internal.model.FeedStatus.State.CONNECTING;
import static dev.lonja.internal.model.FeedStatus.State.DOWN;
import static dev.lonja.internal.model.FeedStatus.State.LIVE;
import static dev.lonja.internal.model.FeedStatus.State.RECOVERING;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.runtime.Member;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TimelineTest {
  private final Timeline timeline = new Timeline();
  private long nowNs;

  @BeforeEach
  void twoFeedsAreLive() {
    for (String feed : List.of("a", "b")) {
      report(feed, CONNECTING, "gate1");
      report(feed, LIVE, "gate1");
    }
  }

  @Test
  void theBooksThatLeaveAFailedFeedAreOneFailoverAndTheirReturnIsNone() {
    report("a", DOWN, "gate1");
    assertThat(timeline.onMove("a", "b", false, nowNs)).isTrue();
    for (int i = 1; i < 5000; i++) {
      assertThat(timeline.onMove("a", "b", false, nowNs + i)).isFalse();
    }
    assertThat(last())
        .isEqualTo(
            new Timeline.Item(nowNs, Timeline.Kind.FAILOVER, "X", "a", "", "b", 5000, "why DOWN"));

    assertThat(report("a", LIVE, "gate1")).isFalse();
    assertThat(last().text()).isEqualTo("is live again after 100 ms");
    assertThat(timeline.onMove("b", "a", false, nowNs)).isFalse();
    assertThat(last().kind()).isEqualTo(Timeline.Kind.SWITCH);
  }

  @Test
  void anotherEndpointIsAFailoverWithTheFirstCause() {
    report("a", DOWN, "gate1");
    report("a", RECOVERING, "gate2");
    assertThat(report("a", LIVE, "gate2")).isTrue();
    assertThat(last().text()).isEqualTo("moved from gate1 to gate2 in 200 ms");
    assertThat(last().reason()).isEqualTo("why DOWN");
  }

  @Test
  void neitherTheOpenNorTheStartIsAFailover() {
    report("a", CLOSED, null);
    report("a", RECOVERING, "gate2");
    assertThat(timeline.onMove("a", "b", false, nowNs)).isFalse();
    assertThat(report("a", LIVE, "gate2")).isFalse();

    report("c", CONNECTING, null);
    report("c", RECOVERING, null);
    assertThat(timeline.onMove("c", "a", false, nowNs)).isFalse();
  }

  @Test
  void onlyTheLatestItemsAreKept() {
    for (int i = 0; i < 1000; i++) {
      report("a", i % 2 == 0 ? DOWN : LIVE, "gate1");
    }
    assertThat(timeline.items()).hasSize(200);
    assertThat(last().timeNs()).isEqualTo(nowNs);
  }

  @Test
  void gapsDoNotPushAFailoverOut() {
    report("a", DOWN, "gate1");
    timeline.onMove("a", "b", false, nowNs);
    Gap gap = Gap.ofMarket("X", new Reason(Reason.Code.UNEXPLAINED_VOLUME, "it fell"), 1, 2, 3);
    for (int i = 0; i < 1000; i++) {
      timeline.onGap(gap, "b", nowNs + i * 3L * Times.SECOND);
    }
    assertThat(timeline.items()).hasSize(200).anyMatch(i -> i.kind() == Timeline.Kind.FAILOVER);
  }

  @ParameterizedTest
  @CsvSource({"ABSENT, FAILOVER, n1 is absent", "LEAVING, SWITCH, n1 is leaving"})
  void aFeedThatLeavesANodeHasFailedOverUnlessItWasHandedOver(
      Member.State state, Timeline.Kind kind, String reason) {
    ClusterChanges cluster = new ClusterChanges(timeline);
    FeedStatus fix = new FeedStatus("fix", "text", "X", LIVE, null, null, 0, List.of());
    FeedStatus cast = new FeedStatus("cast", "text", "X", LIVE, null, null, 0, List.of());
    Member.State up = Member.State.UP;
    List<Boolean> failovers = new ArrayList<>();
    for (List<Member> members :
        List.of(
            List.of(node("n1", up, "fix", "cast"), node("n2", up, "cast")),
            List.of(node("n1", state), node("n2", up, "cast")),
            List.of(node("n1", state), node("n2", up, "fix", "cast")))) {
      cluster.onMembers(members, nowNs);
      assertThat(cluster.onFeed(cast, nowNs)).isFalse();
      failovers.add(cluster.onFeed(fix, nowNs));
    }

    assertThat(failovers).containsExactly(false, false, kind == Timeline.Kind.FAILOVER);
    assertThat(timeline.items())
        .extracting(item -> item.feed() + " " + item.text())
        .endsWith(reason, "fix moved from n1 to n2");
    assertThat(last()).returns(kind, Timeline.Item::kind).returns(reason, Timeline.Item::reason);
  }

  private static Member node(String name, Member.State state, String... feeds) {
    return new Member(name, name + ":1", state, false, true, true, List.of(feeds), 0, List.of());
  }

  private boolean report(String feed, FeedStatus.State state, String endpoint) {
    nowNs += 100 * Times.MILLISECOND;
    Reason reason = state == LIVE ? null : new Reason(Reason.Code.DISCONNECTED, "why " + state);
    return timeline.onFeed(
        new FeedStatus(feed, "text", "X", state, reason, endpoint, nowNs, List.of()), nowNs);
  }

  private Timeline.Item last() {
    return timeline.items().get(timeline.items().size() - 1);
  }
}
