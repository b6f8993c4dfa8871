package org.starmesh.daemon.capture;

import java.nio.ByteBuffer;
import java.util.Optional;
import org.starmesh.core.Address;

/**
 * A UDP datagram, as far as it was captured.
 *
 * @param length of the payload as it was sent
 */
record UdpDatagram(
        Address source, int sourcePort, Address destination, int destinationPort, int length, ByteBuffer payload) {
    private static final int UDP = 17;
    private static final int UDP_HEADER_BYTES = 8;
    private static final int HOP_OPTIONS = 0;
    private static final int ROUTING = 43;
    private static final int FRAGMENT = 44;
    private static final int DESTINATION_OPTIONS = 60;

    /** Empty for other protocols and for later fragments. A packet that is too short throws IndexOutOfBoundsException. */
    static Optional<UdpDatagram> in(ByteBuffer ip) {
        int version = (ip.get(0) & 0xff) >> 4;
        if (version == 4 && ip.get(9) == UDP && (ip.getChar(6) & 0x1fff) == 0) {
            return Optional.of(at(ip, 4 * (ip.get(0) & 0xf), address(ip, 12, 4), address(ip, 16, 4)));
        } else if (version != 6) {
            return Optional.empty();
        }
        int next = ip.get(6);
        int offset = 40;
        while (next == HOP_OPTIONS
                || next == ROUTING
                || next == DESTINATION_OPTIONS
                || (next == FRAGMENT && ip.getChar(offset + 2) >> 3 == 0)) {
            next = ip.get(offset);
            offset += 8 + 8 * (ip.get(offset + 1) & 0xff);
        }
        return next == UDP ? Optional.of(at(ip, offset, address(ip, 8, 16), address(ip, 24, 16))) : Optional.empty();
    }

    private static UdpDatagram at(ByteBuffer ip, int offset, Address source, Address destination) {
        int length = ip.getChar(offset + 4) - UDP_HEADER_BYTES;
        int start = offset + UDP_HEADER_BYTES;
        ByteBuffer payload = ip.slice(start, Math.min(length, ip.limit() - start));
        return new UdpDatagram(source, ip.getChar(offset), destination, ip.getChar(offset + 2), length, payload);
    }

    private static Address address(ByteBuffer ip, int offset, int length) {
        byte[] bytes = new byte[length];
        ip.get(offset, bytes);
        return Address.of(bytes);
    }
}
