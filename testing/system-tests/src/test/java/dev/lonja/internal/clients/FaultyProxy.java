package dev.lonja.internal.clients;

import dev.lonja.internal.settings.Endpoint;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** A TCP proxy on loopback that fails each connection in the middle of what the server sends. */
final class FaultyProxy implements AutoCloseable {
  private static final int MOST_READS_BEFORE_A_CUT = 25;
  private static final int READS_BEFORE_FREEZING = 40;

  private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
  private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();
  private final Random random = new Random(1);
  private final int serverPort;
  private final boolean freezes;
  private volatile boolean healed;

  private FaultyProxy(Endpoint server, boolean freezes) throws IOException {
    this.serverPort = server.port();
    this.freezes = freezes;
    spawn(this::accept);
  }

  /** Closes or resets each connection at a random point, which may be in its handshake. */
  static FaultyProxy cutting(Endpoint server) throws IOException {
    return new FaultyProxy(server, false);
  }

  /** After a while, passes on nothing more, and leaves the connection open. */
  static FaultyProxy freezing(Endpoint server) throws IOException {
    return new FaultyProxy(server, true);
  }

  String address() {
    return "127.0.0.1:" + listener.getLocalPort();
  }

  void heal() {
    healed = true;
  }

  @Override
  public void close() throws IOException {
    listener.close();
    for (Socket socket : sockets) {
      socket.close();
    }
  }

  private void accept() throws IOException {
    while (true) {
      Socket client = listener.accept();
      Socket server = new Socket(InetAddress.getLoopbackAddress(), serverPort);
      for (Socket socket : Set.of(client, server)) {
        socket.setTcpNoDelay(true);
        sockets.add(socket);
      }
      int reads = freezes ? READS_BEFORE_FREEZING : random.nextInt(MOST_READS_BEFORE_A_CUT);
      spawn(
          () -> {
            try (client;
                server) {
              client.getInputStream().transferTo(server.getOutputStream());
            }
          });
      spawn(() -> passUntilTheFault(server, client, reads));
    }
  }

  private void passUntilTheFault(Socket server, Socket client, int reads) throws IOException {
    InputStream in = server.getInputStream();
    OutputStream out = client.getOutputStream();
    byte[] buffer = new byte[1 << 16];
    int length = in.read(buffer);
    for (int done = 0; length > 0 && (done < reads || healed); done++) {
      out.write(buffer, 0, length);
      length = in.read(buffer);
    }
    if (length > 0) {
      out.write(buffer, 0, random.nextInt(length));
    }
    if (!freezes) {
      client.setSoLinger(random.nextBoolean(), 0);
      client.close();
    }
  }

  private static void spawn(Work work) {
    Thread thread =
        new Thread(
            () -> {
              try {
                work.run();
              } catch (IOException ignored) {
                // A socket has been closed, which is how each of these threads ends.
              }
            },
            "faulty-proxy");
    thread.setDaemon(true);
    thread.start();
  }

  private interface Work {
    void run() throws IOException;
  }
}
