package dev.lonja.internal.journal;

import java.util.ArrayList;
import java.util.List;

/**
 * What each link sent last, for a {@link PasswordRedactor} that has missed inputs. One thread owns
 * it.
 */
final class LastSent {
  /** The latest last. */
  private final List<Input.Sent> all = new ArrayList<>();

  void add(Input.Sent sent) {
    all.removeIf(earlier -> earlier.link() == sent.link() && earlier.feed().equals(sent.feed()));
    all.add(sent);
    if (all.size() > PasswordRedactor.MAX_LINKS) {
      all.remove(0);
    }
  }

  void forget(String feed) {
    all.removeIf(sent -> sent.feed().equals(feed));
  }

  List<Input.Sent> copy() {
    return List.copyOf(all);
  }
}
