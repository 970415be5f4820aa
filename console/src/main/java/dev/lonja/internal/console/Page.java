package dev.lonja.internal.console;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.lonja.internal.access.Caller;
import dev.lonja.internal.fanout.Refusal;
import dev.lonja.internal.fanout.Rights;
import dev.lonja.internal.http.Exchange;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.websocketx.PingWebSocketFrame;
import io.netty.handler.codec.http.websocketx.PongWebSocketFrame;
import io.netty.handler.codec.http.websocketx.TextWebSocketFrame;
import io.netty.handler.codec.http.websocketx.WebSocketFrame;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The WebSocket of one open page. The page sends JSON lists of strings, each a command and its
 * arguments; the first is {@code hello}, with the token, which so stays out of every URL.
 */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write closes its connection.
final class Page extends SimpleChannelInboundHandler<WebSocketFrame> {
  private static final JsonFactory JSON = new JsonFactory();

  /** Between two samples. A person who holds a key down makes about 10. */
  private static final int MAX_COMMANDS = 200;

  private final Console console;
  private @Nullable Viewer viewer;
  private int commands;

  Page(Console console) {
    this.console = console;
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    console.pages.remove(this);
    if (viewer != null) {
      viewer.stop();
    }
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    context.close();
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, WebSocketFrame frame) {
    Channel channel = context.channel();
    if (!channel.isActive() || frame instanceof PongWebSocketFrame) {
      return;
    }
    try {
      if (frame instanceof TextWebSocketFrame text) {
        if (!Wire.hasEnded(channel)) {
          obey(channel, wordsOf(text.text()));
        }
      } else if (frame instanceof PingWebSocketFrame && channel.isWritable()) {
        channel.writeAndFlush(new PongWebSocketFrame(frame.content().retain()));
      } else {
        channel.close();
      }
    } catch (RuntimeException e) {
      new Wire(channel).end(e);
    }
  }

  void onSample() {
    commands = 0;
    if (viewer != null) {
      viewer.refresh();
    }
  }

  void recheck() {
    if (viewer != null) {
      viewer.recheck();
    }
  }

  private void obey(Channel channel, List<String> words) {
    String command = words.get(0);
    List<String> arguments = words.subList(1, words.size());
    if (viewer == null) {
      if (!command.equals("hello")) {
        throw notUnderstood();
      }
      viewer = admit(channel, arguments.isEmpty() ? null : "Bearer " + arguments.get(0));
    } else if (command.equals("ack")) {
      viewer.onAcknowledged();
    } else if (++commands > MAX_COMMANDS) {
      throw new Refusal(Refusal.Kind.LIMIT, "the page asks too much at once");
    } else if (command.equals("rows")) {
      viewer.showRows(arguments);
    } else if (command.equals("open") && arguments.size() == 3) {
      viewer.open(arguments.get(0), arguments.get(1), arguments.get(2));
    } else if (command.equals("close")) {
      viewer.closeDetail();
    } else if (command.equals("pull") && arguments.size() == 2) {
      viewer.pull(arguments.get(0), arguments.get(1).equals("on"));
    } else {
      throw notUnderstood();
    }
  }

  private Viewer admit(Channel channel, @Nullable String authorization) {
    Caller caller = Exchange.callerOf(channel, authorization);
    Rights rights;
    try {
      rights = console.gate.admit(caller);
    } catch (Refusal refusal) {
      // A page tries without a token first, to learn whether it must ask for one.
      if (authorization != null) {
        console.log.refused(caller, refusal);
      }
      throw refusal;
    }
    console.join(this);
    console.log.note(caller, rights, "opened the console");
    return new Viewer(console, new Wire(channel), caller, rights);
  }

  private static List<String> wordsOf(String text) {
    List<String> words = new ArrayList<>();
    try (JsonParser json = JSON.createParser(text)) {
      if (json.nextToken() == JsonToken.START_ARRAY) {
        while (json.nextToken() == JsonToken.VALUE_STRING) {
          words.add(json.getText());
        }
      }
    } catch (IOException e) {
      // The parser's message would quote the text, which may hold a token.
      throw notUnderstood();
    }
    if (words.isEmpty()) {
      throw notUnderstood();
    }
    return words;
  }

  static Refusal notUnderstood() {
    return new Refusal(Refusal.Kind.INVALID, "the server does not understand this page: reload it");
  }
}
