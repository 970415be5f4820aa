package dev.lonja.internal.intra;

import dev.lonja.internal.settings.Endpoint;
import dev.lonja.internal.settings.Setting;
import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.util.List;
import java.util.stream.Collectors;

/** This host's network interfaces. No name is looked up. */
final class Interfaces {
  private Interfaces() {}

  static boolean isMulticast(Endpoint endpoint) {
    InetAddress address = NetUtil.createInetAddressFromIpAddressString(endpoint.host());
    return address != null && address.isMulticastAddress();
  }

  /** The name of the interface that a setting gives by name or by address. */
  static String resolve(Setting setting) {
    String wanted = setting.text().strip();
    InetAddress address = NetUtil.createInetAddressFromIpAddressString(wanted);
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
        .map(NetUtil::toAddressString)
        .collect(Collectors.joining(" ", each.getName() + " (", ")"));
  }
}
