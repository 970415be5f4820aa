package dev.lonja.internal.connector;

import dev.lonja.internal.settings.Endpoint;
import org.jspecify.annotations.Nullable;

/**
 * Where datagrams come from.
 *
 * @param address a multicast group to join, or a local address for plain UDP
 * @param interfaceName the network interface on which to join; needed for multicast
 */
public record UdpLine(Endpoint address, @Nullable String interfaceName, int receiveBufferBytes) {}
