package dev.lonja.internal.journal;

import dev.lonja.internal.feed.FeedInput;
import dev.lonja.internal.settings.Secret;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** Takes the feeds' passwords out of their inputs. One thread owns it. */
final class Blanker {
  /** Nothing tells of a link that a feed closes itself, so the least used are forgotten. */
  private static final int MAX_LINKS = 1024;

  private record Link(String feed, int number) {}

  private record Directions(StreamBlanker sent, StreamBlanker received) {}

  private final Function<String, List<Secret>> secretsOfFeed;
  private final Map<Link, Directions> links = new LinkedHashMap<>(16, 0.75f, true);
  private boolean mayHaveMissedSends;

  Blanker(Function<String, List<Secret>> secretsOfFeed) {
    this.secretsOfFeed = secretsOfFeed;
  }

  /** Inputs were lost, so any link may have been sent a password. */
  void onLoss() {
    mayHaveMissedSends = true;
  }

  Input blank(Input input) {
    String feed = input.feed();
    if (input instanceof Input.Consumed consumed) {
      FeedInput blanked = blank(feed, consumed.input());
      return new Input.Consumed(feed, input.timeNs(), blanked);
    }
    if (input instanceof Input.Sent sent) {
      byte[] bytes = directions(new Link(feed, sent.link())).sent.blank(sent.bytes());
      return new Input.Sent(feed, input.timeNs(), sent.link(), bytes);
    }
    if (input instanceof Input.Life) {
      links.keySet().removeIf(link -> link.feed.equals(feed));
    }
    return input;
  }

  private FeedInput blank(String feed, FeedInput input) {
    if (input instanceof FeedInput.Received received) {
      Link link = new Link(feed, received.link());
      // A link that was sent nothing, as a multicast line is, has nothing to echo.
      Directions both = mayHaveMissedSends ? directions(link) : links.get(link);
      return both == null
          ? input
          : new FeedInput.Received(link.number, both.received.blank(received.bytes()));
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
    for (String password : passwords(feed)) {
      blanked = blanked.replace(password, "*".repeat(password.length()));
    }
    return blanked;
  }

  private Directions directions(Link link) {
    Directions both = links.get(link);
    if (both == null) {
      List<String> passwords = passwords(link.feed);
      both = new Directions(new StreamBlanker(passwords), new StreamBlanker(passwords));
      links.put(link, both);
      if (links.size() > MAX_LINKS) {
        links.remove(links.keySet().iterator().next());
        mayHaveMissedSends = true;
      }
    }
    return both;
  }

  private List<String> passwords(String feed) {
    return secretsOfFeed.apply(feed).stream().map(Secret::reveal).toList();
  }
}
