package dev.lonja.internal.simulator;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.lonja.internal.simulator.wire.Channel;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.Socket;
import java.net.StandardProtocolFamily;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class SimulationTest {
  private static Socket connect(Simulation simulation, Service service) throws IOException {
    InetSocketAddress address = simulation.addresses().of(service);
    return new Socket(address.getAddress(), address.getPort());
  }

  private static void send(Socket socket, String type, int number, String fields)
      throws IOException {
    String header = "|49=MEMBER|56=XEMD|50=001|57=M1|34=" + number + "|52=20270112-15:30:00|";
    socket.getOutputStream().write(FixWire.frame("FIX.4.4", "35=" + type + header + fields));
  }

  @Test
  void aKilledVenueCutsItsClientsAndComesBackOnTheSamePort() throws IOException {
    try (Simulation simulation = Simulation.start(new SimulationOptions());
        Socket socket = connect(simulation, Service.MEXFIX)) {
      send(socket, "A", 1, FixWire.MEXFIX_LOGON);
      await().until(() -> simulation.query(venues -> venues.mexFix().clientsLoggedOn()) == 1);
      simulation.kill(Venue.MEXFIX);
      assertThat(new String(socket.getInputStream().readAllBytes(), ISO_8859_1)).contains("35=A");
      assertThatThrownBy(() -> connect(simulation, Service.MEXFIX))
          .isInstanceOf(ConnectException.class);

      simulation.restart(Venue.MEXFIX);
      try (Socket again = connect(simulation, Service.MEXFIX)) {
        send(again, "A", 2, "98=0|");
        assertThat(new String(again.getInputStream().readAllBytes(), ISO_8859_1))
            .contains("35=5", "34=2");
      }
    }
  }

  @Test
  void stepsWaitForAClientThatDoesNotRead() throws IOException {
    try (Simulation simulation = Simulation.start(new SimulationOptions().venues(Venue.MEXFIX));
        Socket socket = connect(simulation, Service.MEXFIX)) {
      send(socket, "A", 1, FixWire.MEXFIX_LOGON);
      send(socket, "V", 2, "262=P|263=1|264=0|265=0|267=2|269=0|269=1|146=1|55=[N/A]|");
      await().until(() -> simulation.query(v -> v.mexFix().messageTypesReceived()).contains("V"));
      CompletableFuture<Void> steps = CompletableFuture.runAsync(() -> simulation.step(50_000));
      long[] seen = {0};
      await()
          .atMost(Duration.ofMinutes(1))
          .pollInterval(Duration.ofMillis(300))
          .until(
              () -> {
                long before = seen[0];
                seen[0] = simulation.query(Venues::steps);
                return before > 0 && before == seen[0];
              });
      assertThat(seen[0]).isLessThan(50_000);

      while (!steps.isDone()) {
        socket.getInputStream().skipNBytes(socket.getInputStream().available());
      }
      assertThat(simulation.query(Venues::steps)).isEqualTo(50_000);
      assertThat(simulation.<Integer>query(venues -> venues.mexFix().clientsLoggedOn()))
          .isEqualTo(1);
    }
  }

  @Test
  void multicastsOnLoopbackAtTheRateGiven() throws IOException {
    try (Simulation simulation = Simulation.start(new SimulationOptions().rate(1_000));
        DatagramChannel channel = DatagramChannel.open(StandardProtocolFamily.INET)) {
      InetSocketAddress line = simulation.addresses().of(Channel.LINE_B);
      channel
          .bind(line)
          .join(
              line.getAddress(),
              NetworkInterface.getByInetAddress(InetAddress.getLoopbackAddress()));
      ByteBuffer packet = ByteBuffer.allocate(2_000);
      do {
        channel.receive(packet.clear());
      } while (packet.get(2) == 0);
      assertThat(packet.getShort(0)).isEqualTo((short) packet.position());
      assertThat(packet.get(3)).isEqualTo((byte) 19);
    }
  }

  @Test
  void theConfigurationNamesOnlyTheVenuesThatRun() throws IOException {
    try (Simulation simulation = Simulation.start(new SimulationOptions().venues(Venue.MEFFGATE))) {
      assertThat(simulation.configuration(2))
          .contains("type = meffgate", "username = \"A001002\"")
          .contains("127.0.0.1:" + simulation.addresses().of(Service.MEFFGATE_2).getPort())
          .doesNotContain("intra", "mexfix");
      assertThat(simulation.truth().instruments()).allMatch(id -> id.startsWith("XMRV:"));
    }
  }

  @Test
  void namesAPortThatIsTakenAndRefusesWorkOnceClosed() throws IOException {
    Simulation first = Simulation.start(new SimulationOptions());
    try (first) {
      int port = first.addresses().of(Service.FIX42).getPort();
      assertThatThrownBy(() -> Simulation.start(new SimulationOptions().port(Service.MEXFIX, port)))
          .hasMessageStartingWith("MEXFIX cannot listen on port " + port);
    }
    assertThatThrownBy(() -> first.step(1)).hasMessage("The simulation is closed");
  }
}
