package dev.lonja.internal.journal;

import dev.lonja.internal.codec.ByteReader;
import dev.lonja.internal.codec.ByteWriter;
import dev.lonja.internal.codec.MalformedException;
import dev.lonja.internal.connector.EarlierRun;
import dev.lonja.internal.connector.FeedCommand;
import dev.lonja.internal.engine.EngineTap;
import dev.lonja.internal.feed.FeedInput;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Writes the inputs of a block, and reads those of one or more blocks. Both formats share the
 * kinds.
 */
final class InputCodec {
  private static final int RECEIVED = 0;
  private static final int BATCH = 1;
  private static final int SENT = 2;
  private static final int TIMER = 3;
  private static final int CALL = 4;
  private static final int CONNECTED = 5;
  private static final int CLOSED = 6;
  private static final int SAVED = 7;
  private static final int WARNING = 8;
  private static final int COMMAND = 9;
  private static final int START = 10;
  private static final int SHUTDOWN = 11;
  private static final int RECALL = 12;
  private static final int LIFE = 13;
  private static final int CRASH = 14;
  private static final int SETUP = 15;
  private static final int RELOAD = 16;
  private static final int RESCHEDULED = 17;
  private static final int RETIRE = 18;
  private static final int END_OF_BLOCK = 19;
  private static final int PUT_OFF = 20;

  /** A step of the clock is stored as a warning with this topic. */
  private static final String CLOCK_STEP_TOPIC = ".clock-step";

  private final ByteWriter out = new ByteWriter();
  private final List<String> feeds = new ArrayList<>();
  private long timeNs;

  int length() {
    return out.length();
  }

  /** The bytes of the block. The next block can be read without them, or straight after them. */
  ByteWriter finish() {
    if (out.length() > 0) {
      writeHead(feeds.get(0), timeNs);
      out.u8(END_OF_BLOCK);
    }
    return out;
  }

  void clear() {
    out.clear();
    feeds.clear();
    timeNs = 0;
  }

  void writeReceived(String feed, long atNs, int link, ByteWriter bytes) {
    writeHead(feed, atNs);
    begin(RECEIVED).unsigned(link);
    out.unsigned(bytes.length());
    out.raw(bytes.array(), 0, bytes.length());
  }

  void writeCall(String feed, long atNs, EngineTap.Call call) {
    writeHead(feed, atNs);
    if (call == EngineTap.Call.BATCH) {
      out.u8(BATCH);
    } else {
      begin(CALL).text(call.name());
    }
  }

  /** Writes any input but a read or a call. */
  void write(Input input) {
    writeHead(input.feed(), input.timeNs());
    if (input instanceof Input.Consumed consumed) {
      write(consumed.input());
    } else if (input instanceof Input.Sent sent) {
      begin(SENT).unsigned(sent.link());
      out.sized(sent.bytes());
    } else if (input instanceof Input.Life life) {
      begin(LIFE).map(life.stored());
    } else if (input instanceof Input.Crash crash) {
      begin(CRASH).text(crash.fault());
    } else if (input instanceof Input.Reload reload) {
      begin(RELOAD).map(reload.texts());
    } else if (input instanceof Input.Rescheduled) {
      out.u8(RESCHEDULED);
    } else {
      begin(SETUP).map(((Input.Setup) input).texts());
    }
  }

  static List<Input> read(ByteReader in) {
    List<Input> inputs = new ArrayList<>();
    List<String> feeds = new ArrayList<>();
    long timeNs = 0;
    while (in.hasMore()) {
      int feed = in.upTo(feeds.size());
      if (feed == feeds.size()) {
        feeds.add(in.text());
      }
      timeNs += in.signed();
      int kind = in.u8();
      try {
        if (kind == END_OF_BLOCK) {
          feeds.clear();
          timeNs = 0;
        } else {
          inputs.add(read(in, kind, feeds.get(feed), timeNs));
        }
      } catch (IllegalArgumentException e) {
        throw new MalformedException("an input makes no sense: " + e.getMessage());
      }
    }
    return inputs;
  }

