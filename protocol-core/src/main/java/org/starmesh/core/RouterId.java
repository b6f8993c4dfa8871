package org.starmesh.core;

/** A router's name: 32 bits, written like an IPv4 address and ordered as an unsigned number. */
public record RouterId(int bits) implements Comparable<RouterId> {
    @Override
    public int compareTo(RouterId other) {
        return Integer.compareUnsigned(bits, other.bits);
    }

    @Override
    public String toString() {
        return Address.ipv4(bits).toString();
    }
}
