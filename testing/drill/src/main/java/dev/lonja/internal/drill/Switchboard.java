package dev.lonja.internal.drill;

import dev.lonja.internal.settings.Endpoint;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * TCP proxies between nodes that each have a loopback address of their own. A cut holds bytes back
 * and closes nothing, as a broken network does, so old messages arrive once it heals.
 */
final class Switchboard implements AutoCloseable {
  private final Set<Closeable> open = ConcurrentHashMap.newKeySet();
  private final Set<String> cutHosts = new HashSet<>();

  /** Opens a port, on the same address, that leads to the given one. */
  Endpoint proxy(Endpoint to) throws IOException {
    ServerSocket listener;
    try {
      listener = new ServerSocket(0, 50, InetAddress.getByName(to.host()));
    } catch (BindException e) {
      throw new IOException(
          "this needs the loopback address %1$s; on macOS: sudo ifconfig lo0 alias %1$s"
              .formatted(to.host()),
          e);
    }
    open.add(listener);
    background(listener, () -> accept(listener, to));
    return new Endpoint(to.host(), listener.getLocalPort());
  }

  synchronized void cut(String host, boolean cut) {
    if (cut) {
      cutHosts.add(host);
    } else {
      cutHosts.remove(host);
    }
    notifyAll();
  }

  @Override
  public synchronized void close() {
    open.forEach(this::close);
    cutHosts.clear();
    notifyAll();
  }

  private interface Work {
    void run() throws IOException, InterruptedException;
  }

  private void accept(ServerSocket listener, Endpoint to) throws IOException {
    while (!listener.isClosed()) {
      Socket caller = listener.accept();
      open.add(caller);
      background(caller, () -> connect(caller, to));
    }
  }

  private void connect(Socket caller, Endpoint to) throws IOException, InterruptedException {
    List<String> ends = List.of(caller.getInetAddress().getHostAddress(), to.host());
    awaitPath(ends);
    try (Socket callee = new Socket(to.host(), to.port())) {
      background(caller, () -> copy(callee, caller, ends));
      copy(caller, callee, ends);
    }
  }

  private void copy(Socket from, Socket to, List<String> ends)
      throws IOException, InterruptedException {
    to.setTcpNoDelay(true);
    byte[] buffer = new byte[1 << 16];
    for (int length = 0; length >= 0; awaitPath(ends)) {
      to.getOutputStream().write(buffer, 0, length);
      length = from.getInputStream().read(buffer);
    }
  }

  private synchronized void awaitPath(List<String> ends) throws InterruptedException {
    while (!Collections.disjoint(ends, cutHosts)) {
      wait();
    }
  }

  /** Runs the work on a thread of its own, and closes the socket however that ends. */
  private void background(Closeable socket, Work work) {
    Runnable body =
        () -> {
          try {
            work.run();
          } catch (IOException | InterruptedException ended) {
            // A node has gone, or the switchboard has been closed.
          } finally {
            close(socket);
          }
        };
    Thread thread = new Thread(body, "lonja-drill-proxy");
    thread.setDaemon(true);
    thread.start();
  }

  private void close(Closeable socket) {
    open.remove(socket);
    try {
      socket.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
