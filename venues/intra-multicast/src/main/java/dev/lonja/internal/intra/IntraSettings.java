package dev.lonja.internal.intra;

import dev.lonja.internal.connector.FeedIdentity;
import dev.lonja.internal.connector.Reach;
import dev.lonja.internal.connector.UdpLine;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.settings.Endpoint;
import dev.lonja.internal.settings.Secret;
import dev.lonja.internal.settings.Setting;
import dev.lonja.internal.settings.Settings;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The keys of an {@code intra} feed, read and checked.
 *
 * @param catalogLines without those that are price lines too
 * @param instruments the rows of the instruments file, by number
 */
record IntraSettings(
    int group,
    List<UdpLine> lines,
    List<UdpLine> catalogLines,
    Map<Integer, Instrument> instruments,
    Services services,
    Waits waits,
    Readings readings) {
  private static final int MAX_LINES = 4;
  private static final long RECEIVE_BUFFER_BYTES = 4 << 20;

  private static final long HEARTBEAT_NS = 5 * Times.SECOND;

  /**
   * The TCP recovery services. Without either, the credentials are empty.
   *
   * @param snapshotType null unless the operator has chosen one
   */
  record Services(
      @Nullable Endpoint replay,
      @Nullable Endpoint snapshot,
      String username,
      Secret password,
      @Nullable Integer snapshotType) {}

  /**
   * How long things are waited for.
   *
   * @param lineNs a line that is behind, while staying live
   * @param gapNs any line, before its messages are given up
   * @param serviceNs the next part of a recovery service's answer
   */
  record Waits(long silenceNs, long lineNs, long gapNs, long serviceNs) {}

  static IntraSettings read(FeedIdentity identity, Settings feed) {
    // Asked for first, so that a required key that is missing is not taken for one of these.
    Optional<Setting> catalog = feed.optional("catalog-lines");
    Optional<Setting> file = feed.optional("instruments");
    Waits waits =
        new Waits(
            feed.optional("silence")
                .map(s -> s.positiveDuration().toNanos())
                .orElse(HEARTBEAT_NS * 3 / 2),
            feed.optional("line-wait")
                .map(s -> s.duration().toNanos())
                .orElse(20 * Times.MILLISECOND),
            feed.optional("gap-wait")
                .map(s -> s.duration().toNanos())
                .orElse(250 * Times.MILLISECOND),
            feed.optional("recovery-timeout")
                .map(s -> s.positiveDuration().toNanos())
                .orElse(2 * Times.SECOND));
    int group = group(feed.required("group", "19"));
    List<Endpoint> prices = addresses(feed.required("lines", "[\"239.100.100.19:12121\"]"));
    List<Endpoint> names =
        catalog.filter(s -> !s.items().isEmpty()).map(IntraSettings::addresses).orElse(List.of());
    boolean multicast =
        Stream.concat(prices.stream(), names.stream()).anyMatch(Interfaces::isMulticast);
    String interfaceName =
        (multicast
                ? Optional.of(feed.required("interface", "\"eth0\""))
                : feed.optional("interface"))
            .map(Interfaces::resolve)
            .orElse(null);
    int buffer =
        Math.toIntExact(
            feed.optional("receive-buffer")
                .map(s -> s.bytes(4096, 1 << 30))
                .orElse(RECEIVE_BUFFER_BYTES));
    Function<Endpoint, UdpLine> line = address -> new UdpLine(address, interfaceName, buffer);
    Services services = services(feed);
    return new IntraSettings(
        group,
        prices.stream().map(line).toList(),
        names.stream().filter(address -> !prices.contains(address)).map(line).toList(),
        file.map(s -> instruments(s, identity.market())).orElse(Map.of()),
        services,
        waits,
        Readings.read(feed, services.snapshot() != null));
  }

  Reach reach() {
    List<Reach.Line> heard = new ArrayList<>();
    lines.forEach(
        line -> heard.add(new Reach.Line("line " + (char) ('A' + heard.size()), line, true)));
    catalogLines.forEach(line -> heard.add(new Reach.Line("catalog", line, false)));
    List<Reach.Peer> peers = new ArrayList<>();
    if (services.replay != null) {
      peers.add(new Reach.Peer("replay", services.replay, null, new ServiceLogin(services, group)));
    }
    if (services.snapshot != null) {
      peers.add(
          new Reach.Peer("snapshot", services.snapshot, null, new ServiceLogin(services, group)));
    }
    return new Reach(peers, heard);
  }

  private static int group(Setting setting) {
    int group = setting.integer(1, Byte.MAX_VALUE);
    if (group == Packet.CATALOG_GROUP) {
      throw setting.invalid(
          "40 is the catalog: put its addresses in catalog-lines, and a price group such as 19 here");
    }
    if (!Packet.isDerivatives(group)) {
      throw setting.invalid(Packet.notRead(group));
    }
    return group;
  }

  private static List<Endpoint> addresses(Setting setting) {
    List<Endpoint> addresses = setting.list(Setting::endpoint);
    if (addresses.size() > MAX_LINES || Set.copyOf(addresses).size() < addresses.size()) {
      throw setting.invalid("give up to " + MAX_LINES + " addresses, each of them once");
    }
    return addresses;
  }

  private static Map<Integer, Instrument> instruments(Setting setting, String market) {
    Path file = setting.file();
    return setting.as(unused -> InstrumentsFile.read(file, market));
  }

  private static Services services(Settings feed) {
    Endpoint replay = feed.optional("replay").map(Setting::endpoint).orElse(null);
    Endpoint snapshot = feed.optional("snapshot").map(Setting::endpoint).orElse(null);
    Integer type = feed.optional("snapshot-type").map(IntraSettings::snapshotType).orElse(null);
    if (replay == null && snapshot == null) {
      feed.optional("username");
      feed.optionalSecret("password");
      return new Services(null, null, "", new Secret(""), type);
    }
    Setting username = feed.required("username", "\"USER01\"");
    Secret password = feed.requiredSecret("password");
    if (!fits(username.text(), ServiceLogin.USERNAME_BYTES)) {
      throw username.invalid("INTRA takes a user name of at most 6 Latin-1 characters");
    }
    if (!fits(password.reveal(), ServiceLogin.PASSWORD_BYTES)) {
      throw feed.optional("password")
          .or(() -> feed.optional("password-file"))
          .orElseThrow()
          .invalid("INTRA takes a password of at most 10 Latin-1 characters");
    }
    return new Services(replay, snapshot, username.text(), password, type);
  }

  /** A type without books would be read as saying that every book is empty. */
  private static int snapshotType(Setting setting) {
    int type = setting.integer(1, 20);
    if (!Set.of(1, 2, 3, 5, 6, 7, 8, 9, 10, 12, 19).contains(type)) {
      throw setting.invalid(
          "type " + type + " has no derivatives books: try 2, or 3 for best offers");
    }
    return type;
  }

  private static boolean fits(String text, int bytes) {
    return text.length() <= bytes && StandardCharsets.ISO_8859_1.newEncoder().canEncode(text);
  }
}
