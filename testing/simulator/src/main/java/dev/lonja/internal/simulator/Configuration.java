package dev.lonja.internal.simulator;

import dev.lonja.internal.simulator.fix.Account;
import dev.lonja.internal.simulator.intra.IntraVenue;
import dev.lonja.internal.simulator.meffgate.MeffVenue;
import dev.lonja.internal.simulator.mexfix.MexFixVenue;
import dev.lonja.internal.simulator.wire.Channel;
import java.net.InetSocketAddress;
import java.util.Locale;
import java.util.stream.Collectors;

/** Writes the HOCON that makes Lonja read the simulated venues. */
public final class Configuration {

  private final SimulationOptions options;
  private final Addresses addresses;
  private final int user;

  private Configuration(SimulationOptions options, Addresses addresses, int user) {
    this.options = options;
    this.addresses = addresses;
    this.user = user;
  }

  /** A whole configuration, with a feed for each venue that runs, for a user from 1 to 9. */
  public static String of(SimulationOptions options, Addresses addresses, int user) {
    if (user < 1 || user > Account.TRADERS) {
      throw new IllegalArgumentException("The simulated venues have users 1 to 9, not " + user);
    }
    Configuration configuration = new Configuration(options, addresses, user);
    String feeds = options.venues.stream().map(configuration::feed).collect(Collectors.joining());
    return block("lonja", block("feeds", feeds));
  }

  private String feed(Venue venue) {
    String keys =
        switch (venue) {
          case INTRA -> intra();
          case MEXFIX -> mexFix();
          case MEFFGATE -> meffGate();
          case FIX42 ->
              fix("fix42", at(Service.FIX42), "CLIENT" + user, "BROKER")
                  + "symbols = [\"ABC\", \"DEF\", \"XYZ\"]\n";
        };
    if (venue != Venue.INTRA && !options.dataSilence.isZero()) {
      keys += "data-silence = " + options.dataSilence.toMillis() + "ms\n";
    }
    return block(venue.feed(), "market = " + venue.mic() + "\n" + keys);
  }

  private String intra() {
    return String.format(
        Locale.ROOT,
        """
      type = intra
      priority = 1
      group = %d
      interface = "lo"
      lines = [%s, %s]
      catalog-lines = [%s]
      replay = %s
      snapshot = %s
      username = "USER0%d"
      password = "%s"
      %s""",
        IntraVenue.GROUP,
        quoted(addresses.of(Channel.LINE_A)),
        quoted(addresses.of(Channel.LINE_B)),
        quoted(addresses.of(Channel.CATALOG)),
        at(Service.INTRA_REPLAY),
        at(Service.INTRA_SNAPSHOT),
        user,
        IntraVenue.PASSWORD,
        options.intraSilence.isZero()
            ? ""
            : "silence = " + options.intraSilence.toMillis() + "ms\n");
  }

  /**
   * The client's spacing is a quarter longer than the venue's, as two Logons may travel unevenly.
   */
  private String mexFix() {
    return fix("mexfix", at(Service.MEXFIX), MexFixVenue.MEMBER, "XEMD")
        + trader(MexFixVenue.MEMBER, "M1", MexFixVenue.PASSWORD)
        + "priority = 2\nlogon-spacing = "
        + options.logonSpacing.toMillis() * 5 / 4
        + "ms\n";
  }

  private String meffGate() {
    String endpoints = at(Service.MEFFGATE_1) + ", " + at(Service.MEFFGATE_2);
    return fix("meffgate", endpoints, MeffVenue.MEMBER, "BMEX")
        + trader(MeffVenue.MEMBER, "M3", MeffVenue.PASSWORD)
        + "software-name = \"Lonja\"\nenvironment = test\n";
  }

  private String fix(String type, String endpoints, String sender, String target) {
    return String.format(
        Locale.ROOT,
        """
      type = %s
      endpoints = [%s]
      sender-comp-id = "%s"
      target-comp-id = "%s"
      heartbeat = %ds
      """,
        type,
        endpoints,
        sender,
        target,
        options.fixHeartbeat.toSeconds());
  }

  private String trader(String member, String segment, String password) {
    return String.format(
        Locale.ROOT,
        """
      sender-sub-id = "00%d"
      target-sub-id = "%s"
      username = "%s00%d"
      password = "%s"
      """,
        user,
        segment,
        member,
        user,
        password);
  }

  private String at(Service service) {
    return quoted(addresses.of(service));
  }

  private static String quoted(InetSocketAddress address) {
    return "\"" + address.getAddress().getHostAddress() + ":" + address.getPort() + "\"";
  }

  private static String block(String name, String content) {
    return name + " {\n" + content.indent(2) + "}\n";
  }
}
