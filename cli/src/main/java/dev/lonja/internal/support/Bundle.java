package dev.lonja.internal.support;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lonja.internal.feed.FeedInput;
import dev.lonja.internal.journal.Hole;
import dev.lonja.internal.journal.Input;
import dev.lonja.internal.journal.Journal;
import dev.lonja.internal.model.Text;
import dev.lonja.internal.model.Times;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/** One zip file of a half-open range of time. Memory does not grow with the range. */
public final class Bundle {
  /** How much before the range is read, to know links and messages that were under way. */
  private static final long LEAD_NS = 10 * Times.SECOND;

  private static final DateTimeFormatter STAMP =
      DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss.SSSSSSSSS'Z'", Locale.ROOT)
          .withZone(ZoneOffset.UTC);

  private static final String GUIDE =
      """
      Times are UTC, by Lonja's clock. Passwords are stars, and FIX checksums are made to fit them.

      FEED.fix.log  Each FIX message as it was received (IN) or sent (OUT).
      FEED.pcap     Each datagram, and the TCP services. Payloads and times are real, and the headers
                    are made up: the venue's port is 10000 plus the link's number. Links are numbered
                    as a feed opens them, beginning with its lines in the configuration's order.
      links.log     Connections, their ends, operators' commands, and holes in the recording.
      lonja.log     The server's log, without the lines about its own subscribers.
      """;

  /** One input, handled by something that writes. */
  private interface Handler {
    void accept(Input input) throws IOException;
  }

  private final Journal journal;
  private final Path dataDir;
  private final long fromNs;
  private final long toNs;
  private final Predicate<String> wanted;

  /** The feeds that had traffic, and whether theirs is FIX. */
  private final Map<String, Boolean> feeds = new TreeMap<>();

  private final List<String> notes = new ArrayList<>();

  public Bundle(Journal journal, Path dataDir, long fromNs, long toNs, Predicate<String> wanted) {
    this.journal = journal;
    this.dataDir = dataDir;
    this.fromNs = fromNs;
    this.toNs = toNs;
    this.wanted = wanted;
  }

  /**
   * Writes it, and returns what its reader should know is missing.
   *
   * @param files others to pack, by their names in the bundle
   */
  public List<String> write(OutputStream target, String version, Map<String, Path> files)
      throws IOException {
    try (ZipOutputStream zip = new ZipOutputStream(target)) {
      OutputStream out = new BufferedOutputStream(zip);
      Entries entries =
          name -> {
            out.flush();
            zip.putNextEntry(new ZipEntry(name));
            return out;
          };
      links(entries.open("links.log"));
      for (Map.Entry<String, Boolean> feed : feeds.entrySet()) {
        traffic(
            feed.getKey(),
            feed.getValue()
                ? new FixLog(entries.open(feed.getKey() + ".fix.log"), fromNs)
                : new PacketCapture(entries.open(feed.getKey() + ".pcap"), fromNs));
      }
      if (!LogExcerpt.write(dataDir, fromNs, toNs, entries.open("lonja.log"))) {
        notes.add("no line of the log is of this range");
      }
      for (Map.Entry<String, Path> file : files.entrySet()) {
        if (Files.isRegularFile(file.getValue()) && Files.isReadable(file.getValue())) {
          Files.copy(file.getValue(), entries.open(file.getKey()));
        } else {
          notes.add(file.getKey() + " is left out: " + file.getValue() + " cannot be read");
        }
      }
      String title = "Lonja " + version + ", from " + stamp(fromNs) + " until " + stamp(toNs);
      line(entries.open("README.txt"), title + "\n\n" + GUIDE + "\n" + String.join("\n", notes));
      out.flush();
    }
    return notes;
  }

  /** Begins the next file of the zip. */
  private interface Entries {
    OutputStream open(String name) throws IOException;
  }

  static String stamp(long timeNs) {
    return STAMP.format(Times.toInstant(timeNs));
  }

  private void links(OutputStream out) throws IOException {
    List<Hole> holes = new ArrayList<>();
    read(
        fromNs,
        input -> {
          String text = wanted.test(input.feed()) ? survey(input) : "";
          if (!text.isEmpty()) {
            line(out, Text.printable(stamp(input.timeNs()) + " " + input.feed() + ": " + text));
          }
        },
        holes::add);
    for (Hole hole : holes) {
      String until = " not recorded until " + stamp(hole.toNs()) + ": " + hole.reason();
      line(out, stamp(hole.fromNs()) + until);
    }
    if (!holes.isEmpty()) {
      notes.add("the recording has holes in this range: links.log ends with them");
    }
    if (feeds.isEmpty()) {
      notes.add("the journal holds no traffic of this range");
    } else if (journal.firstNs() > fromNs) {
      notes.add("the journal begins only at " + stamp(journal.firstNs()));
    }
  }

  /** Notes a feed that has traffic, and words any other input that matters. */
  private String survey(Input input) {
    FeedInput consumed = input instanceof Input.Consumed one ? one.input() : null;
    if (input instanceof Input.Sent sent) {
      noteTraffic(input.feed(), sent.bytes());
    } else if (consumed instanceof FeedInput.Received received) {
      noteTraffic(input.feed(), received.bytes());
    } else if (consumed instanceof FeedInput.Connected connected) {
      return "link " + connected.link() + " is open";
    } else if (consumed instanceof FeedInput.Closed closed) {
      return "link " + closed.link() + " has ended: " + closed.cause();
    } else if (consumed instanceof FeedInput.PutOff putOff) {
      return "link "
          + putOff.link()
          + " waits for its turn to log on, until "
          + stamp(putOff.untilNs());
    } else if (consumed instanceof FeedInput.Command command) {
      return "an operator's " + command.command().action();
    } else if (input instanceof Input.Life) {
      return "starts, and numbers its links from 1";
    }
    return "";
  }

  private void noteTraffic(String feed, byte[] bytes) {
    if (!feeds.getOrDefault(feed, false)) {
      feeds.put(feed, new String(bytes, ISO_8859_1).contains("8=FIX"));
    }
  }

  private void traffic(String feed, TrafficWriter writer) throws IOException {
    read(
        fromNs - LEAD_NS,
        input -> {
          if (input.feed().equals(feed)) {
            hand(input, writer);
          }
        },
        hole -> {});
  }

  private static void hand(Input input, TrafficWriter writer) throws IOException {
    FeedInput consumed = input instanceof Input.Consumed one ? one.input() : null;
    if (input instanceof Input.Sent sent) {
      writer.onBytes(sent.link(), true, sent.bytes(), input.timeNs());
    } else if (consumed instanceof FeedInput.Received received) {
      writer.onBytes(received.link(), false, received.bytes(), input.timeNs());
    } else if (consumed instanceof FeedInput.Connected connected) {
      writer.onOpened(connected.link());
    } else if (consumed instanceof FeedInput.Closed closed) {
      writer.onClosed(closed.link(), input.timeNs());
    }
  }

  private void read(long sinceNs, Handler handler, Consumer<Hole> holes) throws IOException {
    try {
      journal.inputs(
          sinceNs,
          toNs,
          input -> {
            try {
              handler.accept(input);
            } catch (IOException e) {
              throw new UncheckedIOException(e);
            }
          },
          holes);
    } catch (UncheckedIOException e) {
      throw e.getCause();
    }
  }

  private static void line(OutputStream out, String text) throws IOException {
    out.write((text + "\n").getBytes(UTF_8));
  }
}
