package dev.lonja.internal.simulator.intra;

import dev.lonja.internal.simulator.reading.Readings;
import dev.lonja.internal.simulator.wire.Connection;
import dev.lonja.internal.simulator.wire.Endpoint;
import dev.lonja.internal.simulator.wire.Link;
import dev.lonja.internal.simulator.wire.Now;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** What the replay and the snapshot service share: the login, and the ways to refuse. */
public abstract class RecoveryService extends Endpoint {
  /** The status that accepts. As a fault, it means that there is none. */
  public static final char ACCEPTED = 'A';

  final Readings readings;

  private final List<Publisher> groups;
  private final Now now;
  private final Set<String> loggedIn;
  private char loginStatus = ACCEPTED;
  private char requestStatus = ACCEPTED;

  private int cutAfter = Integer.MAX_VALUE;
  private long requests;

  /** Serves these groups, the prices first. The users who are logged in may be another's too. */
  RecoveryService(List<Publisher> groups, Set<String> loggedIn, Readings readings, Now now) {
    this.groups = groups;
    this.loggedIn = loggedIn;
    this.readings = readings;
    this.now = now;
  }

  /** Answers every login with a status, such as C or D; {@link #ACCEPTED} ends the fault. */
  public final void refuseLogins(char status) {
    loginStatus = status;
  }

  /** Answers every request with a status, such as D, F or G; {@link #ACCEPTED} ends the fault. */
  public final void refuseRequests(char status) {
    requestStatus = status;
  }

  /** The next answer with more messages than this is cut short there, and the connection closed. */
  public final void cutNextAnswer(int messages) {
    cutAfter = messages;
  }

  /** Requests received since the start, refused ones included. */
  public final long requests() {
    return requests;
  }

  @Override
  protected final Connection open(Link link) {
    return new RecoveryConnection(this, link, groups.get(0), now);
  }

  /** Whether a message, from its type on, is this service's request. */
  abstract boolean isRequest(byte type, int length);

  /** Answers a request, from the field after its group, or refuses it if the status says so. */
  abstract void answer(ByteBuffer request, char status, RecoveryConnection connection);

  final Optional<Publisher> publisherOf(int group) {
    return groups.stream().filter(publisher -> publisher.group() == group).findFirst();
  }

  final char logIn(String user, int group) {
    if (publisherOf(group).isEmpty()) {
      return 'B';
    }
    if (loginStatus != ACCEPTED) {
      return loginStatus;
    }
    return loggedIn.add(user) ? ACCEPTED : 'C';
  }

  final void logOut(String user) {
    loggedIn.remove(user);
  }

  final char admit(boolean isLoggedIn, boolean isItsGroup) {
    requests++;
    return !isLoggedIn ? 'E' : !isItsGroup ? 'B' : requestStatus;
  }

  /** How many of an answer's messages get through. */
  final int takeCut(int messages) {
    int sent = Math.min(messages, cutAfter);
    if (sent < messages) {
      cutAfter = Integer.MAX_VALUE;
    }
    return sent;
  }
}
