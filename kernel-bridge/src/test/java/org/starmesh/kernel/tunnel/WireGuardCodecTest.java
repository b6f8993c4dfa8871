package org.starmesh.kernel.tunnel;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.starmesh.kernel.IpAddresses;
import org.starmesh.kernel.netlink.Damage;
import org.starmesh.kernel.netlink.GenericFamily;
import org.starmesh.kernel.netlink.NetlinkMessage;
import org.starmesh.kernel.netlink.NetlinkRequest;
import org.starmesh.kernel.netlink.RawNetlink;
import org.starmesh.kernel.tunnel.WireGuardPeer.AllowedIp;

/** The messages are built after linux/wireguard.h, because the tests must run on kernels without the module. */
class WireGuardCodecTest {
    private static final int NLA_F_NESTED = 0x8000;
    private static final InetAddress IPV4 = IpAddresses.of(new byte[] {(byte) 192, 0, 2, 1});
    private static final InetAddress IPV6 = IpAddresses.of(Arrays.copyOf(new byte[] {0x20, 1, 0xd, (byte) 0xb8}, 16));

    private static byte[] key(int filling) {
        byte[] key = new byte[32];
        Arrays.fill(key, (byte) filling);
        return key;
    }

    private static void nest(NetlinkRequest message, int type, Runnable content) {
        message.sized(() -> {
            message.int16(type | NLA_F_NESTED);
            content.run();
        });
    }

    private static void peer(NetlinkRequest message, int key, Optional<InetAddress> endpoint, AllowedIp allowed) {
        nest(message, 0, () -> {
            message.attribute(1, key(key)).attribute(2, key(0x55));
            endpoint.ifPresent(address -> message.sized(() -> {
                boolean ipv4 = IpAddresses.family(address) == IpAddresses.AF_INET;
                message.int16(4).int16(IpAddresses.family(address)).int16(99).bytes(new byte[ipv4 ? 0 : 4]);
                message.bytes(address.getAddress()).bytes(new byte[ipv4 ? 8 : 4]);
            }));
            nest(
                    message,
                    9,
                    () -> nest(
                            message,
                            0,
                            () -> message.attribute(3, new byte[] {(byte) allowed.prefixLength()})
                                    .sized(() -> message.int16(1).int16(IpAddresses.family(allowed.address())))
                                    .attribute(2, allowed.address().getAddress())));
        });
    }

    private static NetlinkMessage first() throws Exception {
        NetlinkRequest message =
                GenericFamily.request(30, 0, 0).attribute(3, key(0x55)).attribute(7, 77);
        message.sized(() -> message.int16(6).int16(51820));
        nest(message, 8, () -> {
            peer(message, 1, Optional.of(IPV4), new AllowedIp(IPV4, 32));
            peer(message, 2, Optional.of(IPV6), new AllowedIp(IPV6, 128));
        });
        return RawNetlink.asReceived(message);
    }

    @Test
    void aPeerMayContinueInTheNextMessage() throws Exception {
        NetlinkRequest second = GenericFamily.request(30, 0, 0);
        nest(second, 8, () -> {
            peer(second, 2, Optional.empty(), new AllowedIp(IPV6, 32));
            peer(second, 3, Optional.empty(), new AllowedIp(IPV6, 64));
        });

        WireGuardDevice device = WireGuardCodec.join(
                List.of(WireGuardCodec.part(first()), WireGuardCodec.part(RawNetlink.asReceived(second))));

        assertThat(device.listenPort()).isEqualTo(51820);
        assertThat(device.mark()).isEqualTo(77);
        assertThat(device.peers())
                .map(WireGuardPeer::endpoint)
                .containsExactly(Optional.of(IPV4), Optional.of(IPV6), Optional.empty());
        assertThat(device.peers().get(0).publicKey()).startsWith("AQEBAQEB");
        assertThat(device.peers().get(1).allowedIps())
                .containsExactly(new AllowedIp(IPV6, 128), new AllowedIp(IPV6, 32));
    }

    @Test
    void noKeyStaysInADecodedMessage() throws Exception {
        NetlinkMessage message = first();
        assertThat(WireGuardCodec.decodeAndWipe(message).orElseThrow().peers()).hasSize(2);
        assertThat(message.body()).isEqualTo(ByteBuffer.allocate(message.body().limit()));
    }

    @Test
    void theReplyMayBeCutOrCorruptedAtAnyByte() throws Exception {
        Damage.assertSurvived(first());
    }
}
