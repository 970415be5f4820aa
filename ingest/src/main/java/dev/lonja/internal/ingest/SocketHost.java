package dev.lonja.internal.ingest;

import dev.lonja.internal.connector.LogonSpacing;
import dev.lonja.internal.connector.Tls;
import dev.lonja.internal.connector.UdpLine;
import dev.lonja.internal.feed.Batch;
import dev.lonja.internal.feed.FeedHost;
import dev.lonja.internal.feed.FeedInput;
import dev.lonja.internal.settings.Endpoint;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** Real sockets, time and disk for one life of a feed. */
final class SocketHost implements FeedHost {
  private static final String SAVE_TOPIC = "state-file";

  private final FeedWiring wiring;
  private final FeedLife life;
  private final Executor later;
  private final Map<Integer, Link> links = new HashMap<>();
  private final Alarm alarm;

  SocketHost(FeedWiring wiring, FeedLife life, Executor later) {
    this.wiring = wiring;
    this.life = life;
    this.later = later;
    alarm = new Alarm(wiring.loop(), () -> life.accept(new FeedInput.Timer()));
  }

  @Override
  public void connect(int link, Endpoint endpoint, @Nullable Tls tls) {
    Link tcp = wiring.loop().tcp(endpoint, tls, new Relay(link));
    links.put(link, tcp);
    tcp.open(wiring.names());
  }

  @Override
  public void connectInTurn(int link, Endpoint endpoint, String user) {
    Link tcp = wiring.loop().tcp(endpoint, null, new Relay(link));
    links.put(link, tcp);
    wiring.loop().turns().take(user, tcp, () -> tcp.open(wiring.names()));
  }

  @Override
  public void connectSpaced(int link, Endpoint endpoint, @Nullable Tls tls, LogonSpacing spacing) {
    Platform loop = wiring.loop();
    Link tcp = loop.tcp(endpoint, tls, new Relay(link));
    long nowNs = loop.nowNs();
    long turnNs = loop.logons().ask(spacing, wiring.config().name(), tcp, nowNs);
    if (turnNs == nowNs) {
      links.put(link, tcp);
      tcp.open(wiring.names());
    } else {
      life.accept(new FeedInput.PutOff(link, turnNs));
    }
  }

  @Override
  public void listen(int link, UdpLine line) {
    Link udp = wiring.loop().udp(line, new Relay(link));
    links.put(link, udp);
    udp.open(wiring.names());
  }

  @Override
  public void send(int link, byte[] bytes) {
    Link open = links.get(link);
    if (open != null && wiring.consumer().maySend()) {
      open.send(bytes);
      wiring.loop().logons().onSent(open, wiring.loop().nowNs());
      wiring.tap().onSent(wiring.config().name(), link, bytes, wiring.loop().nowNs());
    }
  }

  @Override
  public void close(int link) {
    Link open = links.remove(link);
    if (open != null) {
      open.close();
      wiring.loop().turns().leave(open);
      wiring.loop().logons().onEnded(open);
    }
  }

  @Override
  public void wakeAt(long timeNs) {
    alarm.set(timeNs);
  }

  /** A disk that fails is reported and the feed goes on: data now matters more than a restart. */
  @Override
  public void save(Map<String, String> state) {
    wiring
        .loop()
        .blocking()
        .execute(
            () -> {
              String problem = "";
              try {
                wiring.state().save(state);
              } catch (IOException e) {
                problem = "its state cannot be saved, so a restart may fail to resume: " + e;
              }
              FeedInput warning = new FeedInput.Warning(SAVE_TOPIC, problem);
              later.execute(() -> life.accept(warning));
              later.execute(() -> life.accept(new FeedInput.Saved()));
            });
  }

  @Override
  public void deliver(Batch batch) {
    wiring.consumer().deliver(batch);
  }

  void closeAll() {
    alarm.cancel();
    Map.copyOf(links).keySet().forEach(this::close);
  }

  private final class Relay implements Link.Listener {
    private final int link;
    private boolean answered;

    Relay(int link) {
      this.link = link;
    }

    @Override
    public void onConnected() {
      life.accept(new FeedInput.Connected(link));
    }

    @Override
    public void onReceived(byte[] bytes, int length) {
      Link open = answered ? null : links.get(link);
      if (open != null) {
        answered = true;
        wiring.loop().logons().onAnswered(open, wiring.loop().nowNs());
      }
      life.onReceived(link, bytes, length);
    }

    @Override
    public void onClosed(String cause) {
      Link ended = links.remove(link);
      if (ended != null) {
        wiring.loop().turns().leave(ended);
        wiring.loop().logons().onEnded(ended);
      }
      life.accept(new FeedInput.Closed(link, cause));
    }

    @Override
    public void onWarning(String topic, String text) {
      life.accept(new FeedInput.Warning(topic, text));
    }
  }
}
