package dev.lonja.internal.capture;

import static dev.lonja.internal.capture.Frames.RAW;
import static dev.lonja.internal.capture.Reading.bytes;
import static dev.lonja.internal.capture.Reading.datagram;
import static dev.lonja.internal.capture.Reading.fixt;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import java.io.UncheckedIOException;
import java.nio.ByteOrder;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.provider.MethodSource;

class CaptureFuzzTest {
  static Stream<byte[]> files() {
    byte[] packet = Frames.ipv4(17, 0, Frames.udp(datagram("payload")));
    return Stream.of(
        bytes(fixt("554=pw") + "\n" + fixt("58=x").replace('\1', '|')),
        bytes(datagram("one") + datagram("two")),
        Frames.pcap(RAW, packet, Frames.tcp(1, 0, false, fixt("58=x")), Frames.ipv6(44, packet)),
        Frames.pcap(1, Frames.join(Frames.hex("00".repeat(12) + "8100 0001 0800"), packet)),
        Frames.pcapng(ByteOrder.LITTLE_ENDIAN, 9, 1000, packet));
  }

  @MethodSource("files")
  @FuzzTest(maxDuration = "10m")
  void anyFileIsReadOrExplained(byte[] file) {
    try {
      Reading reading = new Reading(file == null ? new byte[0] : file);
      assertThat(reading.problems)
          .allMatch(text -> text.chars().noneMatch(Character::isISOControl));
    } catch (UncheckedIOException e) {
      assertThat(e.getCause().getMessage()).isNotBlank();
    }
  }

  @Test
  void goodFilesWithBytesChangedAtRandomAreReadOrExplained() {
    Random random = new Random(7);
    for (byte[] good : files().toList()) {
      for (int round = 0; round < 1000; round++) {
        byte[] file = good.clone();
        for (int change = 0; change <= round % 4; change++) {
          file[random.nextInt(file.length)] = (byte) random.nextInt(256);
        }
        anyFileIsReadOrExplained(file);
      }
    }
  }
}
