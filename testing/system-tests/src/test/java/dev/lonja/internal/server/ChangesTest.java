package dev.lonja.internal.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.lonja.internal.access.Caller;
import dev.lonja.internal.access.Tokens;
import dev.lonja.internal.fanout.Refusal;
import dev.lonja.internal.journal.Journal;
import dev.lonja.internal.testkit.Certificates;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a reload takes, and what it withholds or refuses. */
class ChangesTest {
  private static final String BASE =
      """
      lonja { grpc.port = 0, http.port = 0, journal.enabled = false }
      lonja.feeds.a {
        type = intra, market = XEMD, group = 19, lines = ["127.0.0.1:1"], instruments = i.csv
        calendar { hours = "0:00-0:01", days = [sun] }
      }
      """;
  private static final String CLUSTER =
      "lonja.cluster { address = \"127.0.0.1:1\", nodes = [\"127.0.0.1:1\", \"b:1\", \"c:1\"] }\n";

  /** Judged by its spelling, this name for loopback counts as open to others. */
  private static final String REMOTE = "lonja.grpc.host = \"127.1\"\n";

  private static final String ANONYMOUS = "lonja.access.allow-anonymous = true\n";
  private static final String TOKEN =
      "lonja.access.tokens.desk.hash = \"" + Tokens.hash("t") + "\"\n";
  private static final Caller BEARER = new Caller(Tokens.hash("t"), null, "here", true);

  @TempDir Path folder;

  @BeforeEach
  void nameAnInstrument() throws IOException {
    Files.writeString(folder.resolve("i.csv"), "number,symbol\n1,IPC MR27\n");
  }

  @Test
  void anInstrumentsFileCountsByItsContentAndLayoutDoesNot() throws IOException {
    ServerConfig first = read("");
    assertThat(
            Changes.between(first, first, read("lonja.feeds.a.group = \"19\" # a note")).describe())
        .isEqualTo("nothing was changed");

    Files.writeString(folder.resolve("i.csv"), "number,symbol\n1,IPC JN27\n");

    assertThat(Changes.between(first, first, read("")).describe()).isEqualTo("restarted a");
  }

  @Test
  void aNodeOfAClusterTakesCalendarsAndTokensAndNamesTheRest() throws IOException {
    ServerConfig first = read(CLUSTER);
    ServerConfig next =
        read(CLUSTER + "lonja { access.tokens {}, feeds.a { group = 7, calendar.days = [sat] } }");

    Changes changes = Changes.between(first, first, next);

    assertThat(changes.describe()).isEqualTo("new calendar for a; new tokens or certificates");
    assertThat(changes.withheld()).containsExactly("feeds.a.group");
  }

  @Test
  void aNodeTakesTheCalendarOfAFeedThatComesBackIntoItsFile() throws IOException {
    String feed = "lonja.feeds.b = ${lonja.feeds.a} { market = XOFF }\n";
    ServerConfig first = read(CLUSTER + feed);
    ServerConfig back = read(CLUSTER + feed + "lonja.feeds.b.calendar = null");

    assertThat(Changes.between(first, read(CLUSTER), back).describe())
        .isEqualTo("new calendar for b");
  }

  @Test
  void aPortThatStaysOpenKeepsItsGuard() throws IOException {
    ServerConfig first = read(REMOTE + ANONYMOUS);
    try (Server server = Server.start(first)) {
      assertThatThrownBy(() -> server.reload(read("")))
          .hasMessageContaining("until a restart grpc");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"", REMOTE, ANONYMOUS, REMOTE + ANONYMOUS})
  void deletingTheLastTokenAdmitsNobodyAfterAReloadOrARestart(String rest) throws Exception {
    try (Server server = Server.start(read(rest + TOKEN))) {
      assertThat(server.gate().admit(BEARER).name()).isEqualTo("desk");
      server.reload(read(rest));
      assertAdmitsNobody(server);
    }
    try (Server server = Server.start(read(rest))) {
      assertAdmitsNobody(server);
    }
  }

  @Test
  void aServerThatHadTokensOpensOnlyByADeliberateAct() throws Exception {
    Path mark = folder.resolve("data/needs-token");
    try (Server server = Server.start(read(""))) {
      server.reload(read(TOKEN));
      server.reload(read(ANONYMOUS));
      assertThat(server.gate().needsToken()).isFalse();
      assertThat(mark).doesNotExist();

      server.reload(read(TOKEN));
      Files.delete(mark);
      server.reload(read(""));
      assertAdmitsNobody(server);
    }
    Files.delete(mark);
    try (Server server = Server.start(read(""))) {
      assertThat(server.gate().needsToken()).isFalse();
    }
  }

  @Test
  void aTokenThatAReloadAddsRestrictsTheJournal() throws Exception {
    String recorded = "lonja.journal.enabled = true\n";
    Journal journal = Journal.in(List.of(folder.resolve("data")));
    try (Server server = Server.start(read(recorded))) {
      await().until(() -> !journal.isEmpty());
      assertThat(journal.isRestricted()).isFalse();
      server.reload(read(recorded + TOKEN));
    }
    assertThat(journal.isRestricted()).isTrue();
  }

  @Test
  void aRenewedCertificateAndNewTokensHoldAtOnce() throws Exception {
    Certificates old =
        Certificates.create(Files.createDirectory(folder.resolve("old")), "localhost");
    Certificates renewed = Certificates.create(folder, "localhost");
    String tls =
        "lonja.access.tls { certificate = \"%s\", key = \"%s\" }\n"
            .formatted(old.certificate(), old.key());
    try (Server server = Server.start(read(tls))) {
      Files.write(old.certificate(), Files.readAllBytes(renewed.certificate()));
      assertThatThrownBy(() -> read(tls)).hasMessageContaining("not the key of the certificate");
      Files.write(old.key(), Files.readAllBytes(renewed.key()));

      assertThat(server.reload(read(tls)).access()).isTrue();

      int port = URI.create(server.web().url()).getPort();
      try (SSLSocket socket =
          (SSLSocket) renewed.context(renewed).getSocketFactory().createSocket("127.0.0.1", port)) {
        socket.startHandshake();
      }
      assertThat(server.reload(read("lonja.access.tokens {}")).withheld())
          .containsExactlyInAnyOrder("access.tls.certificate", "access.tls.key");
      assertThat(server.gate().needsToken()).isTrue();
    }
  }

  private static void assertAdmitsNobody(Server server) {
    for (Caller caller : List.of(BEARER, new Caller(null, null, "here", true))) {
      assertThatThrownBy(() -> server.gate().admit(caller)).isInstanceOf(Refusal.class);
    }
  }

  private ServerConfig read(String more) throws IOException {
    return ServerConfig.read(ConfigFile.load(Files.writeString(folder.resolve("c"), BASE + more)));
  }
}
