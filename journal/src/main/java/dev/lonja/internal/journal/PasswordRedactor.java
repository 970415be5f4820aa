package dev.lonja.internal.journal;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.lonja.internal.feed.FeedInput;
import dev.lonja.internal.settings.Secret;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** Takes the feeds' passwords out of their inputs. One thread owns it. */
final class PasswordRedactor {
  /** Nothing tells of a link that a feed closes itself, so the least used are forgotten. */
  static final int MAX_LINKS = 1024;

  private static final byte[] FIX = "8=FIX".getBytes(US_ASCII);

  /** Gives the bytes to record for those of one link, which it leaves unchanged. */
  interface LinkBlanker {
    byte[] sent(byte[] message);

    byte[] received(byte[] read);
  }

  private record Link(String feed, int number) {}

  private record FixLink(FixRedactor out, FixRedactor in) implements LinkBlanker {
    @Override
    public byte[] sent(byte[] message) {
      return out.blank(message);
    }

    @Override
    public byte[] received(byte[] read) {
      return in.blank(read);
    }
  }

  private final Function<String, List<Secret>> secretsOfFeed;
  private final Map<Link, LinkBlanker> links = new LinkedHashMap<>(16, 0.75f, true);
  private final Set<String> fixFeeds = new HashSet<>();

  PasswordRedactor(Function<String, List<Secret>> secretsOfFeed) {
    this.secretsOfFeed = secretsOfFeed;
  }

  /**
   * Inputs were lost, so nothing is known of where in a message any link stands.
   *
   * @param lastSent what each link sent last, which may be a login that is still to be answered
   */
  void onLoss(List<Input.Sent> lastSent) {
    links.clear();
    lastSent.forEach(this::blank);
  }

  Input blank(Input input) {
    String feed = input.feed();
    if (input instanceof Input.Consumed consumed) {
      FeedInput blanked = blank(feed, consumed.input());
      return new Input.Consumed(feed, input.timeNs(), blanked);
    }
    if (input instanceof Input.Sent sent) {
      noteFix(feed, sent.bytes());
      byte[] bytes = blankerOf(new Link(feed, sent.link())).sent(sent.bytes());
      return new Input.Sent(feed, input.timeNs(), sent.link(), bytes);
    }
    if (input instanceof Input.Life) {
      links.keySet().removeIf(link -> link.feed.equals(feed));
      fixFeeds.remove(feed);
    }
    return input;
  }

  private FeedInput blank(String feed, FeedInput input) {
    if (input instanceof FeedInput.Received received) {
      Link link = new Link(feed, received.link());
      noteFix(feed, received.bytes());
      // A link that was sent nothing, as a multicast line is, has nothing to echo.
      LinkBlanker blanker = fixFeeds.contains(feed) ? blankerOf(link) : links.get(link);
      return blanker == null
          ? input
          : new FeedInput.Received(link.number, blanker.received(received.bytes()));
    }
    if (input instanceof FeedInput.Closed closed) {
      links.remove(new Link(feed, closed.link()));
      return new FeedInput.Closed(closed.link(), blank(feed, closed.cause()));
    }
    return input instanceof FeedInput.Warning warning
        ? new FeedInput.Warning(warning.topic(), blank(feed, warning.text()))
        : input;
  }

  private String blank(String feed, String text) {
    String blanked = text;
    for (Secret secret : secretsOfFeed.apply(feed)) {
      blanked = blanked.replace(secret.reveal(), "*".repeat(secret.reveal().length()));
    }
    return blanked;
  }

  private void noteFix(String feed, byte[] bytes) {
    if (bytes.length >= FIX.length && Arrays.equals(bytes, 0, FIX.length, FIX, 0, FIX.length)) {
      fixFeeds.add(feed);
    }
  }

  private LinkBlanker blankerOf(Link link) {
    LinkBlanker blanker = links.get(link);
    if (blanker == null) {
      Passwords passwords = new Passwords(secretsOfFeed.apply(link.feed));
      blanker =
          fixFeeds.contains(link.feed)
              ? new FixLink(new FixRedactor(passwords), new FixRedactor(passwords))
              : new BinaryRedactor(passwords);
      links.put(link, blanker);
      if (links.size() > MAX_LINKS) {
        links.remove(links.keySet().iterator().next());
      }
    }
    return blanker;
  }
}
