package dev.lonja.internal.simulator.meffgate;

import dev.lonja.internal.simulator.fix.Body;
import dev.lonja.internal.simulator.fix.Session;
import dev.lonja.internal.simulator.wire.Now;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Queue;

/** The active subscriptions of one session, and the point from which they are served. */
final class Feed {
  /** How long a gateway that answers Test Requests first takes over each step of its answer. */
  private static final long PAUSE_NS = 600_000_000;

  private static final int FIRST_PAGE = 8;

  private record Task(long dueNs, Runnable action) {}

  private final MeffGateway gateway;
  private final MeffVenue venue;
  private final Session session;
  private final long resumeAfter;
  private final Now now;
  private final Queue<Task> tasks = new ArrayDeque<>();
  private boolean asked;
  private final List<Subscription> active = new ArrayList<>();

  /** Serves from after an entry number, from the start of the day for 0, or by snapshot for -1. */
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
    if (!asked) {
      asked = true;
      added.add(Subscription.NEWS);
    }
    if (gateway.plays(MeffGateReading.TEST_REQUEST_FIRST)) {
      tasks.add(new Task(now.ns() + PAUSE_NS, () -> answer(added, FIRST_PAGE)));
    } else {
      answer(added, Integer.MAX_VALUE);
    }
  }

  /** Sends the supervisor's notice of the day, which needs no subscription. */
  void greet() {
    Entry.Writer news = ReferenceMessages.news("Welcome", "The session is open", venue.openedNs());
    Entry entry =
        new Entry(venue.business().latestNumber(), now.ns(), Entry.Topic.NEWS, null, news);
    write(entry, Subscription.NEWS, true, false).ifPresent(session::send);
  }

  void tick() {
    while (!tasks.isEmpty() && tasks.element().dueNs <= now.ns()) {
      tasks.remove().action.run();
    }
  }

  void deliver(Entry entry) {
    for (Subscription subscription : active) {
      write(entry, subscription, true, false).ifPresent(session::publish);
    }
  }

  private void answer(List<Subscription> added, int firstPage) {
    if (resumeAfter < 0) {
      send(venue.business().snapshot(venue.listings(), now.ns()), added);
      active.addAll(added);
    } else {
      replay(gateway.replayPosition(resumeAfter), firstPage, added);
    }
  }

  /** Sends one page of a replay, and the rest after a pause. */
  private void replay(long position, int page, List<Subscription> added) {
    List<Entry> missed = venue.business().from(position).orElse(null);
    if (missed == null) {
      session.logOut("The point given in ApplSeqNum is no longer held");
    } else if (missed.size() > page) {
      send(missed.subList(0, page), added);
      tasks.add(
          new Task(now.ns() + PAUSE_NS, () -> replay(position + page, Integer.MAX_VALUE, added)));
    } else {
      missed.stream().findFirst().ifPresent(next -> session.goesOnFrom(next.timeNs()));
      send(missed, added);
      active.addAll(added);
    }
  }

  private void send(List<Entry> past, List<Subscription> added) {
    boolean original = resumeAfter >= 0 && gateway.plays(MeffGateReading.ORIGINAL_SENDING_TIMES);
    int lastDefinition = -1;
    if (resumeAfter < 0 && gateway.plays(MeffGateReading.LAST_FRAGMENT)) {
      for (int i = 0; i < past.size(); i++) {
        Entry entry = past.get(i);
        boolean listed = added.stream().anyMatch(subscription -> subscription.wants(entry));
        lastDefinition = listed && entry.topic() == Entry.Topic.DEFINITION ? i : lastDefinition;
      }
    }
    for (int i = 0; i < past.size(); i++) {
      Entry entry = past.get(i);
      for (Subscription subscription : added) {
        write(entry, subscription, false, i == lastDefinition)
            .map(body -> original ? body.sentAt(entry.timeNs()) : body)
            .ifPresent(session::publish);
      }
    }
  }

  private Optional<Body> write(Entry entry, Subscription to, boolean live, boolean endsList) {
    if (!to.wants(entry)) {
      return Optional.empty();
    }
    BusinessSession business = venue.business();
    String applId = business.applId(entry);
    long number = business.applSeqNum(entry);
    return entry.writer().write(new Delivery(applId, number, to, live, endsList, session.stamps()));
  }
}
