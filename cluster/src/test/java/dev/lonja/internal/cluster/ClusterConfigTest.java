package dev.lonja.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.typesafe.config.ConfigFactory;
import dev.lonja.internal.settings.Settings;
import dev.lonja.internal.settings.SettingsException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ClusterConfigTest {
  private static final String THREE =
      "address = \"127.0.0.1:1\", nodes = [\"127.0.0.1:3\", \"127.0.0.1:2\", \"127.0.0.1:1\"]\n";

  @Test
  void twoKeysAreEnough() {
    ClusterConfig config = read("");
    assertThat(config.name()).isEqualTo("127.0.0.1:1");
    assertThat(config.votes()).isTrue();
    assertThat(config.majority()).isEqualTo(2);
    assertThat(read("address = \"127.0.0.1:4\"").votes()).isFalse();
  }

  @Test
  void hostNamesMatchInAnyLetterCase() {
    assertThat(
            read("address = \" LocalHost:1\", nodes = [\"localhost:1\", \"b:1\", \"c:1\"]").votes())
        .isTrue();
  }

  @Test
  void plaintextBeyondLoopbackMustBeAskedFor() {
    assertThatThrownBy(() -> read("bind = \"0.0.0.0:1\""))
        .hasMessageContaining("allow-plaintext = true");
    assertThat(read("bind = \"0.0.0.0:1\", allow-plaintext = true").tls()).isNull();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "nodes = [\"a:1\", \"b:1\"] | at least three",
        "nodes = [\"a:1\", \"b:1\", \"A:1\"] | listed twice",
        "address = \"0.0.0.0:1\" | by which other nodes reach",
        "address = \"my_host:1\" | without underscores",
        "address = \"a..b:1\" | by which other nodes reach",
        "address = 10.0.0.1 | is not HOST:PORT",
        "silence = 100ms | at least 400ms",
        "silence = 2s | twice the silence",
        "name = \"a b\" | name a node",
        "timeuot = 2s | did you mean timeout?",
        "tls {} | the key certificate is missing",
      })
  void aMistakeIsNamed(String keys, String message) {
    assertThatThrownBy(() -> read(keys))
        .isInstanceOf(SettingsException.class)
        .hasMessageContaining(message);
  }

  private static ClusterConfig read(String keys) {
    return ClusterConfig.read(
        Settings.of(ConfigFactory.parseString(THREE + keys).root(), Path.of("")), List.of());
  }
}
