package dev.lonja.internal.feed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.typesafe.config.ConfigFactory;
import dev.lonja.internal.settings.Secret;
import dev.lonja.internal.settings.Settings;
import dev.lonja.internal.settings.SettingsException;
import dev.lonja.internal.testkit.TextVenue;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FeedConfigTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          prority = 1                        | f.prority: unknown key: did you mean priority?
          priority = first                   | f.priority: 'first' is not a whole number from 0 to
          type = txt                         | f.type: 'txt' is not one of text; did you mean text?
          market = "X:Y"                     | f.market: 'X:Y' is not a market code
          endpoint = gateway                 | f.endpoint: 'gateway' is not HOST:PORT
          endpoint = "a:70000"               | f.endpoint: 'a:70000' is not HOST:PORT
          data-silence = 30                  | f.data-silence: '30' is not a length of time: give a unit
          data-silence = -3s                 | f.data-silence: '-3s' is not a length of time
          time-zone = Madrid                 | f.time-zone: 'Madrid' is not a time zone
          calendar = yes                     | f.calendar: expected a block
          calendar { hours = "20:00-08:00" } | f.calendar.hours: '20:00-08:00' is not a stretch of one day
          calendar { hour = "08:00-20:00" }  | f.calendar.hour: unknown key: did you mean hours?
          tls { trust = "none.pem" }         | f.tls.trust: there is no readable file
          tls { trust = "lonja.conf" }       | f.tls.trust: the file does not contain valid certificates
          password-file = "none"             | f.password-file: there is no readable file
          """)
  void aMistakeNamesTheFileLineKeyAndFix(String line, String message) {
    assertThatThrownBy(() -> read(line))
        .isInstanceOf(SettingsException.class)
        .hasMessageStartingWith(folder.resolve("lonja.conf") + ":3: " + message);
  }

  @Test
  void aMissingKeySaysWhatToAdd() {
    assertThatThrownBy(() -> read("endpoint = null"))
        .hasMessageContaining("f: the key endpoint is missing: add endpoint = ");
  }

  @Test
  void aPasswordComesFromAFileAsEditorsSaveIt() throws IOException {
    Files.writeString(folder.resolve("secret"), "\ufeffhunter2\r\n");
    FeedConfig config = read("password-file = secret");
    assertThat(config.secrets()).containsExactly(new Secret("hunter2"));
    assertThat(config.toString()).doesNotContain("hunter2");
  }

  private FeedConfig read(String line) throws IOException {
    Path file = folder.resolve("lonja.conf");
    Files.writeString(
        file, "f {\n type = text, market = XMRV, endpoint = \"a:1\"\n" + line + "\n}");
    Settings root = Settings.of(ConfigFactory.parseFile(file.toFile()).root(), folder);
    return FeedConfig.readAll(root, List.of(new TextVenue())).get(0);
  }
}
