package org.starmesh.kernel.packet;

import java.nio.ByteBuffer;

/** The Internet checksum of RFC 1071. */
public final class Checksum {
    private Checksum() {}

    /**
     * Sums the bytes from {@code from} up to {@code to}, which must be under 64 KB. {@code addend} is the sum of any
     * pseudo-header fields that lie outside them.
     */
    public static short of(ByteBuffer packet, int from, int to, int addend) {
        int sum = addend;
        for (int at = from; at < to; at += 2) {
            sum += at + 1 < to ? packet.getChar(at) : (packet.get(at) & 0xff) << 8;
        }
        sum = (sum & 0xffff) + (sum >>> 16);
        return (short) ~(sum + (sum >>> 16));
    }
}
