package org.starmesh.core;

import java.nio.ByteBuffer;
import java.util.List;

/** A range of addresses. It never has host bits set. */
public record Prefix(Address address, int length) implements Comparable<Prefix> {
    private static final List<Prefix> UNROUTABLE = List.of(
            new Prefix(Address.ipv4(0), 8),
            new Prefix(Address.ipv4(0x7f000000), 8),
            new Prefix(Address.ipv4(0xe0000000), 4),
            host(Address.ipv4(-1)),
            new Prefix(ipv6Starting(0), 127),
            new Prefix(ipv6Starting(0xfe80), 10),
            new Prefix(ipv6Starting(0xff00), 8));

    public Prefix {
        if (length < 0 || length > address.bitLength()) {
            throw new IllegalArgumentException(address + "/" + length + " has an impossible length");
        }
        if (!address.masked(length).equals(address)) {
            throw new IllegalArgumentException(address + "/" + length + " has host bits set");
        }
    }

    public static Prefix host(Address address) {
        return new Prefix(address, address.bitLength());
    }

    public boolean contains(Address other) {
        return other.isIpv4() == address.isIpv4() && other.masked(length).equals(address);
    }

    /** Whether the prefix lies outside the unspecified, loopback, multicast, broadcast and IPv6 link-local ranges. */
    public boolean isRoutable() {
        for (Prefix range : UNROUTABLE) {
            if (length >= range.length && range.contains(address)) {
                return false;
            }
        }
        return true;
    }

    private static Address ipv6Starting(int group) {
        return Address.of(ByteBuffer.allocate(16).putShort((short) group).array());
    }

    @Override
    public int compareTo(Prefix other) {
        int byAddress = address.compareTo(other.address);
        return byAddress != 0 ? byAddress : length - other.length;
    }

    @Override
    public String toString() {
        return address + "/" + length;
    }
}
