package dev.lonja.internal.intra;

import static dev.lonja.internal.intra.Bytes.bids;
import static dev.lonja.internal.intra.Bytes.hex;
import static dev.lonja.internal.intra.Bytes.loginResponse;
import static dev.lonja.internal.intra.Bytes.packet;
import static dev.lonja.internal.intra.Bytes.replayResponse;
import static dev.lonja.internal.intra.Bytes.trade;
import static dev.lonja.internal.intra.Exchange.REPLAY;
import static dev.lonja.internal.intra.Exchange.REPLAY_AT;
import static dev.lonja.internal.intra.Exchange.SNAPSHOT;
import static dev.lonja.internal.intra.Exchange.SNAPSHOT_AT;
import static dev.lonja.internal.model.FeedStatus.State.LIVE;
import static dev.lonja.internal.model.FeedStatus.State.RECOVERING;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.testkit.FeedRig;
import java.nio.ByteBuffer;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ReplayTest {
  private Exchange exchange = Exchange.live(REPLAY + SNAPSHOT);

  @Test
  void aHeartbeatRevealsALostTailAndReplayHealsIt() {
    lose(1);
    FeedRig.Link link = exchange.rig.link(REPLAY_AT).accept();
    assertThat(link.takeSent()).containsExactly(hex("13 21 13 555345523120 73336372337450772020"));
    link.deliver(hex("0015 01 13 01 00000000 0000000000000000 0002 26 41"));
    assertThat(link.takeSent()).containsExactly(hex("09 23 13 00000003 0001"));
    link.deliver(hex("001c 01 13 01 00000000 0000000000000000 0009 2a 13 00000003 0001 41"));
    for (byte each : packet(19, 1, 3, trade(7, 1, 4, "101"))) {
      assertThat(exchange.state()).isEqualTo(RECOVERING);
      link.deliver(new byte[] {each});
    }
    assertThat(exchange.book()).isEqualTo("5@100 | 5@101");
    assertThat(exchange.seen.last(Trade.class).sessionVolume()).isEqualTo(4);
    assertThat(exchange.seen.all(Gap.class)).isEmpty();
    assertThat(link.isOpen()).isFalse();
  }

  @ParameterizedTest
  @ValueSource(strings = {"announces less", "closes afterwards", "closes early", "stalls"})
  void theRestOfAShortReplayIsAskedFor(String service) {
    exchange.send(trades(3, 10));
    exchange.next = 51;
    exchange.send(trades(51, 60));
    exchange.pass(5);
    assertThat(exchange.admit(REPLAY_AT)).isEqualTo(hex("09 23 13 0000000b 0028"));
    boolean honest = service.equals("announces less") || service.equals("closes afterwards");
    exchange.answer(REPLAY_AT, 0, replayResponse(11, honest ? 10 : 40, 'A'));
    exchange.answer(REPLAY_AT, 11, trades(11, 20));
    if (service.startsWith("closes")) {
      exchange.rig.link(REPLAY_AT).drop();
    }
    exchange.pass(service.equals("stalls") ? 2000 : 0);
    byte[] rest =
        service.equals("announces less")
            ? exchange.rig.link(REPLAY_AT).takeSent().get(0)
            : exchange.admit(REPLAY_AT);
    assertThat(rest).isEqualTo(hex("09 23 13 00000015 001e"));
    assertThat(exchange.state()).isEqualTo(RECOVERING);
    exchange.serveReplay(21, trades(21, 50));
    assertThat(exchange.state()).isEqualTo(LIVE);
    assertThat(exchange.tradeNumbers())
        .isEqualTo(IntStream.rangeClosed(3, 60).mapToObj(Integer::toString).toList());
  }

  @Test
  void aLossAbove32767TakesTwoRequests() {
    lose(49_999);
    assertThat(exchange.admit(REPLAY_AT)).isEqualTo(hex("09 23 13 00000003 7fff"));
    exchange.answer(REPLAY_AT, 0, replayResponse(3, 32_767, 'A'));
    for (int sequence = 3; sequence < 32_770; sequence++) {
      exchange.answer(REPLAY_AT, sequence, hex("5a"));
    }
    assertThat(exchange.rig.link(REPLAY_AT).takeSent())
        .containsExactly(hex("09 23 13 00008002 4350"));
  }

  @Test
  void aLossOf50000GoesStraightToTheSnapshot() {
    lose(50_000);
    assertThat(exchange.isOpen(SNAPSHOT_AT)).isTrue();
    assertThat(exchange.rig.counter("replay_requests")).isZero();
  }

  @Test
  void theTwentiethGapHealsAsQuicklyAsTheFirst() {
    for (int gap = 1; gap <= 20; gap++) {
      lose(1);
      exchange.admit(REPLAY_AT);
      exchange.serveReplay(exchange.next - 1, bids(7, gap + "@100"));
      assertThat(exchange.book()).isEqualTo(gap + "@100 | 5@101");
    }
    assertThat(exchange.rig.counter("snapshot_requests")).isZero();
  }

  @ParameterizedTest
  @CsvSource({
    "B, bad group",
    "D, service unavailable",
    "E, not logged in",
    "F, request limit exceeded",
    "G, out of range",
    "J, bad first sequence number",
    "K, bad quantity",
    "~, unlisted status"
  })
  void aRefusedReplayIsShownAndLeadsToTheSnapshot(char status, String meaning) {
    lose(1);
    for (int i = 0; i < Recovery.TRIES && exchange.isOpen(REPLAY_AT); i++) {
      exchange.admit(REPLAY_AT);
      exchange.answer(REPLAY_AT, 0, replayResponse(0, 0, status));
      exchange.pass(20);
    }
    assertThat(exchange.warnings()).contains("request refused: " + meaning);
    exchange.serveSnapshot(4, bids(7, "1@99"));
    assertThat(exchange.book()).isEqualTo("1@99 |");
    assertThat(exchange.seen.all(Gap.class)).extracting(Gap::missedEvents).containsExactly(1L);
  }

  @Test
  void aLoginThatFindsTheLastOneStillOpenIsTriedAgain() {
    lose(1);
    exchange.rig.link(REPLAY_AT).accept();
    exchange.answer(REPLAY_AT, 0, loginResponse('C'));
    assertThat(exchange.warnings()).contains("login refused: already logged in");
    exchange.pass(10);
    exchange.admit(REPLAY_AT);
    exchange.serveReplay(3, bids(7, "1@99"));
    assertThat(exchange.book()).isEqualTo("1@99 | 5@101");
    assertThat(exchange.warnings()).isEmpty();
  }

  @Test
  void aRequestWaitsItsTurnWhileAnotherGroupHasTheLogin() {
    lose(3);
    for (int ms = 0; ms < 1500; ms += 10) {
      if (exchange.isOpen(REPLAY_AT)) {
        exchange.rig.link(REPLAY_AT).accept();
        exchange.answer(REPLAY_AT, 0, loginResponse('C'));
      }
      exchange.pass(10);
    }
    exchange.pass(250);
    exchange.admit(REPLAY_AT);
    exchange.serveReplay(3, trades(1, 3));

    assertThat(exchange.tradeNumbers()).containsExactly("1", "2", "3");
    assertThat(exchange.seen.all(Gap.class)).isEmpty();
    assertThat(exchange.rig.counter("replay_requests")).isBetween(5L, 15L);
  }

  @Test
  void aServiceThatSaysItsLimitIsReachedIsLeftAloneForGrowingPauses() {
    exchange = Exchange.live(REPLAY);
    for (int gap = 0; gap < 200; gap++) {
      lose(1);
      if (exchange.isOpen(REPLAY_AT)) {
        exchange.admit(REPLAY_AT);
        exchange.answer(REPLAY_AT, 0, replayResponse(0, 0, 'F'));
      }
      exchange.pass(300);
    }

    assertThat(exchange.rig.counter("replay_requests")).isBetween(5L, 12L);
  }

  @Test
  void aServiceThatGrantsOneMessageAtATimeIsAskedWithinTheBudget() {
    lose(2000);
    exchange.admit(REPLAY_AT);
    int sequence = 3;
    do {
      exchange.serveReplay(sequence++, hex("5a"));
    } while (!exchange.rig.link(REPLAY_AT).takeSent().isEmpty());
    assertThat(exchange.rig.counter("replay_requests")).isEqualTo(500);

    exchange.pass(10);
    assertThat(exchange.rig.link(REPLAY_AT).takeSent()).hasSize(1);
  }

  @Test
  void aWrongPasswordIsNotTriedAtEveryGap() {
    exchange = Exchange.live(REPLAY);
    for (int gap = 0; gap < 200; gap++) {
      lose(1);
      for (int i = 0; i < 30; i++) {
        if (exchange.isOpen(REPLAY_AT)) {
          exchange.rig.link(REPLAY_AT).accept().drop();
        }
        exchange.pass(10);
      }
    }
    assertThat(exchange.rig.counter("replay_requests")).isBetween(4L, 10L);
    assertThat(exchange.warnings()).contains("check username and password");
    assertThat(exchange.seen.events.toString()).doesNotContain("s3cr3tPw");
  }

  @Test
  void anAnswerOfAnotherSessionOrRangeIsNotApplied() {
    for (byte[] wrong :
        List.of(packet(19, 2, 3, bids(7, "9@9")), packet(19, 1, 77, bids(7, "9@9")))) {
      exchange = Exchange.live(REPLAY + SNAPSHOT);
      lose(1);
      exchange.admit(REPLAY_AT);
      exchange.answer(REPLAY_AT, 0, replayResponse(3, 1, 'A'));
      exchange.rig.link(REPLAY_AT).deliver(wrong);
      exchange.admit(REPLAY_AT);
      exchange.answer(REPLAY_AT, 0, replayResponse(2, 1, 'A'));
      exchange.rig.link(REPLAY_AT).deliver(wrong);
      assertThat(exchange.seen.levels(Exchange.IPC)).isEqualTo("5@100 | 5@101");
      assertThat(exchange.isOpen(SNAPSHOT_AT)).isTrue();
    }
  }

  @Test
  void replayedPacketsMayBeCountedRatherThanNumbered() {
    exchange = Exchange.live(REPLAY + "replay-sequence = ignored");
    lose(1);
    exchange.admit(REPLAY_AT);
    exchange
        .rig
        .link(REPLAY_AT)
        .deliver(hex("001c 01 13 01 00000000 0000000000000000 0002 2a 13 00000003 0001 41"));
    exchange.answer(REPLAY_AT, 77, bids(7, "1@99"));
    assertThat(exchange.book()).isEqualTo("1@99 | 5@101");
  }

  @Test
  void aLateStartReplaysTheSessionAsHistory() {
    exchange = Exchange.started(REPLAY);
    exchange.next = 3;
    exchange.send(trade(7, 2, 1, "100"));
    exchange.pass(5);
    exchange.admit(REPLAY_AT);
    exchange.serveReplay(1, bids(7, "5@100"), trade(7, 1, 4, "100"));
    assertThat(exchange.book()).isEqualTo("5@100 |");
    assertThat(exchange.seen.all(Trade.class)).extracting(Trade::sessionVolume).containsExactly(5L);
    assertThat(exchange.seen.all(Gap.class)).hasSize(1);
  }

  @Test
  void aFullHoldBufferGivesTheGapUp() {
    lose(1);
    byte[][] hundred = Collections.nCopies(100, hex("5a")).toArray(byte[][]::new);
    for (int held = 0; held < Sequencer.MAX_HELD; held += 100) {
      assertThat(exchange.state()).isEqualTo(RECOVERING);
      exchange.send(hundred);
    }
    exchange.pass(0);
    assertThat(exchange.rig.counter("held_messages")).isZero();
    assertThat(exchange.seen.all(Gap.class)).hasSize(1);
    assertThat(exchange.book()).isEqualTo("not live");
  }

  @Test
  void whatWaitedForASilentReplayServiceIsReleasedInSlicesAndTheFeedIsLiveAfterTheLast() {
    exchange = Exchange.live(REPLAY);
    lose(1);
    for (int held = 0; held < 100_000; held += 100) {
      exchange.send(trades(held + 1, held + 100));
    }
    exchange.admit(REPLAY_AT);
    exchange.pass(2000);
    assertThat(exchange.seen.largestBatch).isLessThan(600);
    assertThat(exchange.tradeNumbers())
        .isEqualTo(IntStream.rangeClosed(1, 100_000).mapToObj(Integer::toString).toList());
    List<Event> raw = exchange.seen.raw;
    assertThat(raw.subList(raw.size() - 100_000, raw.size() - 1))
        .noneMatch(event -> event instanceof FeedStatus status && status.state() != RECOVERING);
    assertThat(exchange.state()).isEqualTo(FeedStatus.State.LIVE);
  }

  @Test
  void packetsThatComeBetweenTheSlicesKeepTheirTurn() {
    lose(1);
    for (int held = 0; held < 2000; held += 100) {
      exchange.send(trades(held + 1, held + 100));
    }
    exchange.on(Exchange.B, 3, bids(7, "1@99"));
    exchange.on(Exchange.A, exchange.next, trade(7, 2001, 1, "100"), bids(7, "2@99"));
    assertThat(exchange.state()).isEqualTo(RECOVERING);
    exchange.pass(0);
    assertThat(exchange.tradeNumbers())
        .isEqualTo(IntStream.rangeClosed(1, 2001).mapToObj(Integer::toString).toList());
    assertThat(exchange.book()).isEqualTo("2@99 | 5@101");
    assertThat(exchange.seen.all(Gap.class)).isEmpty();
  }

  @Test
  void eachEventHasTheSessionAndNumberOfItsOwnMessage() {
    exchange.list(Bytes.future(8, "DA", "MR27"));
    exchange.seen.positions.clear();
    exchange.send(bids(7, "1@99"), bids(8, "1@20"), Bytes.status(7, 'N'), Bytes.asks(8, "1@21"));
    assertThat(exchange.seen.positions).containsExactly("BOOK 1/3", "STATUS 1/5", "BOOK 1/6");
  }

  private void lose(int messages) {
    exchange.next += messages;
    exchange.send();
    exchange.pass(5);
  }

  private static byte[][] trades(int first, int last) {
    return IntStream.rangeClosed(first, last)
        .mapToObj(i -> trade(7, i, 1, "100"))
        .toArray(byte[][]::new);
  }

  @Test
  void aReplayedTradeOfAnEarlierDayIsNoPartOfTodaysVolume() {
    Exchange late = Exchange.started(Exchange.REPLAY);
    late.next = 2;
    late.send(trade(7, 2, 1, "100"));
    late.pass(5);
    byte[] old = trade(7, 1, 4, "100");
    ByteBuffer.wrap(old).putLong(5, Bytes.TIME_MS - 86_400_000);
    late.admit(Exchange.REPLAY_AT);
    late.serveReplay(1, old);
    assertThat(late.seen.last(Trade.class).sessionVolume()).isEqualTo(1);
  }
}
