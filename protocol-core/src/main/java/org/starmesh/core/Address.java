package org.starmesh.core;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** An IPv4 or IPv6 address. IPv4 sorts first. */
public final class Address implements Comparable<Address> {
    /**
     * The address's bits start at the top of {@code high}. Two longs are used, and not an array, because tables compare
     * addresses constantly and an array would cost one more memory access.
     */
    private final long high;

    private final long low;
    private final int bitLength;

    private Address(long high, long low, int bitLength) {
        this.high = high;
        this.low = low;
        this.bitLength = bitLength;
    }

    /** From 4 or 16 bytes in network order. */
    public static Address of(byte[] bytes) {
        if (bytes.length != 4 && bytes.length != 16) {
            throw new IllegalArgumentException("an address has 4 or 16 bytes, not " + bytes.length);
        }
        ByteBuffer in = ByteBuffer.wrap(bytes);
        return bytes.length == 4 ? ipv4(in.getInt()) : new Address(in.getLong(), in.getLong(), 128);
    }

    public static Address ipv4(int bits) {
        return new Address((long) bits << 32, 0, 32);
    }

    public byte[] bytes() {
        return isIpv4()
                ? ByteBuffer.allocate(4).putInt((int) (high >>> 32)).array()
                : ByteBuffer.allocate(16).putLong(high).putLong(low).array();
    }

    public boolean isIpv4() {
        return bitLength == 32;
    }

    public int bitLength() {
        return bitLength;
    }

    /** This address with every bit after the first {@code length} cleared. */
    public Address masked(int length) {
        return length == bitLength ? this : new Address(high & topBits(length), low & topBits(length - 64), bitLength);
    }

    private static long topBits(int count) {
        return count <= 0 ? 0 : count >= 64 ? -1 : -1L << (64 - count);
    }

    @Override
    public int compareTo(Address other) {
        if (bitLength != other.bitLength) {
            return bitLength - other.bitLength;
        }
        return high != other.high ? Long.compareUnsigned(high, other.high) : Long.compareUnsigned(low, other.low);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Address address
                && high == address.high
                && low == address.low
                && bitLength == address.bitLength;
    }

    @Override
    public int hashCode() {
        // Without the multiplier, IPv6 addresses whose two halves differ by opposite amounts would collide.
        return Long.hashCode(high + low * 0x9e3779b97f4a7c15L);
    }

    @Override
    public String toString() {
        byte[] bytes = bytes();
        if (isIpv4()) {
            return (bytes[0] & 0xff) + "." + (bytes[1] & 0xff) + "." + (bytes[2] & 0xff) + "." + (bytes[3] & 0xff);
        }
        StringBuilder groups = new StringBuilder(":");
        for (int i = 0; i < 16; i += 2) {
            groups.append(Integer.toHexString(((bytes[i] & 0xff) << 8) | (bytes[i + 1] & 0xff)))
                    .append(':');
        }
        // RFC 5952: the first longest run of two or more zero groups becomes "::".
        for (int run = 8; run >= 2; run--) {
            int at = groups.indexOf(":" + "0:".repeat(run));
            if (at >= 0) {
                int end = at + 2 * run + 1;
                return groups.substring(Math.min(1, at), at) + "::"
                        + groups.substring(end, Math.max(end, groups.length() - 1));
            }
        }
        return groups.substring(1, groups.length() - 1);
    }
}
