package dev.lonja.internal.simulator.meffgate;

import dev.lonja.internal.simulator.fix.Session;
import dev.lonja.internal.simulator.wire.Now;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The active subscriptions of one session, and the point from which they are served. */
final class Feed {
  private final MeffGateway gateway;
  private final MeffVenue venue;
  private final Session session;
  private final long resumeAfter;
  private final Now now;
  private final List<Subscription> active = new ArrayList<>();

  /** Serves from after an ApplSeqNum, from the start of the day for 0, or by snapshot for -1. */
  Feed(MeffGateway gateway, MeffVenue venue, Session session, long resumeAfter, Now now) {
    this.gateway = gateway;
    this.venue = venue;
    this.session = session;
    this.resumeAfter = resumeAfter;
    this.now = now;
  }

  long count(Subscription.Criteria criteria) {
    return venue.listings().stream()
        .filter(listing -> criteria.matches(listing.contract()))
        .count();
  }

  /** Answers requests together, in the order of the day. News begins with the first of them. */
  void activate(List<Subscription> requests) {
    List<Subscription> added = new ArrayList<>(requests);
    if (active.isEmpty()) {
      added.add(Subscription.NEWS);
    }
    Optional<List<Entry>> past =
        resumeAfter < 0
            ? Optional.of(venue.business().snapshot(venue.listings(), now.ns()))
            : gateway.replayAfter(resumeAfter);
    if (past.isEmpty()) {
      session.logOut("The point given in ApplSeqNum is no longer held");
      return;
    }
    past.get().forEach(entry -> deliver(entry, added, false));
    active.addAll(added);
  }

  void deliver(Entry entry) {
    deliver(entry, active, true);
  }

  private void deliver(Entry entry, List<Subscription> subscriptions, boolean live) {
    String applId = venue.business().applId();
    for (Subscription subscription : subscriptions) {
      if (subscription.wants(entry)) {
        Delivery delivery =
            new Delivery(applId, entry.number(), subscription, live, session.stamps());
        entry.writer().write(delivery).ifPresent(session::publish);
      }
    }
  }
}
