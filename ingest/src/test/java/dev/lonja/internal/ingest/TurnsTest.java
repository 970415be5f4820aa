package dev.lonja.internal.ingest;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.channel.embedded.EmbeddedChannel;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class TurnsTest {
  private final EmbeddedChannel clock = new EmbeddedChannel();

  @SuppressWarnings("FutureReturnValueIgnored") // Turns never cancels a task.
  private final Turns turns =
      new Turns((task, waitNs) -> clock.eventLoop().schedule(task, waitNs, TimeUnit.NANOSECONDS));

  private final List<String> opened = new ArrayList<>();

  @BeforeEach
  void stopTheClock() {
    clock.freezeTime();
  }

  @Test
  void oneUsersLinksOpenOneAfterAnotherAndOtherUsersDoNotWait() {
    take("USER01", "futures");
    take("USER01", "options");
    take("USER01", "catalog");
    take("USER02", "other");
    assertThat(opened).containsExactly("futures", "other");

    turns.leave("futures");
    assertThat(opened).containsExactly("futures", "other", "options");
  }

  @Test
  void aLinkThatIsStuckHoldsTheNextUpForASecondAndOneThatLeftNeverOpens() {
    take("USER01", "stuck");
    take("USER01", "closed");
    take("USER01", "next");
    turns.leave("closed");

    clock.advanceTimeBy(1, TimeUnit.SECONDS);
    clock.runScheduledPendingTasks();
    turns.leave("stuck");
    assertThat(opened).containsExactly("stuck", "next");
  }

  private void take(String user, String link) {
    turns.take(user, link, () -> opened.add(link));
  }
}
