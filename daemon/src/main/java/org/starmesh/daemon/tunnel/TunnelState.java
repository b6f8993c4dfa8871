package org.starmesh.daemon.tunnel;

import java.io.IOException;
import java.net.InetAddress;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.starmesh.core.Address;
import org.starmesh.core.LinkType;
import org.starmesh.core.Prefix;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.config.Config;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.Underlay;
import org.starmesh.kernel.tunnel.VxlanRemotes;
import org.starmesh.kernel.tunnel.WireGuardDevice;
import org.starmesh.kernel.tunnel.WireGuardReader;

/**
 * A tunnel interface, as last read.
 *
 * @param endpoints where it sends its outer packets, as far as this network namespace routes them
 * @param mark the fwmark of those packets, or 0
 * @param trouble why it could not be read; what was known before is then kept
 */
record TunnelState(
        NetDevice device,
        Set<Address> endpoints,
        int mark,
        Optional<WireGuardDevice> wireGuard,
        Optional<String> trouble) {
    /** Those whose outer packets are sent by a program, or by rules that are not read here. */
    private static final Set<String> OPAQUE_KINDS = Set.of("xfrm", "ovpn", "ovpn-dco");

    /** A TAP device may just as well stand for a cable or a radio, so it counts only if its type says so. */
    static boolean isTunnel(NetDevice device, Config config) {
        String kind = device.kind().orElse("");
        return device.underlay().isPresent()
                || mayBeWireGuard(device)
                || OPAQUE_KINDS.contains(kind)
                || (kind.equals("tun") && config.ruleFor(device.name()).type().equals(Optional.of(LinkType.TUNNEL)));
    }

    static boolean mayBeWireGuard(NetDevice device) {
        return WireGuardReader.mayBeWireGuard(device) && !device.isEthernet();
    }

    /** All that the link attributes say. */
    static TunnelState of(NetDevice device) {
        Optional<Underlay> here = device.underlay().filter(each -> !each.isInOtherNamespace());
        return new TunnelState(
                device,
                routable(here.flatMap(Underlay::remote).stream()),
                here.map(Underlay::mark).orElse(0),
                Optional.empty(),
                Optional.empty());
    }

    /** Whether there is more to learn than the link attributes say. */
    boolean needsReading() {
        return mayBeWireGuard(device)
                || (device.kind().equals(Optional.of("vxlan"))
                        && device.underlay()
                                .filter(each -> !each.isInOtherNamespace())
                                .isPresent());
    }

    /** Blocks, so it must not be called on the routing loop. */
    TunnelState read(WireGuardReader reader) {
        try {
            if (!mayBeWireGuard(device)) {
                return new TunnelState(
                        device, routable(VxlanRemotes.of(device).stream()), mark, Optional.empty(), Optional.empty());
            }
            return reader.read(device).map(this::with).orElseGet(() -> of(device));
        } catch (IOException failure) {
            return new TunnelState(
                    device, endpoints, mark, wireGuard, Optional.of(String.valueOf(failure.getMessage())));
        }
    }

    private TunnelState with(WireGuardDevice settings) {
        Set<Address> found = WireGuardReader.listensHere(settings)
                ? routable(settings.peers().stream().flatMap(peer -> peer.endpoint().stream()))
                : Set.of();
        return new TunnelState(device, found, settings.mark(), Optional.of(settings), Optional.empty());
    }

    /** No route of the mesh can capture a loopback or link-local endpoint. */
    private static Set<Address> routable(Stream<InetAddress> addresses) {
        return addresses
                .map(Addresses::of)
                .filter(each -> Prefix.host(each).isRoutable())
                .collect(Collectors.toUnmodifiableSet());
    }

    /** Whether nothing tells where it sends, as with OpenVPN. */
    boolean isOpaque() {
        return device.underlay().isEmpty() && wireGuard.isEmpty() && trouble.isEmpty();
    }

    String name() {
        return device.name();
    }
}
