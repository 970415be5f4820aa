package dev.lonja.internal.cluster;

import com.google.protobuf.InvalidProtocolBufferException;
import dev.lonja.internal.cluster.wire.Wire;
import java.util.List;
import org.apache.pekko.serialization.JSerializer;
import org.jspecify.annotations.Nullable;

/** Turns node messages into protobuf and back. Pekko finds it by name. */
public final class MessageSerializer extends JSerializer {
  private static final int IDENTIFIER = 7710;

  @Override
  public int identifier() {
    return IDENTIFIER;
  }

  @Override
  public boolean includeManifest() {
    return false;
  }

  @Override
  public byte[] toBinary(Object object) {
    Message message = (Message) object;
    if (message.events().isEmpty()) {
      return message.envelope().toByteArray();
    }
    Wire.Envelope.Builder envelope = message.envelope().toBuilder();
    Wire.Frame.Builder frame = envelope.getFrameBuilder();
    message.events().forEach(event -> frame.addEvents(ToWire.event(event)));
    return envelope.build().toByteArray();
  }

  @Override
  public Object fromBinaryJava(byte[] bytes, @Nullable Class<?> manifest) {
    try {
      Wire.Envelope envelope = Wire.Envelope.parseFrom(bytes);
      return new Message(
          envelope,
          envelope.getOldestReader() > Message.VERSION
              ? List.of()
              : FromWire.events(envelope.getFrame().getEventsList()));
    } catch (InvalidProtocolBufferException e) {
      throw new IllegalArgumentException("a node sent what is not a node message", e);
    }
  }
}
