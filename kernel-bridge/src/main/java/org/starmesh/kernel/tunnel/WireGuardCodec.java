package org.starmesh.kernel.tunnel;

import java.net.InetAddress;
import java.util.ArrayList;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.starmesh.kernel.IpAddresses;
import org.starmesh.kernel.netlink.Attributes;
import org.starmesh.kernel.netlink.GenericFamily;
import org.starmesh.kernel.netlink.NetlinkMessage;
import org.starmesh.kernel.netlink.NetlinkRequest;
import org.starmesh.kernel.sys.KernelException;

/** The generic netlink messages of the kernel's WireGuard. */
final class WireGuardCodec {
    static final String FAMILY = "wireguard";

    private static final int WG_CMD_GET_DEVICE = 0;
    private static final int WG_KEY_LEN = 32;
    private static final int WGDEVICE_A_IFINDEX = 1;
    private static final int WGDEVICE_A_LISTEN_PORT = 6;
    private static final int WGDEVICE_A_FWMARK = 7;
    private static final int WGDEVICE_A_PEERS = 8;
    private static final int WGPEER_A_PUBLIC_KEY = 1;
    private static final int WGPEER_A_ENDPOINT = 4;
    private static final int WGPEER_A_ALLOWEDIPS = 9;
    private static final int WGALLOWEDIP_A_FAMILY = 1;
    private static final int WGALLOWEDIP_A_IPADDR = 2;
    private static final int WGALLOWEDIP_A_CIDR_MASK = 3;
    private static final int SOCKADDR_IN_ADDRESS = 4;
    private static final int SOCKADDR_IN6_ADDRESS = 8;

    private WireGuardCodec() {}

    static NetlinkRequest request(int familyId, int interfaceIndex) {
        return GenericFamily.request(familyId, WG_CMD_GET_DEVICE, NetlinkRequest.DUMP)
                .attribute(WGDEVICE_A_IFINDEX, interfaceIndex);
    }

    /** Decodes one message of the reply, and then wipes it, since it holds private and preshared keys. */
    static Optional<WireGuardDevice> decodeAndWipe(NetlinkMessage message) throws KernelException {
        try {
            return Optional.of(part(message));
        } finally {
            message.body().put(0, new byte[message.body().limit()]);
        }
    }

    static WireGuardDevice part(NetlinkMessage message) throws KernelException {
        Attributes attributes = new Attributes(message.body(), GenericFamily.HEADER_BYTES);
        List<WireGuardPeer> peers = new ArrayList<>();
        for (Attributes peer : attributes.list(WGDEVICE_A_PEERS)) {
            byte[] key = new byte[WG_KEY_LEN];
            peer.value(WGPEER_A_PUBLIC_KEY, WG_KEY_LEN)
                    .orElseThrow(Attributes::missing)
                    .get(0, key);
            peers.add(new WireGuardPeer(Base64.getEncoder().encodeToString(key), endpoint(peer), allowedIps(peer)));
        }
        return new WireGuardDevice(
                attributes.uint16(WGDEVICE_A_LISTEN_PORT).orElse(0),
                attributes.int32(WGDEVICE_A_FWMARK).orElse(0),
                peers);
    }

    /** Only the first message has the interface's own settings, and a peer may continue in the next message. */
    static WireGuardDevice join(List<WireGuardDevice> parts) throws KernelException {
        if (parts.isEmpty()) {
            throw Attributes.missing();
        }
        Map<String, WireGuardPeer> peers = new LinkedHashMap<>();
        for (WireGuardDevice part : parts) {
            part.peers().forEach(peer -> peers.merge(peer.publicKey(), peer, WireGuardCodec::continued));
        }
        return new WireGuardDevice(parts.get(0).listenPort(), parts.get(0).mark(), List.copyOf(peers.values()));
    }

    private static WireGuardPeer continued(WireGuardPeer first, WireGuardPeer rest) {
        List<WireGuardPeer.AllowedIp> all = new ArrayList<>(first.allowedIps());
        all.addAll(rest.allowedIps());
        return new WireGuardPeer(first.publicKey(), first.endpoint(), all);
    }

    private static Optional<InetAddress> endpoint(Attributes peer) throws KernelException {
        int family = peer.uint16(WGPEER_A_ENDPOINT).orElse(0);
        if (!IpAddresses.isIp(family)) {
            return Optional.empty();
        }
        int offset = family == IpAddresses.AF_INET ? SOCKADDR_IN_ADDRESS : SOCKADDR_IN6_ADDRESS;
        return peer.value(WGPEER_A_ENDPOINT, offset + IpAddresses.size(family))
                .map(value -> IpAddresses.read(value, offset, family));
    }

    private static List<WireGuardPeer.AllowedIp> allowedIps(Attributes peer) throws KernelException {
        List<WireGuardPeer.AllowedIp> allowed = new ArrayList<>();
        for (Attributes each : peer.list(WGPEER_A_ALLOWEDIPS)) {
            int family = each.uint16(WGALLOWEDIP_A_FAMILY).orElseThrow(Attributes::missing);
            int length = each.int8(WGALLOWEDIP_A_CIDR_MASK).orElseThrow(Attributes::missing) & 0xff;
            if (!IpAddresses.isIp(family) || length > 8 * IpAddresses.size(family)) {
                throw KernelException.malformed("an allowed prefix is impossible");
            }
            allowed.add(new WireGuardPeer.AllowedIp(
                    each.address(WGALLOWEDIP_A_IPADDR, family).orElseThrow(Attributes::missing), length));
        }
        return allowed;
    }
}
