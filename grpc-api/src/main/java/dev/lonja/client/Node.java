package dev.lonja.client;

import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ChannelCredentials;
import io.grpc.ClientCall;
import io.grpc.ClientInterceptor;
import io.grpc.ClientInterceptors;
import io.grpc.Grpc;
import io.grpc.ManagedChannel;
import io.grpc.ManagedChannelBuilder;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.stub.MetadataUtils;
import java.time.Duration;
import java.util.concurrent.TimeUnit;

/** The channel to one server. */
final class Node {
  private static final int MAX_RESPONSE_BYTES = 64 << 20;

  /** For samples, which have no heartbeats to go by. */
  private static final int KEEPALIVE_SECONDS = 10;

  private final String address;
  private final ManagedChannel channel;

  Node(String address, ChannelCredentials credentials, String token) {
    if (!address.matches("([\\w.-]+|\\[[\\w:.%]+]):\\d{1,5}")) {
      throw new IllegalArgumentException(
          "'" + address + "' is not HOST:PORT, as in 127.0.0.1:7700");
    }
    ManagedChannelBuilder<?> builder =
        Grpc.newChannelBuilder(
                "dns:///" + address.replace("[", "%5B").replace("]", "%5D"), credentials)
            .directExecutor()
            .disableRetry()
            .keepAliveTime(KEEPALIVE_SECONDS, TimeUnit.SECONDS)
            .keepAliveTimeout(KEEPALIVE_SECONDS, TimeUnit.SECONDS)
            .disableServiceConfigLookUp()
            .maxInboundMessageSize(MAX_RESPONSE_BYTES);
    if (!token.isEmpty()) {
      Metadata headers = new Metadata();
      headers.put(
          Metadata.Key.of("authorization", Metadata.ASCII_STRING_MARSHALLER), "Bearer " + token);
      builder.intercept(MetadataUtils.newAttachHeadersInterceptor(headers));
    }
    this.address = address;
    this.channel = builder.build();
  }

  String address() {
    return address;
  }

  Channel channel() {
    return channel;
  }

  /** The channel, with a deadline for each call that has none of its own. */
  Channel channel(Duration timeout) {
    return ClientInterceptors.intercept(
        channel,
        new ClientInterceptor() {
          @Override
          public <Q, A> ClientCall<Q, A> interceptCall(
              MethodDescriptor<Q, A> method, CallOptions options, Channel next) {
            return next.newCall(
                method,
                options.getDeadline() == null
                    ? options.withDeadlineAfter(timeout.toNanos(), TimeUnit.NANOSECONDS)
                    : options);
          }
        });
  }

  /** Makes the next call connect afresh and at once: not on a frozen path, nor after a backoff. */
  void dropConnection() {
    channel.enterIdle();
  }

  boolean isClosed() {
    return channel.isShutdown();
  }

  void close() {
    channel.shutdownNow();
  }
}
