package dev.lonja.internal.journal;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.lonja.internal.codec.ByteWriter;
import dev.lonja.internal.feed.FeedInput;
import dev.lonja.internal.settings.Secret;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.agrona.collections.Int2ObjectHashMap;

/** Takes the feeds' passwords out of their inputs. One thread owns it. */
final class PasswordRedactor {
  /** Nothing tells of a link that a feed closes itself, so a feed's oldest links are forgotten. */
  private static final int MAX_LINKS = 1024;

  private static final byte[] FIX = "8=FIX".getBytes(US_ASCII);

  /** Blanks the bytes of one link. */
  interface LinkRedactor {
    /** Gives the bytes to record, and leaves the message as it is. */
    byte[] sent(byte[] message);

    /** Changes a read in place into the bytes to record. */
    void received(ByteWriter read);
  }

  private record FixLink(FixRedactor out, FixRedactor in) implements LinkRedactor {
    @Override
    public byte[] sent(byte[] message) {
      ByteWriter copy = new ByteWriter();
      copy.raw(message, 0, message.length);
      out.blank(copy);
      return copy.toArray();
    }

    @Override
    public void received(ByteWriter read) {
      in.blank(read);
    }
  }

  private static final class Feed {
    final Int2ObjectHashMap<LinkRedactor> links = new Int2ObjectHashMap<>();
    boolean isFix;
  }

  private final Function<String, List<Secret>> secretsOfFeed;
  private final Map<String, Feed> feeds = new HashMap<>();

  PasswordRedactor(Function<String, List<Secret>> secretsOfFeed) {
    this.secretsOfFeed = secretsOfFeed;
  }

  /**
   * Reads were lost, so nothing is known of where in a message a FIX link stands. The caller then
   * gives {@link #blank} what was sent meanwhile, which may be a login that is still to be
   * answered.
   */
  void onLoss() {
    feeds.values().stream().filter(feed -> feed.isFix).forEach(feed -> feed.links.clear());
  }

  /** Changes a read in place into the bytes to record. */
  void blankReceived(String name, int link, ByteWriter read) {
    Feed feed = feedOf(name, read.array(), read.length());
    // A link that was sent nothing, as a multicast line is, has nothing to echo.
    LinkRedactor redactor = feed.isFix ? redactorOf(name, feed, link) : feed.links.get(link);
    if (redactor != null) {
      redactor.received(read);
    }
  }

  /** The form in which to record any input but a read. */
  Input blank(Input input) {
    String name = input.feed();
    FeedInput consumed = input instanceof Input.Consumed one ? one.input() : null;
    if (input instanceof Input.Sent sent) {
      LinkRedactor redactor =
          redactorOf(name, feedOf(name, sent.bytes(), sent.bytes().length), sent.link());
      return new Input.Sent(name, input.timeNs(), sent.link(), redactor.sent(sent.bytes()));
    } else if (input instanceof Input.Life) {
      feeds.remove(name);
    } else if (consumed instanceof FeedInput.Closed closed) {
      feedOf(name, FIX, 0).links.remove(closed.link());
      return new Input.Consumed(
          name, input.timeNs(), new FeedInput.Closed(closed.link(), blank(name, closed.cause())));
    } else if (consumed instanceof FeedInput.Warning warning) {
      return new Input.Consumed(
          name,
          input.timeNs(),
          new FeedInput.Warning(warning.topic(), blank(name, warning.text())));
    }
    return input;
  }

  private String blank(String feed, String text) {
    String blanked = text;
    for (Secret secret : secretsOfFeed.apply(feed)) {
      blanked = blanked.replace(secret.reveal(), "*".repeat(secret.reveal().length()));
    }
    return blanked;
  }

  /** A feed is a FIX feed once any of its bytes begin as FIX does. */
  private Feed feedOf(String name, byte[] bytes, int length) {
    Feed feed = feeds.computeIfAbsent(name, unused -> new Feed());
    feed.isFix =
        feed.isFix
            || (length >= FIX.length && Arrays.equals(bytes, 0, FIX.length, FIX, 0, FIX.length));
    return feed;
  }

  private LinkRedactor redactorOf(String name, Feed feed, int link) {
    LinkRedactor redactor = feed.links.get(link);
    if (redactor == null) {
      if (feed.links.size() == MAX_LINKS) {
        feed.links.remove(Collections.min(feed.links.keySet()));
      }
      Passwords passwords = new Passwords(secretsOfFeed.apply(name));
      redactor =
          feed.isFix
              ? new FixLink(new FixRedactor(passwords), new FixRedactor(passwords))
              : new BinaryRedactor(passwords);
      feed.links.put(link, redactor);
    }
    return redactor;
  }
}
