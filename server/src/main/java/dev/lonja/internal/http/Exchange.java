package dev.lonja.internal.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lonja.internal.access.Caller;
import dev.lonja.internal.fanout.Refusal;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpServerKeepAliveHandler;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.websocketx.WebSocketFrameAggregator;
import io.netty.handler.codec.http.websocketx.WebSocketHandshakeException;
import io.netty.handler.codec.http.websocketx.WebSocketServerHandshaker;
import io.netty.handler.codec.http.websocketx.WebSocketServerHandshaker13;
import io.netty.handler.codec.http.websocketx.WebSocketServerHandshakerFactory;
import io.netty.handler.ssl.SslHandler;
import org.jspecify.annotations.Nullable;

/** One request, and the ways to answer it. It is valid only while its route runs. */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write closes its connection.
public final class Exchange {
  private static final int MAX_MESSAGE_BYTES = 64 * 1024;

  /** Nothing from elsewhere, nothing inline, no frame around the page, and no text as markup. */
  private static final String POLICY =
      "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self';"
          + " base-uri 'none'; form-action 'none'; frame-ancestors 'none';"
          + " require-trusted-types-for 'script'; trusted-types 'none'";

  private final ChannelHandlerContext context;
  private final FullHttpRequest request;

  Exchange(ChannelHandlerContext context, FullHttpRequest request) {
    this.context = context;
    this.request = request;
  }

  /** As it was sent, without its query. */
  public String path() {
    return request.uri().split("\\?", 2)[0];
  }

  public @Nullable String header(String name) {
    return request.headers().get(name);
  }

  /** Who is at the other end of a connection, given its {@code authorization}. */
  public static Caller callerOf(Channel channel, @Nullable String authorization) {
    SslHandler tls = channel.pipeline().get(SslHandler.class);
    return Caller.of(
        authorization, tls == null ? null : tls.engine().getSession(), channel.remoteAddress());
  }

  public Caller caller() {
    return callerOf(context.channel(), header("authorization"));
  }

  public void reply(HttpResponseStatus status, String line) {
    reply(status, "text/plain; charset=utf-8", (line + "\n").getBytes(UTF_8));
  }

  public void reply(HttpResponseStatus status, String contentType, byte[] body) {
    FullHttpResponse response =
        new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, status, Unpooled.wrappedBuffer(body));
    HttpHeaders headers =
        response
            .headers()
            .set(HttpHeaderNames.CONTENT_TYPE, contentType)
            .setInt(HttpHeaderNames.CONTENT_LENGTH, body.length)
            .set(HttpHeaderNames.CACHE_CONTROL, "no-store")
            .set(HttpHeaderNames.CONTENT_SECURITY_POLICY, POLICY)
            .set("x-content-type-options", "nosniff")
            .set("cross-origin-resource-policy", "same-origin")
            .set("referrer-policy", "no-referrer");
    if (status.equals(HttpResponseStatus.UNAUTHORIZED)) {
      headers.set(HttpHeaderNames.WWW_AUTHENTICATE, "Bearer");
    } else if (status.equals(HttpResponseStatus.METHOD_NOT_ALLOWED)) {
      headers.set(HttpHeaderNames.ALLOW, "GET, HEAD");
    }
    context.writeAndFlush(response);
  }

  /** Makes the connection a WebSocket, whose whole messages go to the handler. */
  public void upgrade(ChannelHandler handler) {
    WebSocketServerHandshaker handshaker =
        new WebSocketServerHandshakerFactory(path(), null, false, MAX_MESSAGE_BYTES)
            .newHandshaker(request);
    try {
      if (!(handshaker instanceof WebSocketServerHandshaker13)) {
        throw new WebSocketHandshakeException("no version 13");
      }
      handshaker.handshake(context.channel(), request);
    } catch (WebSocketHandshakeException e) {
      throw new Refusal(Refusal.Kind.INVALID, "this route is a WebSocket, for the console alone");
    }
    context.pipeline().remove(HttpServerKeepAliveHandler.class);
    context.pipeline().addLast(new WebSocketFrameAggregator(MAX_MESSAGE_BYTES), handler);
    context.pipeline().remove(Requests.class);
  }
}
