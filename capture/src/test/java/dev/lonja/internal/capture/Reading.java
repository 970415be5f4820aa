package dev.lonja.internal.capture;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.lonja.internal.connector.Connector;
import dev.lonja.internal.connector.Decoder;
import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.connector.FeedIdentity;
import dev.lonja.internal.connector.Venue;
import dev.lonja.internal.model.News;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.settings.Settings;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToIntFunction;

/** A file read for venues that publish each message, as it reached them, as the text of news. */
final class Reading implements CaptureListener {
  private static final List<Venue> VENUES =
      List.of(
          new Echo("new", text -> text.startsWith("8=FIX.4.4") ? 1 : 0),
          new Echo("old", text -> text.startsWith("8=FIX.4.4") ? text.contains("OLD") ? 2 : 1 : 0),
          new Echo("fixt", text -> text.startsWith("8=FIXT") ? 1 : 0),
          new Echo("binary", text -> text.startsWith("\0B", 2) ? 1 : 0));

  final List<CapturedBatch> batches = new ArrayList<>();
  final List<String> problems = new ArrayList<>();
  final Capture.Summary summary;

  Reading(byte[] file) {
    this(new ByteArrayInputStream(file));
  }

  Reading(InputStream file) {
    try {
      summary = new Capture(VENUES, new Decoder.Options(null, null)).read(file, this);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A whole message with these fields, written with bars, as it is on the wire. */
  static String fix(String version, String fields) {
    String body = fields.replace('|', '\1').replace('¦', '|') + '\1';
    String summed = "8=" + version + "\0019=" + body.length() + '\1' + body;
    return summed + "10=%03d\1".formatted(summed.chars().sum() % 256);
  }

  static String fixt(String fields) {
    return fix("FIXT.1.1", "35=B|49=V|56=C|52=20270112-15:00:00.123456|" + fields);
  }

  static String datagram(String text) {
    int length = text.length() + 4;
    return "" + (char) (length >> 8) + (char) (length & 0xff) + "\0B" + text;
  }

  static byte[] bytes(String text) {
    return text.getBytes(ISO_8859_1);
  }

  List<String> messages() {
    return batches.stream()
        .flatMap(batch -> batch.events().stream())
        .filter(News.class::isInstance)
        .map(news -> ((News) news).text())
        .toList();
  }

  @Override
  public void onBatch(CapturedBatch batch) {
    batches.add(batch);
  }

  @Override
  public void onProblem(Problem problem) {
    problems.add(problem.toString());
  }

  private record Echo(String type, ToIntFunction<String> marks) implements Venue {
    @Override
    public ZoneId zone() {
      return ZoneOffset.UTC;
    }

    @Override
    public Connector.Factory configure(FeedIdentity feed, Settings settings) {
      throw new UnsupportedOperationException();
    }

    @Override
    public int affinity(byte[] message) {
      return marks.applyAsInt(new String(message, ISO_8859_1));
    }

    @Override
    public Decoder decoder(Decoder.Options options, EventSink sink) {
      return (message, receivedNs) -> {
        String text = new String(message, ISO_8859_1);
        if (text.contains("BAD")) {
          sink.refuse("bad: " + text.substring(text.indexOf("BAD")).split("\1", -1)[0]);
        } else {
          sink.publish(new News("XTST", type, text, News.Urgency.NORMAL, Times.NONE));
        }
      };
    }
  }
}
