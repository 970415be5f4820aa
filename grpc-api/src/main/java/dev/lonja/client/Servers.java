package dev.lonja.client;

import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;

/** The servers of one client. Calls go first to the one that last answered. Thread-safe. */
final class Servers {
  final List<Node> nodes;
  final Duration timeout;
  final Duration silence;
  volatile int preferred;

  Servers(List<Node> nodes, Duration timeout, Duration silence) {
    this.nodes = nodes;
    this.timeout = timeout;
    this.silence = silence;
  }

  /** Gives the work to each server in turn, until one answers. */
  <T> T onAny(Function<Node, T> work) {
    int first = preferred;
    for (int tried = 1; ; tried++) {
      int index = (first + tried - 1) % nodes.size();
      Node node = nodes.get(index);
      try {
        T answer = work.apply(node);
        preferred = index;
        return answer;
      } catch (StatusRuntimeException e) {
        Status.Code code = e.getStatus().getCode();
        if (code != Status.Code.UNAVAILABLE && code != Status.Code.DEADLINE_EXCEEDED) {
          throw e;
        }
        node.dropConnection();
        if (tried == nodes.size()) {
          throw e;
        }
      }
    }
  }
}
