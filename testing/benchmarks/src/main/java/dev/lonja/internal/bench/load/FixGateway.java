package dev.lonja.internal.bench.load;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.EOFException;
import java.io.IOException;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Just enough of a FIX gateway: it accepts one Logon, and takes any request to be for all. */
final class FixGateway implements Line {
  private static final int PATIENCE_MS = 60_000;
  private static final Pattern TEST_REQUEST = Pattern.compile("\u0001112=([^\u0001]+)\u0001");

  private final ServerSocketChannel listener = ServerSocketChannel.open().bind(Ports.loopback(0));
  private final StringBuilder heard = new StringBuilder();
  private final FixWire wire;
  private @Nullable SocketChannel connection;

  FixGateway(FixWire wire) throws IOException {
    this.wire = wire;
  }

  @Override
  public int port() {
    return listener.socket().getLocalPort();
  }

  @Override
  public void begin() throws IOException {
    listener.socket().setSoTimeout(PATIENCE_MS);
    SocketChannel accepted = listener.socket().accept().getChannel();
    connection = accepted.setOption(StandardSocketOptions.TCP_NODELAY, true);
    accepted.socket().setSoTimeout(PATIENCE_MS);
    awaitMessage('A');
    wire.logon();
    send(wire.take());
    awaitMessage('V');
  }

  /** MEFFGate's client learns from this answer that the snapshot is over. */
  @Override
  public void afterSnapshot() throws IOException {
    while (connection().socket().getInputStream().available() > 0) {
      read();
    }
    for (Matcher request = TEST_REQUEST.matcher(heard); request.find(); ) {
      wire.heartbeat(request.group(1));
      send(wire.take());
    }
  }

  @Override
  public void send(ByteBuffer bytes) throws IOException {
    while (bytes.hasRemaining()) {
      connection().write(bytes);
    }
  }

  @Override
  public void close() throws IOException {
    listener.close();
    if (connection != null) {
      connection.close();
    }
  }

  private void awaitMessage(char type) throws IOException {
    while (heard.indexOf("\u000135=" + type + "\u0001") < 0) {
      read();
    }
  }

  private void read() throws IOException {
    byte[] bytes = new byte[4096];
    int count = connection().socket().getInputStream().read(bytes);
    if (count < 0) {
      throw new EOFException("the server closed its FIX connection");
    }
    heard.append(new String(bytes, 0, count, ISO_8859_1));
  }

  private SocketChannel connection() {
    return Objects.requireNonNull(connection, "no server has connected");
  }
}
