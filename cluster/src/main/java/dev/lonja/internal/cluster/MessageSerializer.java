package dev.lonja.internal.cluster;

import com.google.protobuf.InvalidProtocolBufferException;
import dev.lonja.internal.cluster.wire.Wire;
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
    return ((Message) object).envelope().toByteArray();
  }

  @Override
  public Object fromBinaryJava(byte[] bytes, @Nullable Class<?> manifest) {
    try {
      return new Message(Wire.Envelope.parseFrom(bytes));
    } catch (InvalidProtocolBufferException e) {
      throw new IllegalArgumentException("a node sent what is not a node message", e);
    }
  }
}
