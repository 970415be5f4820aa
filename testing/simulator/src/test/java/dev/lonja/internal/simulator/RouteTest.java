package dev.lonja.internal.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.simulator.wire.Channel;
import dev.lonja.internal.simulator.wire.Datagrams;
import dev.lonja.internal.simulator.wire.Now;
import dev.lonja.internal.simulator.wire.Route;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RouteTest {
  private static final long SECOND_NS = 1_000_000_000;

  private final Now now = new Now(0);
  private final Route route = new Route(now);
  private final List<Integer> arrived = new ArrayList<>();
  private final Datagrams line = route.carry((channel, packet) -> arrived.add((int) packet[0]));
  private int sent;

  @Test
  void aSlowRouteFallsBehindAndThenCatchesUpWithNothingLost() {
    route.slow(0.25);
    sendOneEachSecond(20);
    assertThat(arrived).hasSize(5);
    assertThat(route.latenessNs()).isEqualTo(15 * SECOND_NS);

    route.slow(1);
    sendOneEachSecond(2);
    assertThat(arrived).hasSize(13);
    sendOneEachSecond(5);
    assertThat(arrived).isEqualTo(IntStream.range(0, 27).boxed().toList());
    assertThat(route.latenessNs()).isZero();
  }

  @Test
  void aLateRouteStaysAsLate() {
    route.delay(Duration.ofSeconds(3));
    sendOneEachSecond(20);
    assertThat(arrived).hasSize(17);
    assertThat(route.latenessNs()).isEqualTo(3 * SECOND_NS);
  }

  private void sendOneEachSecond(int seconds) {
    for (int i = 0; i < seconds; i++) {
      now.advanceTo(now.ns() + SECOND_NS);
      route.tick();
      line.send(Channel.LINE_A, new byte[] {(byte) sent++});
    }
  }
}
