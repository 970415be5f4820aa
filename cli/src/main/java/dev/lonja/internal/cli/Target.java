package dev.lonja.internal.cli;

import dev.lonja.client.LonjaClient;
import dev.lonja.internal.settings.Endpoint;
import io.grpc.ChannelCredentials;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.TlsChannelCredentials;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of every command that asks a server. */
final class Target {
  private static final String USUAL = "127.0.0.1:7700";

  @Option(
      names = "--target",
      paramLabel = "HOST:PORT",
      split = ",",
      description = "The server, or several to try in turn (default: " + USUAL + ").")
  List<String> given = List.of();

  @Option(names = "--json", description = "Print one JSON object a line.")
  boolean json;

  @Option(
      names = "--token-file",
      paramLabel = "FILE",
      description = "A file that holds the access token (default: the variable LONJA_TOKEN).")
  @Nullable Path tokenFile;

  @Option(names = "--tls", description = "Use TLS, trusting the system's authorities.")
  boolean tls;

  @Option(
      names = "--tls-ca",
      paramLabel = "FILE",
      description = "Use TLS, trusting the certificates in this PEM file.")
  @Nullable Path authority;

  @Option(
      names = "--tls-cert",
      paramLabel = "FILE",
      description = "The client's certificate in PEM, for mutual TLS.")
  @Nullable Path certificate;

  @Option(names = "--tls-key", paramLabel = "FILE", description = "That certificate's key in PEM.")
  @Nullable Path key;

  List<String> servers() {
    return given.isEmpty() ? List.of(USUAL) : given;
  }

  /** Hands a client to the work, and turns the server's refusals into failures. */
  void use(Consumer<LonjaClient> work) throws IOException {
    use(connect(), work);
  }

  /** The same with a given client, which it closes. */
  void use(LonjaClient client, Consumer<LonjaClient> work) {
    try (client) {
      work.accept(client);
    } catch (StatusRuntimeException e) {
      throw failure(e.getStatus());
    }
  }

  /** A status with its first cause, as in "Connection refused". */
  static String describe(Status status) {
    Throwable cause = status.getCause();
    while (cause != null && cause.getCause() != null) {
      cause = cause.getCause();
    }
    return cause != null && cause.getMessage() != null
        ? cause.getMessage().lines().findFirst().orElse("")
        : Objects.requireNonNullElse(status.getDescription(), status.getCode().name());
  }

  private LonjaClient connect() throws IOException {
    try {
      LonjaClient.Builder builder =
          LonjaClient.builder(servers().stream().map(s -> Endpoint.parse(s).toString()).toList());
      builder.token(TokenFile.readOrVariable(tokenFile));
      if (tls || authority != null || certificate != null || key != null) {
        builder.tls(credentials());
      }
      return builder.build();
    } catch (IllegalArgumentException e) {
      throw Failure.usage(Failure.describe(e));
    }
  }

  private ChannelCredentials credentials() throws IOException {
    TlsChannelCredentials.Builder builder = TlsChannelCredentials.newBuilder();
    if (authority != null) {
      builder.trustManager(Arguments.readable(authority).toFile());
    }
    if (certificate != null && key != null) {
      builder.keyManager(
          Arguments.readable(certificate).toFile(), Arguments.readable(key).toFile());
    } else if (certificate != null || key != null) {
      throw Failure.usage("give both --tls-cert and --tls-key, or neither");
    }
    return builder.build();
  }

  private Failure failure(Status status) {
    String where = String.join(", ", servers());
    String why = describe(status);
    return switch (status.getCode()) {
      case INVALID_ARGUMENT -> Failure.usage(why);
      case UNAVAILABLE ->
          Failure.runtime(
              "cannot reach a server at %s (%s). Start one with 'lonja serve', or set --target."
                  .formatted(where, why));
      case DEADLINE_EXCEEDED -> Failure.runtime("the server at " + where + " does not answer");
      case UNAUTHENTICATED -> Failure.runtime(why + " (see --token-file and LONJA_TOKEN)");
      case UNIMPLEMENTED, INTERNAL, UNKNOWN ->
          Failure.runtime(where + " does not answer as Lonja would: " + why);
      default -> Failure.runtime(why);
    };
  }
}
