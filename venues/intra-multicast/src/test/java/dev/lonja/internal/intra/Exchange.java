package dev.lonja.internal.intra;

import static dev.lonja.internal.intra.Bytes.asks;
import static dev.lonja.internal.intra.Bytes.bids;
import static dev.lonja.internal.intra.Bytes.future;
import static dev.lonja.internal.intra.Bytes.loginResponse;
import static dev.lonja.internal.intra.Bytes.packet;
import static dev.lonja.internal.intra.Bytes.replayResponse;
import static dev.lonja.internal.intra.Bytes.snapshotComplete;
import static dev.lonja.internal.intra.Bytes.snapshotResponse;

import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.testkit.FeedRig;
import dev.lonja.internal.testkit.Recording;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;

/** The exchange's side of a feed on a virtual clock. Instrument 7 is {@link #IPC}. */
final class Exchange {
  static final String IPC = "XEMD:IPC MR27";
  static final String A = "127.0.0.1:12121";
  static final String B = "127.0.0.1:12122";
  static final String CATALOG = "127.0.0.1:12140";
  static final String REPLAY_AT = "127.0.0.1:9810";
  static final String SNAPSHOT_AT = "127.0.0.1:9811";

  static final String ONE_LINE = "lines = [\"" + A + "\"]\n";
  static final String REPLAY = "replay = \"" + REPLAY_AT + "\"\n";
  static final String SNAPSHOT = "snapshot = \"" + SNAPSHOT_AT + "\"\n";

  final FeedRig rig;
  final Recording seen;
  int session = 1;

  /** The number of the next message of {@link #send}. */
  long next = 1;

  /** How far the venue's clock is ahead of ours. */
  long aheadMs;

  /** The type that snapshots say they are of. */
  int snapshotType = 2;

  long nextInCatalog = 1;

  /** Two lines, a catalog and no recovery service, unless the settings say otherwise. */
  Exchange(String settings) {
    String usual =
        """
        market = XEMD, group = 19, lines = ["%s", "%s"], catalog-lines = ["%s"]
        username = USER1, password = s3cr3tPw
        """;
    rig = new FeedRig(new IntraVenue(), usual.formatted(A, B, CATALOG) + settings);
    seen = rig.seen;
  }

  /** A running feed that knows instrument 7. */
  static Exchange started(String settings) {
    Exchange exchange = new Exchange(settings);
    exchange.rig.start();
    exchange.list(future(7, "IPC", "MR27"));
    return exchange;
  }

  /** The same, live with {@code 5@100 | 5@101} after messages 1 and 2. */
  static Exchange live(String settings) {
    Exchange exchange = started(settings);
    exchange.send(bids(7, "5@100"), asks(7, "5@101"));
    return exchange;
  }

  void list(byte[]... entries) {
    rig.link(CATALOG).deliver(packet(40, 1, nextInCatalog, entries));
    nextInCatalog += entries.length;
  }

  /** Sends the next messages on every line; with none, a heartbeat. */
  void send(byte[]... messages) {
    for (String line : List.of(A, B)) {
      if (isOpen(line)) {
        on(line, next, messages);
      }
    }
    next += messages.length;
  }

  void on(String line, long sequence, byte[]... messages) {
    rig.link(line).deliver(stamped(packet(19, session, sequence, messages)));
  }

  /** The time on the venue's clock. */
  long nowMs() {
    return rig.nowNs() / 1_000_000 + aheadMs;
  }

  byte[] stamped(byte[] packet) {
    ByteBuffer.wrap(packet).putLong(9, nowMs());
    return packet;
  }

  void pass(long ms) {
    rig.advance(Duration.ofMillis(ms));
  }

  boolean isOpen(String endpoint) {
    return rig.links().stream().anyMatch(l -> l.isOpen() && l.endpoint.toString().equals(endpoint));
  }

  /** Accepts a service's new link and its login, and returns the request that follows. */
  byte[] admit(String service) {
    FeedRig.Link link = rig.link(service).accept();
    link.takeSent();
    answer(service, 0, loginResponse('A'));
    return link.takeSent().get(0);
  }

  void answer(String service, long sequence, byte[]... messages) {
    rig.link(service).deliver(stamped(packet(19, session, sequence, messages)));
  }

  void serveReplay(long first, byte[]... messages) {
    answer(REPLAY_AT, 0, replayResponse(first, messages.length, 'A'));
    answer(REPLAY_AT, first, messages);
  }

  void serveSnapshot(long asOf, byte[]... messages) {
    admit(SNAPSHOT_AT);
    answer(SNAPSHOT_AT, 0, snapshotResponse(messages.length + 1, 'A'));
    answer(SNAPSHOT_AT, 0, messages);
    answer(SNAPSHOT_AT, 0, snapshotComplete(asOf, snapshotType));
  }

  FeedStatus.State state() {
    return seen.status().state();
  }

  /** The book of instrument 7 if it is live, and otherwise {@code not live}. */
  String book() {
    return seen.isLive(IPC) ? seen.levels(IPC) : "not live";
  }

  List<String> tradeNumbers() {
    return seen.all(Trade.class).stream().map(Trade::venueId).toList();
  }

  String warnings() {
    return String.join("\n", seen.status().warnings());
  }
}
