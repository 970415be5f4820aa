package dev.lonja.internal.connector;

import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.settings.Endpoint;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** All that a connector can ask of the world. No method blocks, or calls the connector back. */
public interface FeedPort extends EventSink {
  /**
   * Says what state the feed is in. While that is not {@code LIVE}, neither is any of its books.
   * Once it is, so is every book last published whole, unless {@code BooksVoided} came after it.
   */
  void report(FeedStatus.State state, @Nullable Reason reason, @Nullable String endpoint);

  /**
   * Gives the venue's sending time of a message or packet that has just arrived, heartbeats
   * included. Call it before publishing the message's events. While the data is late, the feed is
   * not live, whatever the connector reports. The venue's clock may be wrong by any amount.
   */
  void onSendingTime(long venueNs);

  /**
   * Takes the place of {@link #onSendingTime} for a message that answers one of ours. A round trip
   * tells a slow link from a step of the venue's clock.
   *
   * @param askedNs our time at which the request was sent
   */
  void onAnswer(long askedNs, long venueNs);

  /** Whether the data is late. A connector that can make round trips should then make some. */
  boolean isLate();

  /** Opens a TCP link, and returns its number. Numbers start at 1 and are never used again. */
  int connect(Endpoint endpoint, @Nullable Tls tls);

  /**
   * Opens a plain TCP link for a user who may have only one at a time. While another feed of this
   * process has a link of that user, this one waits for a short while before it connects.
   */
  default int connectInTurn(Endpoint endpoint, String user) {
    return connect(endpoint, null);
  }

  /**
   * Opens a TCP link for a logon that must keep its distance from those of the member's other
   * feeds. If it is too early, {@link Connector#onPutOff} is called, and the link is never opened.
   */
  default int connectSpaced(Endpoint endpoint, @Nullable Tls tls, LogonSpacing spacing) {
    return connect(endpoint, tls);
  }

  /** Opens a UDP link, and returns its number. */
  int listen(UdpLine line);

  /** Sends on a TCP link. The array must not be changed afterwards. */
  void send(int link, byte[] bytes);

  /** Closes a link once what was sent has gone. Nothing more is heard of it. */
  void close(int link);

  /**
   * Asks for {@link Connector#onTimer} at this time. Only the earliest request is kept, so ask
   * again on each timer. It is cheap enough to call for every message.
   */
  void wakeAt(long timeNs);

  /** What this feed has stored, in this run or an earlier one. */
  Map<String, String> stored();

  /**
   * Stores the entries, all or none, and keeps the others; an empty value removes its key. Each
   * call costs a write to disk, which {@link Connector#onStored} confirms.
   */
  void store(Map<String, String> entries);
}
