package dev.lonja.internal.simulator.intra;

import dev.lonja.internal.simulator.wire.Connection;
import dev.lonja.internal.simulator.wire.Endpoint;
import dev.lonja.internal.simulator.wire.Link;
import dev.lonja.internal.simulator.wire.Now;
import java.nio.ByteBuffer;
import java.util.HashSet;
import java.util.Set;

/** What the replay and the snapshot service share: the login, and the ways to refuse. */
public abstract class RecoveryService extends Endpoint {
  /** The status that accepts. As a fault, it means that there is none. */
  public static final char ACCEPTED = 'A';

  private final Publisher publisher;
  private final Now now;
  private final Set<String> loggedIn = new HashSet<>();
  private char loginStatus = ACCEPTED;
  private char requestStatus = ACCEPTED;

  private int cutAfter = Integer.MAX_VALUE;
  private long requests;

  RecoveryService(Publisher publisher, Now now) {
    this.publisher = publisher;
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
    return new RecoveryConnection(this, link, publisher, now);
  }

  /** Whether a message, from its type on, is this service's request. */
  abstract boolean isRequest(byte type, int length);

  /** Answers a request, from the field after its group, or refuses it if the status says so. */
  abstract void answer(ByteBuffer request, char status, RecoveryConnection connection);

  final char logIn(String user, int group) {
    if (group != publisher.group()) {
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

  final char admit(boolean isLoggedIn, int group) {
    requests++;
    return !isLoggedIn ? 'E' : group != publisher.group() ? 'B' : requestStatus;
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
