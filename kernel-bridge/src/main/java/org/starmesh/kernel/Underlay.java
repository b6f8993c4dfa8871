package org.starmesh.kernel;

import java.net.InetAddress;
import java.util.Optional;

/**
 * How a tunnel sends its outer packets, according to its link attributes.
 *
 * @param remote empty if the tunnel has no single far end
 * @param mark the packets' fwmark, or 0
 * @param isInOtherNamespace the packets are routed by another network namespace's tables
 */
public record Underlay(Optional<InetAddress> remote, int mark, boolean isInOtherNamespace) {}
