package dev.lonja.internal.capture;

import dev.lonja.internal.connector.Decoder;
import dev.lonja.internal.connector.Venue;
import dev.lonja.internal.model.Times;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Gives each message to its venue's decoder. A FIX session keeps one decoder through all its
 * connections; all of a venue's datagrams share one, so that lines and catalogs meet.
 */
final class Flows {
  private static final int MAX_SESSIONS = 64;
  private static final int MAX_ADDRESSES = 4096;
  private static final int[] PASSWORD_TAGS = {554, 925};
  private static final Pattern BLANKED = Pattern.compile("\\*.*|[xX#]+|<.*>|\\[.*]");

  private final List<Venue> venues;
  private final Decoder.Options options;
  private final CaptureListener listener;
  private final Problems problems;
  private final Map<String, LoggedSession> sessions = new LinkedHashMap<>();
  private final Map<String, Flow> datagramFlows = new HashMap<>();
  private final List<Flow> opened = new ArrayList<>();
  private final Map<String, Integer> flowsOfType = new HashMap<>();
  private final LruMap<String, Flow> byAddress = new LruMap<>(MAX_ADDRESSES, flow -> {});
  private @Nullable LoggedSession lastSession;
  private boolean warnedOfLimit;
  private long messages;
  private long passedOver;

  Flows(List<Venue> venues, Decoder.Options options, CaptureListener listener, Problems problems) {
    this.venues = venues;
    this.options = options;
    this.listener = listener;
    this.problems = problems;
  }

  boolean recognises(byte[] datagram) {
    return likeliest(datagram) != null;
  }

  void onFix(LoggedMessage logged, Place place, long timeNs) {
    LoggedMessage message = noteSecrets(logged);
    if (message.damage() != null) {
      problems.error(place, message.damage());
    }
    LoggedSession session = sessionOf(message, place);
    if (session != null) {
      lastSession = session;
      session.accept(message, place, timeNs != Times.NONE ? timeNs : message.sendingTimeNs());
    }
  }

  /** A datagram that no venue knows is still decoded, and refused, where known ones have come. */
  void onDatagram(String address, byte[] datagram, Place place, long timeNs) {
    Venue venue = likeliest(datagram);
    Flow flow = byAddress.get(address);
    if (venue != null) {
      flow = datagramFlows.computeIfAbsent(venue.type(), type -> open(venue));
      byAddress.put(address, flow);
    }
    if (flow == null) {
      passOver();
    } else {
      decode(flow, datagram, place, timeNs, false);
    }
  }

  void finish() {
    sessions.values().forEach(LoggedSession::decide);
    opened.forEach(Flow::finish);
  }

  Flow open(Venue venue) {
    int count = flowsOfType.merge(venue.type(), 1, Integer::sum);
    String name = count == 1 ? venue.type() : venue.type() + "-" + count;
    Flow flow = new Flow(name, venue, options, listener, problems);
    opened.add(flow);
    return flow;
  }

  void decode(Flow flow, byte[] message, Place place, long timeNs, boolean reported) {
    messages++;
    flow.decode(message, place, timeNs, reported);
  }

  void passOver() {
    passedOver++;
  }

  long messages() {
    return messages;
  }

  long passedOver() {
    return passedOver;
  }

  /** A log that blanks a password spoils the checksum, which is no fault of the session. */
  private LoggedMessage noteSecrets(LoggedMessage message) {
    boolean blanked = false;
    for (int tag : PASSWORD_TAGS) {
      String password = message.value(tag);
      if (message.damage() != null && BLANKED.matcher(password).matches()) {
        blanked = true;
      } else if (!password.isEmpty()) {
        problems.keepSecret(password);
      }
    }
    return blanked ? message.resealed() : message;
  }

  /** A damaged message's own word on its session may be wrong, so it never opens one. */
  private @Nullable LoggedSession sessionOf(LoggedMessage message, Place place) {
    String key = message.sessionKey();
    LoggedSession session = sessions.get(key);
    if (session != null) {
      return session;
    }
    if (message.damage() != null) {
      return lastSession;
    }
    if (sessions.size() < MAX_SESSIONS) {
      return sessions.computeIfAbsent(key, unused -> new LoggedSession(venues, this, problems));
    }
    passOver();
    if (!warnedOfLimit) {
      warnedOfLimit = true;
      problems.error(place, "only " + MAX_SESSIONS + " FIX sessions are read: split the file");
    }
    return null;
  }

  private @Nullable Venue likeliest(byte[] datagram) {
    Venue best = null;
    int highest = 0;
    for (Venue venue : venues) {
      int affinity = venue.affinity(datagram);
      if (affinity > highest) {
        highest = affinity;
        best = venue;
      }
    }
    return best;
  }
}
