package dev.lonja.internal.fix;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.lonja.internal.fix.testkit.Fix;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Times;
import java.math.BigDecimal;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.LongRange;
import quickfix.ConfigError;
import quickfix.DataDictionary;
import quickfix.Group;
import quickfix.InvalidMessage;
import quickfix.Message;
import quickfix.UtcTimestampPrecision;

/** Our reader against QuickFIX/J, on messages that QuickFIX/J writes. */
class AgreementTest {
  private static final DataDictionary FIX44 = dictionary();

  @Property(seed = "20270112", tries = 300)
  void bothReadTheSameValues(
      @ForAll("entries") List<Group> entries,
      @ForAll @IntRange(min = 1) int sequence,
      @ForAll @LongRange(min = 1, max = 4_000_000_000_000_000_000L) long timeNs)
      throws Exception {
    String text = snapshot(entries, sequence, timeNs);
    Message theirs = new Message(text, FIX44, true);
    FixMessage ours = new FixMessage().wrap(text.getBytes(ISO_8859_1));

    assertThat(ours.type()).isEqualTo(theirs.getHeader().getString(35));
    assertThat(ours.sequence()).isEqualTo(theirs.getHeader().getInt(34));
    assertThat(ours.sendingTimeNs())
        .isEqualTo(Times.of(theirs.getHeader().getUtcTimeStamp(52).toInstant(ZoneOffset.UTC)));
    assertThat(ours.require(268).number()).isEqualTo(theirs.getGroupCount(268));
    for (Group entry : theirs.getGroups(268)) {
      assertThat(next(ours, 269).code()).isEqualTo(entry.getChar(269));
      assertThat(BigDecimal.valueOf(next(ours, 270).price(), Prices.SCALE))
          .isEqualByComparingTo(entry.getDecimal(270));
      assertThat(next(ours, 271).number()).isEqualTo(entry.getDecimal(271).longValueExact());
      assertThat(next(ours, 354).number()).isEqualTo(entry.getInt(354));
      assertThat(next(ours, 355).latin1()).isEqualTo(entry.getString(355));
    }
    assertThat(ours.next()).isFalse();
  }

  @Property(seed = "20270113", tries = 200)
  void bothRefuseAMessageWithOneByteChanged(
      @ForAll("entries") List<Group> entries, @ForAll @IntRange(min = 0) int place) {
    byte[] bytes = snapshot(entries, 1, 1).getBytes(ISO_8859_1);
    int body = Fix.text(bytes).indexOf("|55=");
    bytes[body + place % (bytes.length - Frames.TRAILER_LENGTH - body)] ^= 0x40;

    assertThat(catchThrowable(() -> new Message(new String(bytes, ISO_8859_1), FIX44, true)))
        .matches(e -> e instanceof InvalidMessage || hasFault(bytes));
    assertThat(catchThrowable(() -> new FixMessage().wrap(bytes))).isInstanceOf(BadMessage.class);
  }

  @Provide
  Arbitrary<List<Group>> entries() {
    Arbitrary<BigDecimal> prices =
        Combinators.combine(
                Arbitraries.longs().between(-9_000_000_000L, 9_000_000_000L),
                Arbitraries.integers().between(0, Prices.SCALE))
            .as(BigDecimal::valueOf);
    return Combinators.combine(
            Arbitraries.of('0', '1', '2', 'B'),
            prices,
            Arbitraries.longs().greaterOrEqual(0),
            Arbitraries.strings().withChars("\u0001=a1\u00f1").ofMinLength(1).ofMaxLength(40))
        .as(AgreementTest::entry)
        .list()
        .ofMinSize(1)
        .ofMaxSize(30);
  }

  /** QuickFIX/J keeps some faults on the message instead of throwing them. */
  private static boolean hasFault(byte[] bytes) {
    try {
      return new Message(new String(bytes, ISO_8859_1), FIX44, true).getException() != null;
    } catch (InvalidMessage | RuntimeException e) {
      return true;
    }
  }

  private static Group entry(char type, BigDecimal price, long size, String data) {
    Group entry = new Group(268, 269, new int[] {269, 270, 271, 354, 355});
    entry.setChar(269, type);
    entry.setString(270, price.toPlainString());
    entry.setString(271, Long.toString(size));
    entry.setInt(354, data.length());
    entry.setString(355, data);
    return entry;
  }

  private static String snapshot(List<Group> entries, int sequence, long timeNs) {
    Message message = new Message();
    message.getHeader().setString(8, "FIX.4.4");
    message.getHeader().setString(35, "W");
    message.getHeader().setInt(34, sequence);
    LocalDateTime time = LocalDateTime.ofInstant(Times.toInstant(timeNs), ZoneOffset.UTC);
    message.getHeader().setUtcTimeStamp(52, time, UtcTimestampPrecision.NANOS);
    message.setString(55, "IPC MR27");
    entries.forEach(message::addGroup);
    return message.toString();
  }

  private static FixMessage next(FixMessage message, int tag) {
    assertThat(message.next()).isTrue();
    assertThat(message.tag()).isEqualTo(tag);
    return message;
  }

  private static DataDictionary dictionary() {
    try {
      return new DataDictionary("FIX44.xml");
    } catch (ConfigError e) {
      throw new AssertionError(e);
    }
  }
}
