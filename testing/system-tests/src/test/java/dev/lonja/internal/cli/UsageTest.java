package dev.lonja.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class UsageTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          wacth                                     | did you mean watch?
          --verbose                                 | name a command
          watch --jsno                              | did you mean --json?
          watch --type boko                         | did you mean book?
          watch --depth -1                          | --depth must be from 0
          book X:A --depth many                     | 'many' is not an int
          book XEMD:IPC MR27                        | put an id that has spaces in quotes
          book                                      | Missing required parameter: 'ID'
          status --target nowhere                   | is not HOST:PORT
          status --token-file absent                | there is no readable file absent
          status --tls-cert pom.xml                 | give both --tls-cert and --tls-key
          instruments --kind bond                   | not one of other, future, option
          feed halt meff                            | not one of stop, start, reconnect
          feed set-sequence meff                    | needs --next-outgoing
          feed set-sequence meff --next-incoming 0  | must be from 1
          feed stop meff --next-incoming 5          | go with set-sequence only
          history --journal . --target 127.0.0.1:1  | leave out --target
          book X:A --journal . --target 127.0.0.1:1 | leave out --target
          export trades --json --format csv         | leave one of them out
          replay pom.xml --rerun                    | --rerun needs a journal's folder
          replay . --venue intra                    | are for a log or a capture
          demo --nodes 2                            | --nodes must be from 3
          serve                                     | --config
          check --config absent.conf                | absent.conf: there is no such file
          """)
  void aFaultInTheCommandIsExitCodeTwoAndSaysWhatToDo(String line, String advice) {
    Run run = Run.of(line.split(" "));
    assertThat(run.err()).contains(advice).doesNotContain("Exception");
    assertThat(run.out()).isEmpty();
    assertThat(run.exitCode()).isEqualTo(2);
  }

  @ParameterizedTest
  @ValueSource(strings = {"status", "instruments", "watch", "book X:A", "feed stop meff"})
  void noServerIsExitCodeOneAndNamesTheTarget(String line) throws IOException {
    String target;
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      target = "127.0.0.1:" + free.getLocalPort();
    }
    Run run = Run.of((line + " --target " + target).split(" "));
    assertThat(run.err()).startsWith("lonja: cannot reach a server at " + target).hasLineCount(1);
    assertThat(run.exitCode()).isEqualTo(1);
  }

  @Test
  void helpAndVersionAreData() {
    assertThat(Run.of("--help").out()).contains("serve", "watch", "Exit codes");
    assertThat(Run.of("book", "--help")).satisfies(run -> assertThat(run.exitCode()).isZero());
    assertThat(Run.of("book", "-h").out()).contains("lonja book", "--depth", "127.0.0.1:7700");
    assertThat(Run.of("--version").out()).startsWith("lonja ");
  }
}
