package dev.lonja.internal.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lonja.internal.connector.Connector;
import dev.lonja.internal.connector.Decoder;
import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.connector.FeedCommand;
import dev.lonja.internal.connector.FeedIdentity;
import dev.lonja.internal.connector.FeedPort;
import dev.lonja.internal.connector.Tls;
import dev.lonja.internal.connector.UdpLine;
import dev.lonja.internal.connector.Venue;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.BooksVoided;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.settings.Endpoint;
import dev.lonja.internal.settings.Setting;
import dev.lonja.internal.settings.Settings;
import java.time.ZoneId;
import java.util.Map;
import java.util.function.ToIntFunction;

/**
 * The least of venues, for testing what surrounds a connector. It reads lines such as {@code book A
 * 5@100 | 1@101}, {@code trade A 17 5@100}, {@code warn TEXT}, {@code sent NANOS}, {@code answer
 * ASKED SENT}, {@code store VALUE} and {@code crash} from a TCP {@code endpoint} or a UDP {@code
 * line}, and says {@code bye} when it stops. A {@code crash} without a line end takes effect then.
 */
public final class TextVenue implements Venue {
  @Override
  public String type() {
    return "text";
  }

  @Override
  public ZoneId zone() {
    return ZoneId.of("Europe/Madrid");
  }

  @Override
  public Connector.Factory configure(FeedIdentity feed, Settings settings) {
    settings.optionalSecret("password");
    Tls tls = Tls.read(settings).orElse(null);
    int buffer =
        settings.optional("receive-buffer").map(s -> (int) s.bytes(1, 1 << 30)).orElse(65_536);
    Endpoint line = settings.optional("line").map(Setting::endpoint).orElse(null);
    if (line != null) {
      return port -> new Reader(feed, port, false, p -> p.listen(new UdpLine(line, "lo", buffer)));
    }
    Endpoint endpoint = settings.required("endpoint", "\"127.0.0.1:1\"").endpoint();
    return port -> new Reader(feed, port, true, p -> p.connect(endpoint, tls));
  }

  @Override
  public int affinity(byte[] message) {
    return 0;
  }

  @Override
  public Decoder decoder(Decoder.Options options, EventSink sink) {
    return (message, receivedNs) -> sink.refuse("recordings are not read");
  }

  private static final class Reader implements Connector {
    private final FeedIdentity feed;
    private final FeedPort port;
    private final boolean tcp;
    private final ToIntFunction<FeedPort> opener;
    private String partial = "";
    private long retryNs = Times.NEVER;
    private int link;

    Reader(FeedIdentity feed, FeedPort port, boolean tcp, ToIntFunction<FeedPort> opener) {
      this.feed = feed;
      this.port = port;
      this.tcp = tcp;
      this.opener = opener;
    }

    @Override
    public void start(long nowNs) {
      partial = "";
      retryNs = Times.NEVER;
      link = opener.applyAsInt(port);
    }

    @Override
    public void stop(long nowNs) {
      if (partial.equals("crash")) {
        throw new IllegalStateException("stopped in the middle of a crash");
      }
      if (tcp) {
        port.send(link, "bye\n".getBytes(UTF_8));
      }
      port.close(link);
    }

    @Override
    public void onConnected(int from, long nowNs) {
      port.publish(new BooksVoided(new Reason(Reason.Code.AWAITING_REFRESH, "connected")));
      port.report(FeedStatus.State.LIVE, null, null);
    }

    @Override
    public void onReceived(int from, byte[] bytes, int length, long nowNs) {
      String text = partial + new String(bytes, 0, length, UTF_8);
      int end = text.lastIndexOf('\n') + 1;
      partial = text.substring(end);
      text.substring(0, end).lines().forEach(this::read);
    }

    @Override
    public void onClosed(int from, String cause, long nowNs) {
      port.report(FeedStatus.State.DOWN, new Reason(Reason.Code.DISCONNECTED, cause), null);
      retryNs = nowNs + 50 * Times.MILLISECOND;
      port.wakeAt(retryNs);
    }

    @Override
    public void onTimer(long nowNs) {
      if (nowNs >= retryNs) {
        start(nowNs);
      }
      port.wakeAt(retryNs);
    }

    @Override
    public boolean onCommand(FeedCommand command, long nowNs) {
      return command.action() == FeedCommand.Action.RESYNC;
    }

    private void read(String line) {
      String[] words = line.split(" ", 3);
      String id = words.length > 1 ? feed.market() + ":" + words[1] : "";
      switch (words[0]) {
        case "book" -> {
          Book book = Events.book(id, words[2]);
          port.publishBook(book.instrument(), book.bids(), book.asks(), null, book.timeNs());
        }
        case "trade" -> {
          String[] rest = words[2].split(" ", 2);
          port.publish(Events.trade(id, rest[0], rest[1]).build());
        }
        case "sent" -> port.onSendingTime(Long.parseLong(words[1]));
        case "answer" -> port.onAnswer(Long.parseLong(words[1]), Long.parseLong(words[2]));
        case "warn" -> port.warn("venue", line.substring("warn ".length()));
        case "store" -> port.store(Map.of("value", words[1]));
        case "crash" -> throw new IllegalStateException("told to: " + line);
        default -> port.refuse(line);
      }
    }
  }
}
