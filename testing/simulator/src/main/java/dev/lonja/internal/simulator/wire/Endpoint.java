package dev.lonja.internal.simulator.wire;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One TCP port of a venue, with the faults that any port can have. */
public abstract class Endpoint {
  private static final int MAX_CONNECTIONS = 64;
  private static final int MAX_REFUSALS = 100;

  private final List<Connection> connections = new ArrayList<>();
  private final Ring<String> refusals = new Ring<>(MAX_REFUSALS);
  private @Nullable Route route;
  private boolean up = true;
  private boolean silent;
  private boolean acceptingAndClosing;
  private long accepted;

  /** Makes the protocol's handler for a new connection. */
  protected abstract Connection open(Link link);

  /** Sends on a route that can be slow or late, from the next connection on. */
  public final void via(Route toClients) {
    route = toClients;
  }

  /** Takes a new connection. The driver refuses connections itself while {@link #isUp} is false. */
  public final Conversation accept(Link link) {
    if (route == null) {
      return take(link);
    }
    Route.Carried carried = route.carry(link);
    Connection connection = take(carried);
    return new Conversation() {
      @Override
      public void received(byte[] bytes) {
        connection.received(bytes);
      }

      @Override
      public void disconnected() {
        carried.drop();
        connection.disconnected();
      }
    };
  }

  private Connection take(Link link) {
    accepted++;
    Connection connection = open(link);
    connections.add(connection);
    if (!up || acceptingAndClosing || connections.size() > MAX_CONNECTIONS) {
      connection.close();
    }
    return connection;
  }

  /** Lets the connections' timers fire. */
  public final void tick() {
    if (!silent && !connections.isEmpty()) {
      List.copyOf(connections).forEach(Connection::tick);
    }
  }

  /** Cuts every connection and stops listening. */
  public final void kill() {
    up = false;
    disconnect();
  }

  /** Listens again. */
  public final void restart() {
    up = true;
  }

  /** Whether the port listens. */
  public final boolean isUp() {
    return up;
  }

  /** Cuts every connection without a word, and goes on listening. */
  public final void disconnect() {
    List.copyOf(connections).forEach(Connection::abort);
  }

  /** While on, each new connection is accepted and closed at once. Open ones go on. */
  public final void acceptAndClose(boolean on) {
    acceptingAndClosing = on;
  }

  /**
   * While on, connections are accepted and kept, but nothing is read or sent, heartbeats included.
   * Turning it off cuts those connections.
   */
  public final void silent(boolean on) {
    if (silent && !on) {
      disconnect();
    }
    silent = on;
  }

  /** Connections accepted since the start. */
  public final long connectionsAccepted() {
    return accepted;
  }

  /** Why the latest 100 logons, requests or messages were refused, oldest first. */
  public final List<String> refusals() {
    return refusals.from(0);
  }

  /** Adds to {@link #refusals}. */
  public final void refused(String why) {
    refusals.add(why);
  }

  final boolean isSilent() {
    return silent;
  }

  final void forget(Connection connection) {
    connections.remove(connection);
  }
}
