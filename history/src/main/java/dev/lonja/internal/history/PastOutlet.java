package dev.lonja.internal.history;

import dev.lonja.internal.fanout.Outlet;
import dev.lonja.internal.fanout.Subscriber;

/** A {@code Subscribe} call as history sees it. The outlet's own methods serve the live hub. */
public interface PastOutlet extends Outlet {
  /** A new page of the kind that this outlet sends. Any thread may call it. */
  Page newPage();

  /**
   * Sends one response. Any thread may call it, but calls do not overlap.
   *
   * @param past whether the events were received before the stream's present
   */
  void send(Page page, boolean past, long sendNs);

  /** The stream has joined the live hub. This is called on the core thread. */
  void goLive(Subscriber subscriber);
}
