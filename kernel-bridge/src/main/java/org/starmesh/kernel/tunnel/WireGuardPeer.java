package org.starmesh.kernel.tunnel;

import java.net.InetAddress;
import java.util.List;
import java.util.Optional;

/**
 * One peer of a WireGuard interface.
 *
 * @param publicKey in base64, as the wg command takes it
 * @param endpoint where its packets are sent; empty until it is configured or the peer has called
 */
public record WireGuardPeer(String publicKey, Optional<InetAddress> endpoint, List<AllowedIp> allowedIps) {
    /** One prefix of AllowedIPs. */
    public record AllowedIp(InetAddress address, int prefixLength) {}

    public WireGuardPeer {
        allowedIps = List.copyOf(allowedIps);
    }
}
