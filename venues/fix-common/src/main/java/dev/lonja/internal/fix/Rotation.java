package dev.lonja.internal.fix;

import dev.lonja.internal.connector.Backoff;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.settings.Endpoint;
import java.time.Duration;
import java.util.List;

/** Which endpoint to try, and when: each in turn at once, then a pause that grows each round. */
final class Rotation {
  /** How an attempt ended. */
  enum Failure {
    LINK,
    LOGON,
    PASSWORD
  }

  private static final long BRIEF_NS = Times.SECOND;
  private static final int MAX_BRIEF_SESSIONS = 5;
  private static final Duration LONGEST_PASSWORD_PAUSE = Duration.ofHours(2);

  private final List<Endpoint> endpoints;
  private final Backoff afterLink = new Backoff(Duration.ofMillis(200), Duration.ofSeconds(5));
  private final Backoff afterLogon = new Backoff(Duration.ofSeconds(1), Duration.ofMinutes(1));
  private final Backoff afterPassword;
  private int index;
  private int failuresInRound;
  private int refusedPasswords;
  private int briefSessions;
  private Failure worst = Failure.LINK;

  Rotation(List<Endpoint> endpoints, Duration passwordRetry) {
    this.endpoints = endpoints;
    boolean longer = passwordRetry.compareTo(LONGEST_PASSWORD_PAUSE) > 0;
    afterPassword = new Backoff(passwordRetry, longer ? passwordRetry : LONGEST_PASSWORD_PAUSE);
  }

  Endpoint current() {
    return endpoints.get(index);
  }

  /** Forgets every failure. */
  void reset() {
    failuresInRound = 0;
    refusedPasswords = 0;
    worst = Failure.LINK;
    afterLink.reset();
    afterLogon.reset();
    afterPassword.reset();
  }

  /**
   * Moves to the next endpoint, and says when to try it.
   *
   * @param healthySinceNs when the endpoint first sent data, or {@link Times#NEVER}
   */
  long next(Failure failure, long healthySinceNs, long nowNs) {
    index = (index + 1) % endpoints.size();
    if (healthySinceNs != Times.NEVER) {
      briefSessions = nowNs - healthySinceNs < BRIEF_NS ? briefSessions + 1 : 0;
      if (briefSessions <= MAX_BRIEF_SESSIONS) {
        reset();
        return nowNs;
      }
    }
    worst = failure.compareTo(worst) > 0 ? failure : worst;
    boolean refusedAgain = failure == Failure.PASSWORD && ++refusedPasswords > 1;
    if (++failuresInRound < endpoints.size() && !refusedAgain) {
      return nowNs;
    }
    Backoff backoff =
        switch (worst) {
          case LINK -> afterLink;
          case LOGON -> afterLogon;
          case PASSWORD -> afterPassword;
        };
    failuresInRound = 0;
    worst = Failure.LINK;
    return backoff.nextTryNs(nowNs);
  }
}
