package dev.lonja.internal.cli;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;

/** For the commands that like their usual ports but can do with any. */
final class Ports {
  private Ports() {}

  static boolean isFree(int port) {
    try (ServerSocket probe = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
      return probe.isBound();
    } catch (IOException e) {
      return false;
    }
  }
}
