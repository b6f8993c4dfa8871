package org.starmesh.kernel;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.stream.Stream;
import org.starmesh.kernel.conntrack.ConntrackDecoders;
import org.starmesh.kernel.netlink.Attributes;
import org.starmesh.kernel.netlink.NetlinkMessage;
import org.starmesh.kernel.netlink.RawNetlink;
import org.starmesh.kernel.packet.Arp;
import org.starmesh.kernel.packet.NeighborDiscovery;
import org.starmesh.kernel.route.RouteDecoders;
import org.starmesh.kernel.sys.Errno;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.kernel.tunnel.TunnelDecoders;
import org.starmesh.kernel.wifi.WifiDecoders;

/** A Jazzer target: every decoder must answer any bytes with a value or with a {@link KernelException}. */
public final class NetlinkFuzzer {
    public interface Decoder {
        Object decode(NetlinkMessage message) throws KernelException;
    }

    private static final List<Decoder> DECODERS = Stream.of(
                    RawNetlink.DECODERS, RouteDecoders.ALL, WifiDecoders.ALL, TunnelDecoders.ALL, ConntrackDecoders.ALL)
            .flatMap(List::stream)
            .toList();

    private NetlinkFuzzer() {}

    public static void fuzzerTestOneInput(byte[] input) {
        Arp.reply(ByteBuffer.wrap(input));
        Arp.requestedAddress(ByteBuffer.wrap(input));
        NeighborDiscovery.advertisement(ByteBuffer.wrap(input));
        NeighborDiscovery.solicitedAddress(ByteBuffer.wrap(input));
        // Also decode the input as a body without a header, so that a mutation need not keep the length field right.
        decodeEveryWay(new NetlinkMessage(0, 0, 0, Attributes.slice(ByteBuffer.wrap(input), 0, input.length)));
        try {
            RawNetlink.split(ByteBuffer.wrap(input)).forEach(NetlinkFuzzer::decodeEveryWay);
        } catch (KernelException refused) {
            requireMalformed(refused);
        }
    }

    public static void decodeEveryWay(NetlinkMessage message) {
        for (Decoder decoder : DECODERS) {
            try {
                decoder.decode(message);
            } catch (KernelException refused) {
                requireMalformed(refused);
            }
        }
    }

    private static void requireMalformed(KernelException refused) {
        if (refused.errno() != Errno.EBADMSG) {
            throw new AssertionError(refused);
        }
    }
}
