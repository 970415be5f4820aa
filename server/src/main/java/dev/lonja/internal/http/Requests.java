package dev.lonja.internal.http;

import dev.lonja.internal.fanout.Refusal;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.util.List;
import java.util.function.Consumer;
import org.slf4j.LoggerFactory;

/** Hands each request to the routes, and turns what they throw into an answer. */
@SuppressWarnings("FutureReturnValueIgnored") // Nothing follows a close.
final class Requests extends SimpleChannelInboundHandler<FullHttpRequest> {
  private final Consumer<Exchange> routes;

  Requests(Consumer<Exchange> routes) {
    this.routes = routes;
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, FullHttpRequest request) {
    if (!context.channel().isWritable()) {
      // It asks again without having read the last answers.
      context.close();
      return;
    }
    Exchange exchange = new Exchange(context, request);
    try {
      if (request.decoderResult().isFailure()) {
        exchange.reply(HttpResponseStatus.BAD_REQUEST, "this is not HTTP, or it is too long");
        context.close();
      } else if (!List.of(HttpMethod.GET, HttpMethod.HEAD).contains(request.method())) {
        exchange.reply(HttpResponseStatus.METHOD_NOT_ALLOWED, "use GET");
      } else {
        routes.accept(exchange);
      }
    } catch (Refusal refusal) {
      exchange.reply(statusOf(refusal), String.valueOf(refusal.getMessage()));
    } catch (RuntimeException e) {
      LoggerFactory.getLogger("http").error("a request failed through a fault in Lonja", e);
      exchange.reply(
          HttpResponseStatus.INTERNAL_SERVER_ERROR,
          "a fault in Lonja: the server's log has the details");
    }
  }

  /** A caller who has gone, is silent or fails the TLS handshake. */
  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    context.close();
  }

  private static HttpResponseStatus statusOf(Refusal refusal) {
    return switch (refusal.kind()) {
      case UNAUTHENTICATED -> HttpResponseStatus.UNAUTHORIZED;
      case DENIED -> HttpResponseStatus.FORBIDDEN;
      case NOT_FOUND -> HttpResponseStatus.NOT_FOUND;
      case UNAVAILABLE, LIMIT -> HttpResponseStatus.SERVICE_UNAVAILABLE;
      default -> HttpResponseStatus.BAD_REQUEST;
    };
  }
}
