package dev.lonja.internal.simulator;

import dev.lonja.internal.simulator.wire.Conversation;
import dev.lonja.internal.simulator.wire.Endpoint;
import dev.lonja.internal.simulator.wire.Link;
import java.io.ByteArrayOutputStream;

/** A client's end of a connection in memory. */
class Wire implements Link {
  private final ByteArrayOutputStream received = new ByteArrayOutputStream();
  private final Conversation conversation;
  boolean closed;

  Wire(Endpoint endpoint) {
    conversation = endpoint.accept(this);
  }

  @Override
  public final void send(byte[] bytes) {
    received.writeBytes(bytes);
  }

  @Override
  public final void close() {
    closed = true;
  }

  @Override
  public final void abort() {
    closed = true;
  }

  /** Writes one byte at a time, so that every test also cuts messages everywhere. */
  final void write(byte[] bytes) {
    for (byte each : bytes) {
      conversation.received(new byte[] {each});
    }
  }

  final byte[] take() {
    byte[] bytes = received.toByteArray();
    received.reset();
    return bytes;
  }

  final void hangUp() {
    conversation.disconnected();
  }
}
