package org.starmesh.kernel;

import java.nio.ByteBuffer;

/** The Internet checksum of RFC 1071. */
final class Checksum {
    private Checksum() {}

    /** Over an even number of bytes, and whatever a pseudo-header adds to them. */
    static short of(ByteBuffer packet, int from, int to, int addend) {
        int sum = addend;
        for (int at = from; at < to; at += 2) {
            sum += Short.toUnsignedInt(packet.getShort(at));
        }
        sum = (sum & 0xffff) + (sum >>> 16);
        return (short) ~(sum + (sum >>> 16));
    }
}
