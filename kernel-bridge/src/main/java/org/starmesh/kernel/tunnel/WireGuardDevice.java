package org.starmesh.kernel.tunnel;

import java.util.List;

/**
 * The settings of a WireGuard interface that matter to routing.
 *
 * @param mark the fwmark of its outer packets, or 0
 */
public record WireGuardDevice(int listenPort, int mark, List<WireGuardPeer> peers) {
    public WireGuardDevice {
        peers = List.copyOf(peers);
    }
}