  private void write(FeedInput input) {
    if (input instanceof FeedInput.Timer) {
      out.u8(TIMER);
    } else if (input instanceof FeedInput.Connected connected) {
      begin(CONNECTED).unsigned(connected.link());
    } else if (input instanceof FeedInput.Closed closed) {
      begin(CLOSED).unsigned(closed.link());
      out.text(closed.cause());
    } else if (input instanceof FeedInput.PutOff putOff) {
      begin(PUT_OFF).unsigned(putOff.link());
      out.signed(putOff.untilNs());
    } else if (input instanceof FeedInput.Saved) {
      out.u8(SAVED);
    } else if (input instanceof FeedInput.Warning warning) {
      begin(WARNING).text(warning.topic());
      out.text(warning.text());
    } else if (input instanceof FeedInput.ClockStep step) {
      begin(WARNING).text(CLOCK_STEP_TOPIC);
      out.text(Long.toString(step.byNs()));
    } else if (input instanceof FeedInput.Command command) {
      begin(COMMAND).text(command.command().action().name());
      out.signed(command.command().nextOutgoing());
      out.signed(command.command().nextIncoming());
    } else if (input instanceof FeedInput.Recall recall) {
      begin(RECALL).signed(recall.earlier().untilNs());
      out.signed(recall.earlier().sinceNs());
      out.unsigned(recall.earlier().facts().size());
      recall.earlier().facts().forEach(out::text);
    } else if (input instanceof FeedInput.Start) {
      out.u8(START);
    } else if (input instanceof FeedInput.Shutdown) {
      out.u8(SHUTDOWN);
    } else if (input instanceof FeedInput.Retire) {
      out.u8(RETIRE);
    } else {
      throw new IllegalArgumentException("the format has no place for " + input.getClass());
    }
  }

  private void writeHead(String name, long atNs) {
    int feed = feeds.indexOf(name);
    out.unsigned(feed < 0 ? feeds.size() : feed);
    if (feed < 0) {
      feeds.add(name);
      out.text(name);
    }
    out.signed(atNs - timeNs);
    timeNs = atNs;
  }

  private ByteWriter begin(int kind) {
    out.u8(kind);
    return out;
  }

  private static Input read(ByteReader in, int kind, String feed, long timeNs) {
    return switch (kind) {
      case BATCH -> new Input.Call(feed, timeNs, EngineTap.Call.BATCH);
      case CALL -> new Input.Call(feed, timeNs, EngineTap.Call.valueOf(in.text()));
      case SENT -> new Input.Sent(feed, timeNs, link(in), in.sized());
      case LIFE -> new Input.Life(feed, timeNs, in.map());
      case CRASH -> new Input.Crash(feed, timeNs, in.text());
      case SETUP -> new Input.Setup(feed, timeNs, in.map());
      case RELOAD -> new Input.Reload(feed, timeNs, in.map());
      case RESCHEDULED -> new Input.Rescheduled(feed, timeNs);
      default -> new Input.Consumed(feed, timeNs, consumed(in, kind));
    };
  }

  private static FeedInput warning(String topic, String text) {
    return topic.equals(CLOCK_STEP_TOPIC)
        ? new FeedInput.ClockStep(Long.parseLong(text))
        : new FeedInput.Warning(topic, text);
  }

  private static FeedInput consumed(ByteReader in, int kind) {
    return switch (kind) {
      case RECEIVED -> new FeedInput.Received(link(in), in.sized());
      case TIMER -> new FeedInput.Timer();
      case CONNECTED -> new FeedInput.Connected(link(in));
      case CLOSED -> new FeedInput.Closed(link(in), in.text());
      case PUT_OFF -> new FeedInput.PutOff(link(in), in.signed());
      case SAVED -> new FeedInput.Saved();
      case WARNING -> warning(in.text(), in.text());
      case COMMAND ->
          new FeedInput.Command(
              new FeedCommand(FeedCommand.Action.valueOf(in.text()), in.signed(), in.signed()));
      case RECALL -> new FeedInput.Recall(new EarlierRun(in.signed(), in.signed(), keys(in)));
      case START -> new FeedInput.Start();
      case SHUTDOWN -> new FeedInput.Shutdown();
      case RETIRE -> new FeedInput.Retire();
      default -> throw new MalformedException("an input is of no known kind");
    };
  }

  private static Set<String> keys(ByteReader in) {
    Set<String> keys = new HashSet<>();
    for (int left = in.count(); left > 0; left--) {
      keys.add(in.text());
    }
    return keys;
  }

  private static int link(ByteReader in) {
    return in.upTo(Integer.MAX_VALUE);
  }
}
