package org.starmesh.kernel.route;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.nio.charset.StandardCharsets;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.starmesh.kernel.Underlay;
import org.starmesh.kernel.netlink.Damage;
import org.starmesh.kernel.netlink.NetlinkMessage;
import org.starmesh.kernel.netlink.NetlinkRequest;
import org.starmesh.kernel.netlink.RawNetlink;

/** Most kernels that run the tests lack these drivers, so the messages are built after if_tunnel.h and if_link.h. */
class UnderlayCodecTest {
    private static NetlinkMessage link(String kind, int remoteType, String remote, int markType, boolean isMoved)
            throws Exception {
        byte[] address = InetAddress.getByName(remote).getAddress();
        NetlinkRequest message = new NetlinkRequest(InterfaceCodec.RTM_NEWLINK, 0)
                .bytes(new byte[InterfaceCodec.LINK_HEADER_BYTES])
                .attribute(3, "t0\0".getBytes(StandardCharsets.US_ASCII))
                .attribute(4, 1400)
                .attribute(isMoved ? 37 : 13, 0);
        message.sized(() -> message.int16(18)
                .attribute(1, (kind + "\0").getBytes(StandardCharsets.US_ASCII))
                .sized(() -> message.int16(2).attribute(remoteType, address).attribute(markType, 7)));
        return RawNetlink.asReceived(message);
    }

    private static Optional<Underlay> underlay(NetlinkMessage message) throws Exception {
        return InterfaceCodec.device(message).orElseThrow().underlay();
    }

    @ParameterizedTest
    @CsvSource({
        "ipip, 3, 192.0.2.1, 20, 7",
        "sit, 3, 192.0.2.1, 20, 7",
        "ip6tnl, 3, 2001:db8::1, 20, 7",
        "gre, 7, 192.0.2.1, 20, 7",
        "gretap, 7, 192.0.2.1, 20, 7",
        "ip6gre, 7, 2001:db8::1, 20, 7",
        "vti, 5, 192.0.2.1, 6, 7",
        "vti6, 5, 2001:db8::1, 6, 7",
        "vxlan, 2, 192.0.2.1, 20, 0",
        "vxlan, 16, 2001:db8::1, 20, 0",
        "geneve, 2, 192.0.2.1, 20, 0",
        "geneve, 7, 2001:db8::1, 20, 0"
    })
    void eachDriverHasItsOwnNumbers(String kind, int remoteType, String remote, int markType, int mark)
            throws Exception {
        NetlinkMessage message = link(kind, remoteType, remote, markType, false);
        assertThat(underlay(message)).contains(new Underlay(Optional.of(InetAddress.getByName(remote)), mark, false));
        Damage.assertSurvived(message);
    }

    @Test
    void aWildcardOrAGroupIsNoRemoteAndAVethIsNoTunnel() throws Exception {
        assertThat(underlay(link("gre", 7, "0.0.0.0", 20, true))).contains(new Underlay(Optional.empty(), 7, true));
        assertThat(underlay(link("vxlan", 2, "239.1.1.1", 20, false)))
                .contains(new Underlay(Optional.empty(), 0, false));
        assertThat(underlay(link("veth", 2, "192.0.2.1", 20, true))).isEmpty();
    }
}
