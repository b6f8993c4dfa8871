package org.starmesh.core;

/** The far end of a link. One address on two interfaces is two peers. */
public record Peer(String interfaceName, Address address) {
    @Override
    public String toString() {
        return address + " on " + interfaceName;
    }
}
