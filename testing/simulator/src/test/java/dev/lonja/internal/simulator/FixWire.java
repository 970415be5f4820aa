package dev.lonja.internal.simulator;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.simulator.wire.Endpoint;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A FIX client that speaks in strings, with | for the separator. */
final class FixWire extends Wire {
  static final String MEXFIX_LOGON = "98=0|108=30|553=MEMBER001|554=mexfix-sim|";
  static final String MEFF_LOGON = "98=0|108=5|553=A001001|554=meff-sim|1137=9|1408=M5.4|58=Test|";

  private static final Pattern MESSAGE = Pattern.compile("8=[^|]+\\|9=\\d+\\|(.*?\\|)10=\\d{3}\\|");

  private final String version;
  private final String address;
  int next = 1;

  private FixWire(Endpoint endpoint, String version, String address) {
    super(endpoint);
    this.version = version;
    this.address = address;
  }

  static FixWire mexFix(Bench bench) {
    return new FixWire(bench.venues.mexFix(), "FIX.4.4", "49=MEMBER|56=XEMD|50=001|57=M1|");
  }

  static FixWire meff(Bench bench, int gateway) {
    return new FixWire(bench.venues.meffGate(gateway), "FIXT.1.1", "49=A001|56=BMEX|50=001|57=M3|");
  }

  static FixWire fix42(Bench bench) {
    return new FixWire(bench.venues.fix42(), "FIX.4.2", "49=CLIENT1|56=BROKER|");
  }

  static byte[] frame(String version, String fields) {
    String start = "8=" + version + "|9=" + fields.length() + "|" + fields;
    String message = start.replace('|', '\u0001');
    String trailer = String.format(Locale.ROOT, "10=%03d\u0001", message.chars().sum() % 256);
    return (message + trailer).getBytes(ISO_8859_1);
  }

  /** Sends a message and returns the answers. */
  List<String> ask(String type, String fields) {
    write(
        frame(
            version,
            "35=" + type + "|" + address + "34=" + next++ + "|52=20270112-15:30:00|" + fields));
    return messages();
  }

  /** What has come, checked for length and sum, and without the header's ids and sending time. */
  List<String> messages() {
    String text = new String(take(), ISO_8859_1).replace('\u0001', '|');
    List<String> messages = new ArrayList<>();
    for (Matcher message = MESSAGE.matcher(text); message.find(); ) {
      assertThat(new String(frame(version, message.group(1)), ISO_8859_1).replace('\u0001', '|'))
          .isEqualTo(message.group());
      messages.add(message.group(1).replaceAll("(?<=\\|)(49|56|50|57|52)=[^|]*\\|", ""));
    }
    return messages;
  }

  static String field(String message, int tag) {
    Matcher field = Pattern.compile("(?:^|\\|)" + tag + "=([^|]*)").matcher(message);
    return field.find() ? field.group(1) : "";
  }
}
