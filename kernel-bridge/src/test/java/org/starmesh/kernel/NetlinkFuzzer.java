package org.starmesh.kernel;

import java.nio.ByteBuffer;
import java.util.List;
import org.starmesh.kernel.netlink.Attributes;
import org.starmesh.kernel.netlink.GenericFamily;
import org.starmesh.kernel.netlink.NetlinkMessage;
import org.starmesh.kernel.packet.Arp;
import org.starmesh.kernel.packet.NeighborDiscovery;
import org.starmesh.kernel.route.InterfaceCodec;
import org.starmesh.kernel.route.KernelEvents;
import org.starmesh.kernel.route.RouteCodec;
import org.starmesh.kernel.sys.Errno;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.kernel.wifi.Nl80211Codec;

/** A Jazzer target: every decoder must answer any bytes with a value or with a {@link KernelException}. */
public final class NetlinkFuzzer {
    private interface Decoder {
        Object decode(NetlinkMessage message) throws KernelException;
    }

    private static final List<Decoder> DECODERS = List.of(
            KernelEvents::decode,
            RouteCodec::decode,
            InterfaceCodec::device,
            InterfaceCodec::address,
            InterfaceCodec::neighbor,
            NetlinkMessage::ack,
            GenericFamily::decode,
            Nl80211Codec::station,
            Nl80211Codec::meshForwarding,
            Nl80211Codec::event);

    private NetlinkFuzzer() {}

    public static void fuzzerTestOneInput(byte[] input) {
        Arp.reply(ByteBuffer.wrap(input));
        Arp.requestedAddress(ByteBuffer.wrap(input));
        NeighborDiscovery.advertisement(ByteBuffer.wrap(input));
        NeighborDiscovery.solicitedAddress(ByteBuffer.wrap(input));
        // As a bare body too, so that mutations need not keep the message's length right.
        decodeEveryWay(new NetlinkMessage(0, 0, 0, Attributes.slice(ByteBuffer.wrap(input), 0, input.length)));
        try {
            NetlinkMessage.split(ByteBuffer.wrap(input)).forEach(NetlinkFuzzer::decodeEveryWay);
        } catch (KernelException refused) {
            requireMalformed(refused);
        }
    }

    static void decodeEveryWay(NetlinkMessage message) {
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
