package dev.lonja.internal.intra;

import static dev.lonja.internal.intra.Bytes.asks;
import static dev.lonja.internal.intra.Bytes.bids;
import static dev.lonja.internal.intra.Bytes.cancel;
import static dev.lonja.internal.intra.Bytes.contract;
import static dev.lonja.internal.intra.Bytes.future;
import static dev.lonja.internal.intra.Bytes.hex;
import static dev.lonja.internal.intra.Bytes.loginResponse;
import static dev.lonja.internal.intra.Bytes.packet;
import static dev.lonja.internal.intra.Bytes.replayResponse;
import static dev.lonja.internal.intra.Bytes.snapshotComplete;
import static dev.lonja.internal.intra.Bytes.snapshotResponse;
import static dev.lonja.internal.intra.Bytes.status;
import static dev.lonja.internal.intra.Bytes.strategy;
import static dev.lonja.internal.intra.Bytes.systemEvent;
import static dev.lonja.internal.intra.Bytes.trade;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import dev.lonja.internal.connector.Decoder;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.testkit.FeedRig;
import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * No bytes may throw, or yield a book that cannot be. With {@code JAZZER_FUZZ=1} the inputs are
 * Jazzer's; otherwise they are seeded mutations of a sound conversation.
 */
class IntraFuzzTest {
  private static final List<String> LINKS =
      List.of(Exchange.A, Exchange.B, Exchange.CATALOG, Exchange.REPLAY_AT, Exchange.SNAPSHOT_AT);

  static Stream<byte[]> conversations() {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    step(
        out,
        2,
        packet(40, 1, 2, contract(8, "IP", "MR27", 'C', "5"), strategy(9, "IP", "S", 'R', 7, 8)));
    step(
        out,
        0,
        packet(19, 1, 3, bids(7, "1@2 3@1"), trade(7, 1, 1, "2"), cancel(7, 1), status(8, 'N')));
    step(
        out,
        1,
        packet(
            19,
            1,
            8,
            systemEvent('M', ' '),
            Arrays.copyOf(hex("52"), 45),
            hex("490000000700002710")));
    step(out, 250, packet(19, 1, 10, Arrays.copyOf(hex("4d"), 21), Arrays.copyOf(hex("4f"), 19)));
    step(out, 3, packet(19, 1, 0, loginResponse('A'), replayResponse(7, 1, 'A')));
    step(out, 3, packet(19, 1, 7, asks(7, "1@3")));
    step(
        out,
        4,
        packet(
            19,
            1,
            0,
            loginResponse('A'),
            snapshotResponse(2, 'A'),
            bids(7, "1@1"),
            snapshotComplete(11)));
    step(out, 2, packet(40, 1, 4, future(8, "IPC", "MR27")));
    step(out, 0, packet(19, 2, 1, trade(8, 1, 1, "2")));
    return Stream.of(out.toByteArray());
  }

  /** Each step is a byte that picks a link and a pause, a byte of length, and that many bytes. */
  @MethodSource("conversations")
  @FuzzTest(maxDuration = "10m")
  void trafficNeverThrows(byte[] steps) {
    Exchange exchange = Exchange.live(Exchange.REPLAY + Exchange.SNAPSHOT);
    Decoder decoder = new IntraVenue().decoder(new Decoder.Options(null, null), exchange.seen);
    Set<FeedRig.Link> accepted = new HashSet<>();
    for (int at = 0; at + 2 <= steps.length; at += 2 + (steps[at + 1] & 0xFF)) {
      int choice = steps[at] & 0xFF;
      byte[] bytes = Arrays.copyOfRange(steps, at + 2, at + 2 + (steps[at + 1] & 0xFF));
      String endpoint = LINKS.get(choice % LINKS.size());
      if (exchange.isOpen(endpoint)) {
        FeedRig.Link link = exchange.rig.link(endpoint);
        (link.tcp && accepted.add(link) ? link.accept() : link).deliver(bytes);
      }
      exchange.pass(choice == 255 ? 13_000 : choice);
      decoder.decode(bytes, Times.NONE);
    }
    for (Book book : exchange.seen.all(Book.class)) {
      for (Levels side : List.of(book.bids(), book.asks())) {
        assertThat(side.depth()).isLessThanOrEqualTo(Books.MAX_LEVELS);
        assertThat(IntStream.range(0, side.depth()))
            .allMatch(i -> side.size(i) > 0 && side.price(i) % 10 == 0);
      }
    }
  }

  @Test
  void seededMutationsNeverThrow() {
    Random random = new Random(1);
    byte[] sound = conversations().findFirst().orElseThrow();
    for (int round = 0; round < 500; round++) {
      byte[] mutant = sound.clone();
      for (int changes = 1 + random.nextInt(8); changes > 0; changes--) {
        mutant[random.nextInt(mutant.length)] =
            (byte) (random.nextBoolean() ? random.nextInt() : random.nextInt(10));
      }
      trafficNeverThrows(mutant);
    }
  }

  private static void step(ByteArrayOutputStream out, int choice, byte[] packet) {
    out.write(choice);
    out.write(packet.length);
    out.writeBytes(packet);
  }
}
