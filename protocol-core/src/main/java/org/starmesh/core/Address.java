package org.starmesh.core;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** An IPv4 or IPv6 address. IPv4 sorts first. */
public final class Address implements Comparable<Address> {
    private final byte[] bytes;

    private Address(byte[] bytes) {
        this.bytes = bytes;
    }

    /** From 4 or 16 bytes in network order. */
    public static Address of(byte[] bytes) {
        if (bytes.length != 4 && bytes.length != 16) {
            throw new IllegalArgumentException("an address has 4 or 16 bytes, not " + bytes.length);
        }
        return new Address(bytes.clone());
    }

    public static Address ipv4(int bits) {
        return new Address(ByteBuffer.allocate(4).putInt(bits).array());
    }

    public byte[] bytes() {
        return bytes.clone();
    }

    public boolean isIpv4() {
        return bytes.length == 4;
    }

    public int bitLength() {
        return 8 * bytes.length;
    }

    /** This address with every bit after the first {@code length} cleared. */
    public Address masked(int length) {
        byte[] kept = new byte[bytes.length];
        System.arraycopy(bytes, 0, kept, 0, length / 8);
        if (length % 8 != 0) {
            kept[length / 8] = (byte) (bytes[length / 8] & (0xff00 >> (length % 8)));
        }
        return new Address(kept);
    }

    @Override
    public int compareTo(Address other) {
        return bytes.length != other.bytes.length
                ? bytes.length - other.bytes.length
                : Arrays.compareUnsigned(bytes, other.bytes);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Address address && Arrays.equals(bytes, address.bytes);
    }

    @Override
    public int hashCode() {
        // Arrays.hashCode collides heavily on addresses that differ only in their last two bytes.
        int hash = 0;
        for (byte each : bytes) {
            hash = hash * 257 + (each & 0xff);
        }
        return hash;
    }

    @Override
    public String toString() {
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
