package dev.lonja.internal.simulator.intra;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.lonja.internal.simulator.wire.Connection;
import dev.lonja.internal.simulator.wire.Link;
import dev.lonja.internal.simulator.wire.Now;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.OptionalInt;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;

/** One client of a recovery service. Its messages start with a length byte that counts itself. */
@SuppressWarnings("ByteBufferBackingArray") // Every buffer here comes from allocate().
final class RecoveryConnection extends Connection {
  private static final int LOGIN_BYTES = 19;
  private static final long LOGIN_TIMEOUT_NS = TimeUnit.SECONDS.toNanos(30);
  private static final int OWN_SESSION = 99;
  private static final Pattern USER = Pattern.compile("USER0[1-9]");

  private final RecoveryService service;
  private final Now now;
  private final long openedNs;
  private final ByteBuffer pending = ByteBuffer.allocate(256);
  private String user = "";

  /** The group of its login; until then, that of the prices. */
  private Publisher publisher;

  RecoveryConnection(RecoveryService service, Link link, Publisher publisher, Now now) {
    super(service, link);
    this.service = service;
    this.publisher = publisher;
    this.now = now;
    this.openedNs = now.ns();
  }

  Publisher publisher() {
    return publisher;
  }

  /** Sends a response in a packet of its own, and notes it if its status refuses. */
  void respond(ByteBuffer response, char status) {
    if (status != RecoveryService.ACCEPTED) {
      service.refused("Status " + status + " in response " + (char) response.get(0));
    }
    write(packet(0, List.of(response.array())));
  }

  /** Ends an answer with messages, in packets numbered from {@code first}, or all numbered 0. */
  void send(OptionalInt first, List<byte[]> messages) {
    List<byte[]> sent = messages.subList(0, service.takeCut(messages.size()));
    for (int at = 0; at < sent.size(); ) {
      int end = at + Packets.fitting(sent, at, Packets.MAX_MESSAGES);
      write(packet(first.isEmpty() ? 0 : first.getAsInt() + at, sent.subList(at, end)));
      at = end;
    }
    if (sent.size() < messages.size()
        || service.readings.has(IntraReading.SERVICES_CLOSE_AFTER_ANSWER)) {
      close();
    }
  }

  @Override
  protected void read(byte[] bytes) {
    for (int i = 0; i < bytes.length && isOpen(); i++) {
      pending.put(bytes[i]);
      if (pending.position() >= Byte.toUnsignedInt(pending.get(0))) {
        handle(pending.flip());
        pending.clear();
      }
    }
  }

  @Override
  protected void tick() {
    if (user.isEmpty() && now.ns() - openedNs > LOGIN_TIMEOUT_NS) {
      close();
    }
  }

  @Override
  protected void ended() {
    service.logOut(user);
  }

  private void handle(ByteBuffer message) {
    int length = message.limit();
    if (length == LOGIN_BYTES && message.get(1) == '!' && user.isEmpty()) {
      logIn(message);
    } else if (length > 2 && service.isRequest(message.get(1), length)) {
      char admission = service.admit(!user.isEmpty(), message.get(2) == publisher.group());
      service.answer(message.position(3), admission, this);

    } else {
      service.refused("Not a request of this service");
      close();
    }
  }

  private void logIn(ByteBuffer login) {
    String name = new String(login.array(), 3, 6, ISO_8859_1);
    String password = new String(login.array(), 9, 10, ISO_8859_1);
    if (!USER.matcher(name).matches()
        || !password.replaceAll(" +$", "").equals(IntraVenue.PASSWORD)) {
      service.refused("Wrong user or password");
      close();
      return;
    }
    char status = service.logIn(name, login.get(2));
    respond(ByteBuffer.allocate(2).put((byte) '&').put((byte) status), status);
    if (status == RecoveryService.ACCEPTED) {
      user = name;
      publisher = service.publisherOf(login.get(2)).orElseThrow();
    } else {
      close();
    }
  }

  private byte[] packet(int sequence, List<byte[]> messages) {
    boolean own = service.readings.has(IntraReading.SERVICES_HAVE_OWN_SESSION);
    return Packets.of(
        publisher.group(),
        own ? OWN_SESSION : publisher.session(),
        sequence,
        now.shown(now.ns()),
        messages);
  }
}
