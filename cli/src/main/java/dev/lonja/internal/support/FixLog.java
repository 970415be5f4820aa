package dev.lonja.internal.support;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.lonja.internal.connector.Limits;
import java.io.IOException;
import java.io.OutputStream;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Writes one feed's traffic as a FIX log: a message a line, byte for byte, after time and way. */
final class FixLog implements TrafficWriter {
  private static final Pattern TRAILER = Pattern.compile("\u000110=\\d{3}\u0001");
  private static final int LONGEST_REST = 3 * Limits.MESSAGE_BYTES;

  private record Way(int link, boolean sent) {}

  private final OutputStream out;
  private final long fromNs;
  private final Map<Way, String> rests = new HashMap<>();
  private final Set<Integer> heardFromStart = new HashSet<>();

  FixLog(OutputStream out, long fromNs) {
    this.out = out;
    this.fromNs = fromNs;
  }

  @Override
  public void onOpened(int link) {
    rests.keySet().removeIf(way -> way.link == link);
    heardFromStart.add(link);
  }

  @Override
  public void onBytes(int link, boolean sent, byte[] bytes, long timeNs) throws IOException {
    Way way = new Way(link, sent);
    String text = rests.getOrDefault(way, "") + new String(bytes, ISO_8859_1);
    int begin = 0;
    if (!rests.containsKey(way) && !heardFromStart.contains(link)) {
      begin = text.indexOf("8=FIX");
      if (begin < 0) {
        return;
      }
    }
    Matcher trailer = TRAILER.matcher(text);
    while (trailer.find(begin)) {
      write(way, text.substring(begin, trailer.end()), timeNs);
      begin = trailer.end();
    }
    if (text.length() - begin > LONGEST_REST) {
      write(way, text.substring(begin), timeNs);
      begin = text.length();
    }
    rests.put(way, text.substring(begin));
  }

  /** What the venue left unfinished is part of the evidence. */
  @Override
  public void onClosed(int link, long timeNs) throws IOException {
    Way way = new Way(link, false);
    String rest = rests.remove(way);
    if (rest != null && !rest.isEmpty()) {
      write(way, rest, timeNs);
    }
  }

  private void write(Way way, String message, long timeNs) throws IOException {
    if (timeNs >= fromNs) {
      String head = Bundle.stamp(timeNs) + (way.sent ? " OUT " : " IN  ");
      out.write((head + message + "\n").getBytes(ISO_8859_1));
    }
  }
}
