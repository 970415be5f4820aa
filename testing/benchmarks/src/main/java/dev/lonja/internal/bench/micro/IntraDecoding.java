package dev.lonja.internal.bench.micro;

import dev.lonja.internal.bench.load.IntraWire;
import dev.lonja.internal.bench.load.Protocol;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;

/** INTRA's ten-level message, beside a loop that only reads its fields. */
public class IntraDecoding extends Decoding {
  private static final VarHandle SHORTS = view(short[].class);
  private static final VarHandle INTS = view(int[].class);
  private static final VarHandle LONGS = view(long[].class);

  @Override
  Protocol protocol() {
    return Protocol.INTRA;
  }

  /** Checks nothing, looks nothing up and keeps nothing. */
  @Benchmark
  @OperationsPerInvocation(RecordedReads.MESSAGES_PER_READ)
  public long fieldsOnly() {
    byte[] packet = tape.read();
    long sum = 0;
    for (int at = IntraWire.HEADER_BYTES; at < packet.length; ) {
      int end = at + 2 + (short) SHORTS.get(packet, at);
      sum += packet[at + 2] + (int) INTS.get(packet, at + 3) + packet[at + 7] + packet[at + 8];
      for (int level = at + 9; level < end; level += 14) {
        sum += (long) LONGS.get(packet, level);
        sum += (short) SHORTS.get(packet, level + 8);
        sum += (int) INTS.get(packet, level + 10);
      }
      at = end;
    }
    tape.advance();
    return sum;
  }

  private static VarHandle view(Class<?> arrayType) {
    return MethodHandles.byteArrayViewVarHandle(arrayType, ByteOrder.BIG_ENDIAN);
  }
}
