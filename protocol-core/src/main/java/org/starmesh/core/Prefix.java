package org.starmesh.core;

import java.nio.ByteBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A range of destination addresses. It never has host bits set.
 *
 * @param source makes an IPv6 prefix source-specific: it then matches only packets from this range (RFC 9079). Such
 *     prefixes sort after all others.
 */
public record Prefix(Address address, int length, @Nullable Prefix source) implements Comparable<Prefix> {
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
        if (source != null
                && (address.isIpv4() || source.address.isIpv4() || source.length == 0 || source.isSourceSpecific())) {
            throw new IllegalArgumentException(address + "/" + length + " cannot have the source " + source);
        }
    }

    /** A prefix that matches packets from any source. */
    public Prefix(Address address, int length) {
        this(address, length, null);
    }

    public static Prefix host(Address address) {
        return new Prefix(address, address.bitLength());
    }

    /** This destination, for packets from the given IPv6 range only. A range of length 0 stands for any source. */
    public Prefix from(Prefix sources) {
        return new Prefix(address, length, sources.length == 0 ? null : sources);
    }

    public boolean isSourceSpecific() {
        return source != null;
    }

    /** This prefix without its source. */
    public Prefix destination() {
        return source == null ? this : new Prefix(address, length);
    }

    /** Whether the destination range holds the address. */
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
        return source == null || source.isRoutable();
    }

    private static Address ipv6Starting(int group) {
        return Address.of(ByteBuffer.allocate(16).putShort((short) group).array());
    }

    @Override
    public int compareTo(Prefix other) {
        int bySource = source == null || other.source == null
                ? Boolean.compare(isSourceSpecific(), other.isSourceSpecific())
                : source.compareTo(other.source);
        if (bySource != 0) {
            return bySource;
        }
        int byAddress = address.compareTo(other.address);
        return byAddress != 0 ? byAddress : length - other.length;
    }

    @Override
    public String toString() {
        return address + "/" + length + (source == null ? "" : " from " + source);
    }
}
