package org.starmesh.daemon.capture;

import java.nio.ByteBuffer;
import java.util.Optional;
import org.starmesh.core.Address;
import org.starmesh.core.ip.IpHeader;

/**
 * A UDP datagram, as far as it was captured.
 *
 * @param length the payload's length as it was sent, which is more than {@code payload} holds if the capture cut it
 *     short
 */
record UdpDatagram(
        Address source, int sourcePort, Address destination, int destinationPort, int length, ByteBuffer payload) {
    private static final int HEADER_BYTES = 8;

    /** Empty for other protocols, for later fragments, and for a packet whose headers are malformed or cut short. */
    static Optional<UdpDatagram> in(ByteBuffer packet) {
        IpHeader.UpperLayer upper =
                IpHeader.isWhole(packet) ? IpHeader.upperLayer(packet).orElse(null) : null;
        if (upper == null || upper.protocol() != IpHeader.UDP || upper.bytes().limit() < HEADER_BYTES) {
            return Optional.empty();
        }
        ByteBuffer udp = upper.bytes();
        int length = udp.getChar(4) - HEADER_BYTES;
        if (length < 0) {
            return Optional.empty();
        }
        ByteBuffer payload = udp.slice(HEADER_BYTES, Math.min(length, udp.limit() - HEADER_BYTES));
        return Optional.of(new UdpDatagram(
                IpHeader.source(packet),
                udp.getChar(0),
                IpHeader.destination(packet),
                udp.getChar(2),
                length,
                payload));
    }
}
