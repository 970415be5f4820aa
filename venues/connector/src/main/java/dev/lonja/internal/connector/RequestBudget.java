package dev.lonja.internal.connector;

import dev.lonja.internal.model.Times;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Paces a feed's requests, so that no fault of a venue can turn into a flood of requests.
 *
 * <p>Each request has a subject, such as one symbol's snapshot. The first request about a subject
 * goes at once. A repeat waits for a pause that doubles from 1 s to 1 min, and a subject that has
 * been left alone for 15 s beyond its pause starts afresh. All subjects together may send 500
 * requests at once, and 100 a second after that.
 */
public final class RequestBudget {
  public static final Rule DELAYED =
      new Rule("request_delayed", "A request had to wait, because it was a repeat or one of many.");

  private static final long FIRST_PAUSE_NS = Times.SECOND;
  private static final long LONGEST_PAUSE_NS = Times.MINUTE;
  private static final long CALM_NS = 15 * Times.SECOND;
  private static final long COST_NS = Times.SECOND / 100;
  private static final int BURST = 500;
  private static final int MAX_SUBJECTS = 2 * Limits.INSTRUMENTS;

  private static final class Subject {
    long pauseNs = FIRST_PAUSE_NS;
    long allowedNs;
    long place;
    @Nullable Runnable request;
  }

  private final EventSink sink;
  private final Map<Object, Subject> subjects = new LinkedHashMap<>(16, 0.75f, true);
  private final NavigableSet<Subject> waiting =
      new TreeSet<>(
          Comparator.<Subject>comparingLong(subject -> subject.allowedNs)
              .thenComparingLong(subject -> subject.place));
  private long submitted;

  /** The time at which the requests sent so far would have been sent at the steady rate. */
  private long spentUntilNs;

  public RequestBudget(EventSink sink) {
    this.sink = sink;
  }

  /**
   * Runs a request now if the budget allows that, and otherwise in a later {@link #runDue}. The
   * request replaces one about the same subject that is still waiting.
   *
   * @param subject any value with {@code equals} and {@code hashCode}
   * @param request sends the request; it may also find that there is no more need to
   * @return whether the request has run
   */
  public boolean submit(Object subject, Runnable request, long nowNs) {
    Subject state = subjects.computeIfAbsent(subject, unused -> new Subject());
    if (subjects.size() > MAX_SUBJECTS) {
      Object eldest = subjects.keySet().iterator().next();
      cancel(eldest);
      subjects.remove(eldest);
    }
    if (state.request != null) {
      state.request = request;
      return false;
    }
    if (nowNs - state.allowedNs >= CALM_NS) {
      state.pauseNs = FIRST_PAUSE_NS;
    }
    if (nowNs >= Math.max(state.allowedNs, affordableNs()) && dueNs() > nowNs) {
      run(state, request, nowNs);
      return true;
    }
    sink.count(DELAYED);
    state.request = request;
    state.allowedNs = Math.max(state.allowedNs, nowNs);
    state.place = ++submitted;
    waiting.add(state);
    return false;
  }

  /** Runs the requests whose time has come, and returns {@link #dueNs}. */
  public long runDue(long nowNs) {
    while (dueNs() <= nowNs) {
      Subject state = waiting.first();
      Runnable request = state.request;
      waiting.remove(state);
      state.request = null;
      if (request != null) {
        run(state, request, nowNs);
      }
    }
    return dueNs();
  }

  /** When the next waiting request may go, or {@link Times#NEVER}. */
  public long dueNs() {
    return waiting.isEmpty() ? Times.NEVER : Math.max(waiting.first().allowedNs, affordableNs());
  }

  /** Drops the waiting request about a subject, if there is one. The subject keeps its pause. */
  public void cancel(Object subject) {
    Subject state = subjects.get(subject);
    if (state != null && state.request != null) {
      waiting.remove(state);
      state.request = null;
    }
  }

  /** Drops every waiting request and every pause, as when a connection ends or an operator asks. */
  public void clear() {
    waiting.clear();
    subjects.clear();
  }

  /**
   * Counts a request whose caller keeps its own pauses, and has waited for {@link #affordableNs}.
   */
  public void spend(long nowNs) {
    spentUntilNs = Math.max(spentUntilNs, nowNs) + COST_NS;
  }

  /** The time from which the rate of all subjects together allows another request. */
  public long affordableNs() {
    return spentUntilNs - (BURST - 1) * COST_NS;
  }

  private void run(Subject state, Runnable request, long nowNs) {
    spend(nowNs);
    state.allowedNs = nowNs + state.pauseNs;
    state.pauseNs = Math.min(LONGEST_PAUSE_NS, 2 * state.pauseNs);
    request.run();
  }
}
