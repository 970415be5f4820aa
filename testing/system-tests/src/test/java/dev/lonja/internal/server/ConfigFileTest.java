package dev.lonja.internal.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lonja.internal.settings.Settings;
import dev.lonja.internal.settings.SettingsException;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ConfigFileTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "UTF-8, false",
    "UTF-8, true",
    "UTF-16LE, true",
    "UTF-16BE, true",
    "UTF-16LE, false",
    "UTF-16BE, false",
    "ISO-8859-1, false"
  })
  void readsAFileHoweverItWasSavedAndNamed(String charset, boolean mark) throws IOException {
    Path file = folder.resolve("lonja.properties");
    String text = (mark ? "\ufeff" : "") + "a {\r\n  name = \"Señal\"\r  port = x\r\n}\r\n";
    Files.write(file, text.getBytes(Charset.forName(charset)));
    Settings block = ConfigFile.load(file).block("a");
    assertThat(block.required("name", "").text()).isEqualTo("Señal");
    assertThatThrownBy(() -> block.required("port", "").integer(0, 1))
        .hasMessageStartingWith(file + ":3: a.port:");
  }

  @Test
  void includesStartAtTheIncludingFileAndNameTheirOwnLines() throws IOException {
    Files.createDirectory(folder.resolve("more"));
    write("more/feeds.conf", "include \"deeper\"\nb = ${a}");
    Path deeper = write("more/deeper.conf", "\ufeff\n\nc = x");
    Settings root =
        ConfigFile.load(write("a", "a = data\ninclude \"more/feeds.conf\"\ninclude \"absent\""));
    assertThat(root.required("b", "").path()).isEqualTo(folder.resolve("data"));
    assertThatThrownBy(() -> root.required("c", "").flag()).hasMessageStartingWith(deeper + ":3:");
  }

  @Test
  void aValueFromTheEnvironmentNamesTheLineThatAsksForIt() throws IOException {
    Path file = write("a", "a {\n  b = ${PATH}\n  c = ${?LONJA_NOT_SET}\n}");
    Settings block = ConfigFile.load(file).block("a");
    assertThat(block.required("b", "").text()).isEqualTo(System.getenv("PATH"));
    assertThat(block.optional("c")).isEmpty();
    assertThatThrownBy(() -> block.required("b", "").flag()).hasMessageStartingWith(file + ":2:");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "password = hunter2$x",
        "password = hunter2!",
        "password = hunter2:x",
        "password = \"hunter2",
        "password = \"hunter2\\q\"",
        "password hunter2 }",
        "password = a${hunter2}",
        "password = hunter2 [x]",
        "password = [hunter2 }"
      })
  void aSyntaxErrorNamesItsLineAndNeverThePassword(String line) throws IOException {
    Path file = write("a.conf", "a {\n" + line + "\n}\n");
    assertThatThrownBy(() -> ConfigFile.load(file))
        .isInstanceOf(SettingsException.class)
        .hasMessageStartingWith(file + ":2: ")
        .hasMessageNotContaining("hunter2")
        .hasNoCause();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          a = ${LONJA_NOT_SET}           | ${LONJA_NOT_SET} has no value
          a = 127.0.0.1:9801             | holds a colon in double quotes
          a { b = 1                      | look for a missing }
          a = 1 }                        | a } too many
          include "a.conf"               | go round in a circle
          include required("absent")     | there is no such file
          include url("file:///a.conf")  | only files can be included
          """)
  void eachFaultSaysWhatToDo(String text, String advice) throws IOException {
    Path file = write("a.conf", text);
    assertThatThrownBy(() -> ConfigFile.load(file))
        .isInstanceOf(SettingsException.class)
        .hasMessageContaining(advice);
  }

  @Test
  void whatIsNoConfigurationIsRefusedByName() throws IOException {
    assertThatThrownBy(() -> ConfigFile.load(folder)).hasMessageContaining("a folder, not a file");
    Path huge = write("huge", " ".repeat(5 << 20));
    assertThatThrownBy(() -> ConfigFile.load(huge)).hasMessageContaining("at most 4 MiB");
    Path deep = write("deep", "a {".repeat(100_000));
    assertThatThrownBy(() -> ConfigFile.load(deep)).hasMessageContaining("nested too deeply");
  }

  private Path write(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text);
  }
}
