package dev.lonja.internal.ingest;

import dev.lonja.internal.connector.UdpLine;
import java.net.InetAddress;
import org.jspecify.annotations.Nullable;

/** One feed's share of a UDP socket. */
final class UdpLink implements Link, Link.Listener {
  private final Loop loop;
  private final UdpLine line;
  private final Listener listener;
  private @Nullable UdpSocket socket;
  private boolean ended;

  UdpLink(Loop loop, UdpLine line, Listener listener) {
    this.loop = loop;
    this.line = line;
    this.listener = listener;
  }

  @Override
  public void open(NameLookup names) {
    names.findFor(loop, line.address().host(), this::listen, this::onClosed);
  }

  @Override
  public void send(byte[] bytes) {
    throw new UnsupportedOperationException("a UDP link only listens");
  }

  @Override
  public void close() {
    ended = true;
    if (socket != null) {
      socket.remove(this);
    }
  }

  @Override
  public void onConnected() {
    listener.onConnected();
  }

  @Override
  public void onReceived(byte[] bytes, int length) {
    if (!ended) {
      listener.onReceived(bytes, length);
    }
  }

  @Override
  public void onClosed(String cause) {
    if (!ended) {
      ended = true;
      listener.onClosed(cause);
    }
  }

  @Override
  public void onWarning(String topic, String text) {
    listener.onWarning(topic, text);
  }

  private void listen(InetAddress address) {
    if (!ended) {
      socket = loop.udp().socketFor(line, address);
      socket.add(this);
    }
  }
}
