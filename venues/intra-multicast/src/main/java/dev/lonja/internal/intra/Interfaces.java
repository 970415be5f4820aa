package dev.lonja.internal.intra;

import dev.lonja.internal.settings.Endpoint;
import dev.lonja.internal.settings.Setting;
import java.net.InetAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.net.UnknownHostException;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** This host's network interfaces. No name is looked up. */
final class Interfaces {
  private static final Pattern ADDRESS =
      Pattern.compile("((25[0-5]|2[0-4]\\d|1?\\d?\\d)(\\.(?=\\d)|$)){4}|\\[?[0-9a-fA-F]*:.*");

  private Interfaces() {}

  static boolean isMulticast(Endpoint endpoint) {
    InetAddress address = parse(endpoint.host());
    return address != null && address.isMulticastAddress();
  }

  /** The name of the interface that a setting gives by name or by address. */
  static String resolve(Setting setting) {
    String wanted = setting.text().strip();
    InetAddress address = parse(wanted);
    List<NetworkInterface> all;
    try {
      all = NetworkInterface.networkInterfaces().toList();
    } catch (SocketException e) {
      throw setting.invalid("this host's interfaces cannot be listed: " + e.getMessage());
    }
    for (NetworkInterface candidate : all) {
      if (candidate.getName().equals(wanted)
          || candidate.inetAddresses().anyMatch(own -> own.equals(address))) {
        return candidate.getName();
      }
    }
    throw setting.invalid(
        "no interface has the name or address '%s': this host has %s"
            .formatted(
                wanted,
                all.stream().map(Interfaces::describe).sorted().collect(Collectors.joining(", "))));
  }

  private static String describe(NetworkInterface each) {
    return each.inetAddresses()
        .map(InetAddress::getHostAddress)
        .collect(Collectors.joining(" ", each.getName() + " (", ")"));
  }

  /** The address that the text spells out; null for a name. */
  private static @Nullable InetAddress parse(String text) {
    try {
      return ADDRESS.matcher(text).matches() ? InetAddress.getByName(text) : null;
    } catch (UnknownHostException e) {
      return null;
    }
  }
}
