package dev.lonja.internal.ingest;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.ObjLongConsumer;

/**
 * Lets the links of one user open one after another, over all feeds. A connector sees only that its
 * link took longer to connect, so a rerun of a journal needs to know nothing of this.
 */
final class Turns {
  /** After this long a link opens out of turn, so that one stuck feed cannot hold up another. */
  private static final long LONGEST_WAIT_MS = 1000;

  private static final class Turn {
    final String user;
    final Object link;
    final Runnable open;
    boolean opened;

    Turn(String user, Object link, Runnable open) {
      this.user = user;
      this.link = link;
      this.open = open;
    }
  }

  /** Runs an action after so many nanoseconds. */
  private final ObjLongConsumer<Runnable> timer;

  /** Oldest first. It has no more entries than the feeds have links. */
  private final List<Turn> turns = new ArrayList<>();

  Turns(ObjLongConsumer<Runnable> timer) {
    this.timer = timer;
  }

  /** Opens a link now, or when the user's earlier links have left. */
  void take(String user, Object link, Runnable open) {
    Turn turn = new Turn(user, link, open);
    turns.add(turn);
    openFirst(user);
    if (!turn.opened) {
      timer.accept(() -> open(turn), TimeUnit.MILLISECONDS.toNanos(LONGEST_WAIT_MS));
    }
  }

  /** A link has ended, whether or not it had a turn. */
  void leave(Object link) {
    Optional<Turn> ended = turns.stream().filter(turn -> turn.link.equals(link)).findFirst();
    if (ended.isPresent()) {
      turns.remove(ended.get());
      openFirst(ended.get().user);
    }
  }

  private void openFirst(String user) {
    turns.stream().filter(turn -> turn.user.equals(user)).findFirst().ifPresent(this::open);
  }

  private void open(Turn turn) {
    if (!turn.opened && turns.contains(turn)) {
      turn.opened = true;
      turn.open.run();
    }
  }
}
