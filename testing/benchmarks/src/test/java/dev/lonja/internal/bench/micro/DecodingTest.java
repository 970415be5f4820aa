package dev.lonja.internal.bench.micro;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lonja.internal.bench.load.Protocol;
import java.io.IOException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class DecodingTest {
  @ParameterizedTest
  @EnumSource(Protocol.class)
  void theTapeGivesTheTrueBooksLapAfterLapAndTheCheckCanFail(Protocol protocol) throws IOException {
    Tape tape = new Tape(protocol);
    LiveFeed feed = new LiveFeed(protocol, tape);
    assertThat(feed.next().size()).isEqualTo(Tape.MESSAGES_PER_READ);
    feed.check();

    for (int i = 0; i < 20; i++) {
      tape.market.nextBook(protocol.wire(tape.market, 1));
    }
    assertThatThrownBy(feed::check).hasMessageContaining("a book is wrong");
  }
}
