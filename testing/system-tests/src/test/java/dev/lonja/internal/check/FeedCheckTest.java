package dev.lonja.internal.check;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.connector.Venue;
import dev.lonja.internal.feed.FeedConfig;
import dev.lonja.internal.ingest.NameLookup;
import dev.lonja.internal.server.ConfigFile;
import dev.lonja.internal.settings.Settings;
import dev.lonja.internal.testkit.Certificates;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.UnknownHostException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The steps before a logon, against a TLS server with a certificate for {@code localhost}. */
class FeedCheckTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "localhost, true, name TCP TLS, ''",
    "localhost, false, name TCP, tls.trust",
    "other, true, name TCP, tls.verify-host",
    "unknown, true, '', DNS"
  })
  void eachFaultHasItsOwnAdvice(String host, boolean trusted, String passed, String advice)
      throws Exception {
    Certificates own = Certificates.create(folder, "localhost");
    InetAddress loopback = InetAddress.getLoopbackAddress();
    NameLookup names =
        name -> {
          if (name.equals("unknown")) {
            throw new UnknownHostException(name);
          }
          return loopback;
        };
    List<Finding> found = new ArrayList<>();
    try (ServerSocket server =
            own.context(own).getServerSocketFactory().createServerSocket(0, 5, loopback);
        FeedCheck check = new FeedCheck(names, Duration.ofSeconds(1))) {
      new Thread(() -> shakeHands(server)).start();
      String text =
          """
          type = fix42, market = X, sender-comp-id = A, target-comp-id = B, symbols = [C]
          endpoints = "%s:%d", tls { trust = %s }
          """
              .formatted(
                  host, server.getLocalPort(), trusted ? "\"" + own.certificate() + "\"" : "null");
      Settings feed = ConfigFile.load(Files.writeString(folder.resolve("feed.conf"), text));
      check.withoutLogin(FeedConfig.read("f", feed, Venue.installed()), "as asked", found::add);
    }

    assertThat(
            found.stream()
                .filter(finding -> finding.verdict() == Finding.Verdict.OK)
                .map(Finding::step)
                .collect(Collectors.joining(" ")))
        .as("%s", found)
        .isEqualTo(passed);
    assertThat(found).as("%s", found).anyMatch(finding -> finding.advice().contains(advice));
  }

  private static void shakeHands(ServerSocket server) {
    while (!server.isClosed()) {
      try (Socket socket = server.accept()) {
        socket.getInputStream().read();
      } catch (IOException refusedOrClosed) {
        // The check closes as soon as it knows.
      }
    }
  }
}
