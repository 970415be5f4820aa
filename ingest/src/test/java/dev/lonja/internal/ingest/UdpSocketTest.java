package dev.lonja.internal.ingest;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.connector.UdpLine;
import dev.lonja.internal.settings.Endpoint;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.Test;

class UdpSocketTest implements Link.Listener {
  private final InetAddress loopback = InetAddress.getLoopbackAddress();
  private final CompletableFuture<Boolean> listening = new CompletableFuture<>();
  private final BlockingQueue<byte[]> received = new LinkedBlockingQueue<>();

  @Test
  void datagramsThatAreReadInOneTurnKeepTheirOwnBytes() throws Exception {
    int port;
    try (DatagramSocket free = new DatagramSocket(0, loopback)) {
      port = free.getLocalPort();
    }
    try (Loop loop = new Loop();
        DatagramSocket sender = new DatagramSocket(0, loopback)) {
      UdpLine line = new UdpLine(new Endpoint("127.0.0.1", port), null, 1 << 20);
      loop.thread().execute(() -> loop.udp().socketFor(line, loopback).add(this));
      listening.join();
      Random random = new Random(1);
      for (int turn = 0; turn < 40; turn++) {
        List<byte[]> sent = new ArrayList<>();
        for (int size : new int[] {1, 9_000, 166, 1_472, 17}) {
          sent.add(new byte[size]);
        }
        sent.forEach(random::nextBytes);
        // Sent from the loop, so that it cannot read any before all are there.
        loop.thread()
            .submit(
                () -> {
                  for (byte[] bytes : sent) {
                    sender.send(new DatagramPacket(bytes, bytes.length, loopback, port));
                  }
                  return true;
                })
            .sync();
        for (byte[] bytes : sent) {
          assertThat(received.take()).isEqualTo(bytes);
        }
      }
    }
  }

  @Test
  void twoLinesWithABacklogAreReadInTurn() throws Exception {
    int[] ports = new int[2];
    try (DatagramSocket a = new DatagramSocket(0, loopback);
        DatagramSocket b = new DatagramSocket(0, loopback)) {
      ports[0] = a.getLocalPort();
      ports[1] = b.getLocalPort();
    }
    try (Loop loop = new Loop();
        DatagramSocket sender = new DatagramSocket(0, loopback)) {
      loop.thread()
          .submit(
              () -> {
                for (int port : ports) {
                  UdpLine line = new UdpLine(new Endpoint("127.0.0.1", port), null, 1 << 20);
                  loop.udp().socketFor(line, loopback).add(this);
                  for (byte number = 0; number < 100; number++) {
                    sender.send(new DatagramPacket(new byte[] {number}, 1, loopback, port));
                  }
                }
                return true;
              })
          .sync();

      for (int i = 0; i < 200; i++) {
        assertThat(received.take()).containsExactly(i / 2);
      }
    }
  }

  @Override
  public void onConnected() {
    listening.complete(true);
  }

  @Override
  public void onReceived(byte[] bytes, int length) {
    received.add(Arrays.copyOf(bytes, length));
  }

  @Override
  public void onClosed(String cause) {
    listening.completeExceptionally(new AssertionError(cause));
  }

  @Override
  public void onWarning(String topic, String text) {}
}
