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
 * @param minLength keeps a gateway's default route from answering for a node of the mesh
 */
public record SearchTarget(Address address, int minLength) {

    /** An address outside every mesh prefix takes any prefix. */
    public static SearchTarget of(Address address, List<Prefix> meshPrefixes) {
        int minLength = 0;
        for (Prefix prefix : meshPrefixes) {
            minLength = prefix.length() > minLength && prefix.contains(address) ? prefix.length() : minLength;
        }
        return new SearchTarget(address, minLength);
    }

    public static SearchTarget read(ByteReader in) throws MalformedException {
        Address address = in.address();
        return new SearchTarget(address, in.varintUpTo(address.bitLength()));
    }

    /** Takes any prefix that holds the address. */
    public static SearchTarget anyFor(Address address) {
        return new SearchTarget(address, 0);
    }

    /** Finds a known prefix again. */
    public static SearchTarget of(Prefix prefix) {
        return new SearchTarget(prefix.address(), prefix.length());
    }

    public ByteWriter writeTo(ByteWriter out) {
        return out.address(address).varint(minLength);
    }

    public boolean isAnsweredBy(Prefix prefix) {
        return prefix.length() >= minLength && prefix.contains(address);
    }

    /** Whether a search ends at a router with this answer. A longer prefix may lie beyond the announcer of a short one. */
    public boolean isSettledBy(@Nullable Prefix answer) {
        return answer != null && answer.length() == address.bitLength();
    }

    @Override
    public String toString() {
        return address + " within /" + minLength;
    }
}
