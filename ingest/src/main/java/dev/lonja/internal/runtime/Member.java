package dev.lonja.internal.runtime;

import java.util.List;

/**
 * One node of a cluster, as this one sees it.
 *
 * @param votes whether it is one of {@code cluster.nodes}, and so counts towards a majority
 * @param feeds those that it takes from the venue itself
 * @param warnings how its release or configuration differs from this node's
 */
public record Member(
    String name,
    String address,
    State state,
    boolean self,
    boolean votes,
    boolean serving,
    List<String> feeds,
    int subscribers,
    List<String> warnings) {

  /** Where a node stands. */
  public enum State {
    /** It runs, but is not yet a member. */
    JOINING,
    UP,
    /** It is handing its feeds over. */
    LEAVING,
    /** It is a member, but has gone silent. */
    UNREACHABLE,
    /** It is in {@code cluster.nodes}, but is no member and is not heard. */
    ABSENT
  }
}
