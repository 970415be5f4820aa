package dev.lonja.internal.connector;

import dev.lonja.internal.settings.Secret;
import java.util.function.Consumer;

/**
 * One venue's protocol as a plain state machine: it reads no clock, owns no socket, writes no log
 * and never blocks. One thread calls it, always with the time. What it publishes during one call
 * goes out as one batch, so it checks a message whole before it publishes any of it.
 *
 * <p>Bad input is reported through the port and never thrown. An exception means a fault in the
 * connector, which is then replaced by a new one.
 */
public interface Connector {
  /** Makes a feed's connector, with nothing remembered but what the port has stored. */
  interface Factory {
    Connector create(FeedPort port);

    /** Where its connectors connect and listen, for {@code lonja check --connect}. */
    default Reach reach() {
      return Reach.UNKNOWN;
    }

    /** A factory that knows its reach. */
    static Factory of(Reach reach, Factory maker) {
      return new Factory() {
        @Override
        public Connector create(FeedPort port) {
          return maker.create(port);
        }

        @Override
        public Reach reach() {
          return reach;
        }
      };
    }

    /** Whether the venue lets a session change its own password. */
    default boolean canChangePassword() {
      return false;
    }

    /**
     * Makes connectors that only log on, ask for a new password, report once and log out.
     *
     * @throws IllegalArgumentException if the venue could not take that password
     */
    default Factory changePassword(Secret wanted, Consumer<PasswordOutcome> listener) {
      throw new UnsupportedOperationException("the venue cannot change passwords");
    }
  }

  /**
   * Lonja has run before. If this is called at all, that is before the first {@link #start}.
   *
   * @return true if the connector fetches or announces what was missed since; if not, the feed
   *     announces it. Facts that the earlier run published are dropped for it.
   */
  default boolean onEarlierRun(EarlierRun earlier, long nowNs) {
    return false;
  }

  /** Begins to connect. It is called again after {@link #stop}, perhaps days later. */
  void start(long nowNs);

  /** Takes leave of the venue and closes its links. Those still open a second later are cut. */
  void stop(long nowNs);

  /** A TCP link is ready, its TLS handshake done; or a UDP link is listening. */
  void onConnected(int link, long nowNs);

  /**
   * One datagram, or the next bytes of a TCP link. The array must not be changed, and is used again
   * after the call.
   */
  void onReceived(int link, byte[] bytes, int length, long nowNs);

  /** A link could not be made, or has ended other than by {@link FeedPort#close}. */
  void onClosed(int link, String cause, long nowNs);

  /** A link of {@link FeedPort#connectSpaced} came too early, and may be asked for again later. */
  default void onPutOff(int link, long untilNs, long nowNs) {}

  /** A time given to {@link FeedPort#wakeAt} has come. It may also be called needlessly. */
  void onTimer(long nowNs);

  /** Everything given to {@link FeedPort#store} so far is now on disk. */
  default void onStored(long nowNs) {}

  /** The feed has been live but without data for {@code data-silence}, and is shown as down. */
  default void onDataSilence(long nowNs) {}

  /**
   * Obeys an operator, even while stopped where that makes sense. {@code START} and {@code STOP}
   * never come here.
   *
   * @return false if the command has no meaning for this venue
   */
  boolean onCommand(FeedCommand command, long nowNs);
}
