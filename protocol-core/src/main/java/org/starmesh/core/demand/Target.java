package org.starmesh.core.demand;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.ByteWriter;
import org.starmesh.core.wire.MalformedException;

/**
 * What a search looks for: a prefix that holds the address and is no shorter than the mesh prefix that does.
 *
 * @param leastLength keeps a gateway's default route from answering for a node of the mesh
 */
public record Target(Address address, int leastLength) {

    /** An address outside every mesh prefix takes any prefix. */
    public static Target of(Address address, List<Prefix> meshPrefixes) {
        int least = 0;
        for (Prefix prefix : meshPrefixes) {
            least = prefix.length() > least && prefix.contains(address) ? prefix.length() : least;
        }
        return new Target(address, least);
    }

    public static Target read(ByteReader in) throws MalformedException {
        Address address = in.address();
        return new Target(address, in.varintUpTo(address.bitLength()));
    }

    /** Takes any prefix that holds the address. */
    public static Target anyFor(Address address) {
        return new Target(address, 0);
    }

    /** Finds a known prefix again. */
    public static Target of(Prefix prefix) {
        return new Target(prefix.address(), prefix.length());
    }

    public ByteWriter writeTo(ByteWriter out) {
        return out.address(address).varint(leastLength);
    }

    public boolean isAnsweredBy(Prefix prefix) {
        return prefix.length() >= leastLength && prefix.contains(address);
    }

    /** Whether a search ends at a router with this answer. A longer prefix may lie beyond the announcer of a short one. */
    public boolean isSettledBy(@Nullable Prefix answer) {
        return answer != null && answer.length() == address.bitLength();
    }

    @Override
    public String toString() {
        return address + " within /" + leastLength;
    }
}
