package dev.lonja.internal.intra;

import static dev.lonja.internal.intra.Bytes.bids;
import static dev.lonja.internal.intra.Bytes.future;
import static dev.lonja.internal.intra.Bytes.packet;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.typesafe.config.ConfigFactory;
import dev.lonja.internal.connector.FeedIdentity;
import dev.lonja.internal.connector.UdpLine;
import dev.lonja.internal.connector.Venue;
import dev.lonja.internal.settings.Endpoint;
import dev.lonja.internal.settings.Settings;
import dev.lonja.internal.settings.SettingsException;
import java.net.InetAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.nio.file.Path;
import java.time.ZoneOffset;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SettingsTest {
  private static final String MULTICAST = "lines = [\"239.255.0.19:12121\"]\n";

  @ParameterizedTest
  @ValueSource(strings = {"lo", "127.0.0.1"})
  void theInterfaceIsANameOrAnAddress(String value) throws SocketException {
    String loopback = NetworkInterface.getByInetAddress(InetAddress.getLoopbackAddress()).getName();
    String written = value.equals("lo") ? loopback : value;
    var root =
        ConfigFactory.parseString(
                MULTICAST + "group = 19, receive-buffer = 8MiB, interface = \"" + written + "\"")
            .root();
    IntraSettings settings =
        IntraSettings.read(
            new FeedIdentity("a", "XEMD", ZoneOffset.UTC), Settings.of(root, Path.of(".")));
    assertThat(settings.lines())
        .containsExactly(new UdpLine(new Endpoint("239.255.0.19", 12121), loopback, 8 << 20));
  }

  @Test
  void aWrongInterfaceNamesTheKeyAndThoseThatExist() {
    assertThatThrownBy(() -> new Exchange(MULTICAST + "interface = nosuch0"))
        .hasMessageContainingAll("interface: ", "nosuch0", "127.0.0.1");
    assertThatThrownBy(() -> new Exchange(MULTICAST))
        .hasMessageContaining("the key interface is missing");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "group = 40 | put its addresses in catalog-lines",
        "group = 18 | reads the derivatives groups 7, 8 and 19 (price levels), and 9, 10 and 20",
        "lines = [] | the list is empty",
        "lines = [\"127.0.0.1:1\", \"127.0.0.1:1\"] | each of them once",
        "snapshot-type = 4 | has no derivatives books",
        "replay = \"127.0.0.1:1\", username = TOOLONG1 | at most 6",
        "replay = \"127.0.0.1:1\", password = s3cr3tPw123 | at most 10",
        "replay = \"127.0.0.1:1\", password = null | the key password is missing",
        "instruments = nosuch.csv | there is no readable file",
        "line-wiat = 5ms | did you mean line-wait"
      })
  void aWrongValueSaysHowToPutItRight(String settings, String fix) {
    assertThatThrownBy(() -> new Exchange(settings))
        .isInstanceOf(SettingsException.class)
        .hasMessageContaining(fix)
        .hasMessageNotContaining("s3cr3tPw");
  }

  @Test
  void theCatalogMayShareAnAddressWithThePrices() {
    Exchange exchange = new Exchange("catalog-lines = [\"" + Exchange.A + "\"]");
    exchange.rig.start().link(Exchange.A).deliver(packet(40, 1, 1, future(7, "IPC", "MR27")));
    exchange.send(bids(7, "5@100"));
    assertThat(exchange.rig.links()).hasSize(2);
    assertThat(exchange.book()).isEqualTo("5@100 |");
  }

  @Test
  void theVenueIsInstalled() {
    assertThat(Venue.installed()).extracting(Venue::type).contains("intra");
  }
}
