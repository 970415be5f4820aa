package dev.lonja.internal.fix;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.model.Text;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Checks that a message comes from the configured venue, and is meant for us. */
final class Counterparty {
  static final Rule WRONG =
      new Rule(
          "wrong_counterparty",
          "A message named another sender or target than the configuration, so Lonja logged out.");

  private static final int MAX_QUOTED = 40;

  private final Id senderComp;
  private final Id targetComp;
  private final Id senderSub;
  private final Id targetSub;

  Counterparty(FixSettings settings) {
    senderComp = new Id(49, "SenderCompID", "target-comp-id", settings.target().compId());
    targetComp = new Id(56, "TargetCompID", "sender-comp-id", settings.sender().compId());
    senderSub = new Id(50, "SenderSubID", "target-sub-id", settings.target().subId());
    targetSub = new Id(57, "TargetSubID", "sender-sub-id", settings.sender().subId());
  }

  /** Names each id that is wrong, beside the right one; null if all are right. */
  @Nullable String faultIn(FixMessage message) {
    if (senderComp.isAt(message, message.senderCompAt)
        && targetComp.isAt(message, message.targetCompAt)
        && senderSub.isAt(message, message.senderSubAt)
        && targetSub.isAt(message, message.targetSubAt)) {
      return null;
    }
    StringBuilder faults = new StringBuilder();
    for (Id id : List.of(senderComp, targetComp, senderSub, targetSub)) {
      String fault = id.faultIn(message);
      if (fault != null) {
        faults.append(faults.isEmpty() ? "" : "; ").append(fault);
      }
    }
    message.rewind();
    return faults.isEmpty() ? null : faults.toString();
  }

  /** One id. A sub id is compared only if it is both configured and present. */
  private static final class Id {
    private final int tag;
    private final String name;
    private final String key;
    private final String value;
    private final boolean required;

    /** The value and its separator; then their first eight bytes as a word, with its mask. */
    private final byte[] field;

    private final long word;
    private final long mask;

    Id(int tag, String name, String key, String value) {
      this.tag = tag;
      this.name = name;
      this.key = key;
      this.value = value;
      required = tag == 49 || tag == 56;
      field = (value + '\u0001').getBytes(ISO_8859_1);
      int unusedBytes = Math.max(0, Long.BYTES - field.length);
      mask = value.isEmpty() ? 0 : -1L >>> (Byte.SIZE * unusedBytes);
      word = Words.at(Arrays.copyOf(field, Long.BYTES), 0) & mask;
    }

    boolean isAt(FixMessage message, int place) {
      if (place == FixMessage.ABSENT) {
        return !required;
      }
      byte[] bytes = message.bytes;
      int at = message.headerStart + place;
      int end = at + field.length;
      return (Words.at(bytes, at) & mask) == word
          && (field.length <= Long.BYTES
              || (end <= bytes.length && Arrays.equals(bytes, at, end, field, 0, field.length)));
    }

    @Nullable String faultIn(FixMessage message) {
      String found = message.find(tag) ? message.latin1() : null;
      if (value.isEmpty() || value.equals(found) || (found == null && !required)) {
        return null;
      }
      String shown =
          found == null
              ? "missing"
              : Text.printable(found.substring(0, Math.min(found.length(), MAX_QUOTED)));
      return "%s (%d) is %s, but %s is %s".formatted(name, tag, shown, key, value);
    }
  }
}
