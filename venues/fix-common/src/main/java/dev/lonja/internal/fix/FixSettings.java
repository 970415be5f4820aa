package dev.lonja.internal.fix;

import dev.lonja.internal.connector.Reach;
import dev.lonja.internal.connector.Tls;
import dev.lonja.internal.settings.Endpoint;
import dev.lonja.internal.settings.Secret;
import dev.lonja.internal.settings.Setting;
import dev.lonja.internal.settings.Settings;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The keys that every FIX feed has.
 *
 * @param logonTimeout how long an endpoint has to accept the connection, and then the Logon
 * @param passwordRetry the first pause after a refused password
 * @param silenceProbe the silence after which a Test Request is sent; zero if probing is off
 * @param silenceTimeout how much longer the silence may then last before the books stop being live
 */
public record FixSettings(
    List<Endpoint> endpoints,
    @Nullable Tls tls,
    Party sender,
    Party target,
    @Nullable String username,
    @Nullable Secret password,
    Duration heartbeat,
    Duration logonTimeout,
    Duration passwordRetry,
    Duration silenceProbe,
    Duration silenceTimeout) {

  /** One end of a session. The sub id is empty if there is none. */
  public record Party(String compId, String subId) {}

  /** Whether the venue insists on sub ids, a username and a password. */
  public enum Credentials {
    REQUIRED,
    OPTIONAL
  }

  private static final Duration USUAL_SILENCE = Duration.ofSeconds(2);
  private static final String NOT_LATIN_1 = "FIX can carry only Latin-1 text: remove the rest";

  public static FixSettings read(Settings feed, Credentials credentials, Duration usualHeartbeat) {
    boolean required = credentials == Credentials.REQUIRED;
    List<Endpoint> endpoints =
        feed.required("endpoints", "[\"127.0.0.1:9801\"]").list(Setting::endpoint);
    Party sender =
        new Party(
            value(feed.required("sender-comp-id", "\"MEMBER\"")),
            text(feed, "sender-sub-id", "\"001\"", required).orElse(""));
    Party target =
        new Party(
            value(feed.required("target-comp-id", "\"XEMD\"")),
            text(feed, "target-sub-id", "\"M1\"", required).orElse(""));
    String username = text(feed, "username", "\"MEMBER001\"", required).orElse(null);
    Secret password =
        required ? feed.requiredSecret("password") : feed.optionalSecret("password").orElse(null);
    if (password != null && !FixBody.canCarry(password.reveal())) {
      throw feed.invalid("password: " + NOT_LATIN_1);
    }
    return new FixSettings(
        endpoints,
        Tls.read(feed).orElse(null),
        sender,
        target,
        username,
        password,
        feed.optional("heartbeat").map(FixSettings::heartbeat).orElse(usualHeartbeat),
        feed.optional("logon-timeout").map(Setting::positiveDuration).orElse(Duration.ofSeconds(5)),
        feed.optional("password-retry")
            .map(Setting::positiveDuration)
            .orElse(Duration.ofMinutes(5)),
        feed.optional("silence-probe").map(FixSettings::durationOrOff).orElse(USUAL_SILENCE),
        feed.optional("silence-timeout").map(Setting::positiveDuration).orElse(USUAL_SILENCE));
  }

  public Reach reach() {
    return new Reach(
        endpoints.stream().map(at -> new Reach.Peer("gateway", at, tls, null)).toList(), List.of());
  }

  /** A setting's text, checked to be fit for a FIX field. */
  public static String value(Setting setting) {
    if (!FixBody.canCarry(setting.text())) {
      throw setting.invalid(NOT_LATIN_1);
    }
    return setting.text();
  }

  private static Optional<String> text(Settings feed, String key, String example, boolean needed) {
    return (needed ? Optional.of(feed.required(key, example)) : feed.optional(key))
        .map(FixSettings::value);
  }

  private static Duration durationOrOff(Setting setting) {
    return setting.text().equalsIgnoreCase("off") ? Duration.ZERO : setting.positiveDuration();
  }

  private static Duration heartbeat(Setting setting) {
    Duration interval = setting.positiveDuration();
    if (interval.toNanosPart() != 0 || interval.compareTo(Duration.ofHours(1)) > 0) {
      throw setting.invalid("FIX counts it in whole seconds: give 1s to 1h");
    }
    return interval;
  }
}
