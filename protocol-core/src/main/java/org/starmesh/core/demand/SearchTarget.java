package org.starmesh.core.demand;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.ByteWriter;
import org.starmesh.core.wire.MalformedException;

/**
 * What a search looks for: a prefix that holds the address, and is at least as long as the mesh prefix that holds it.
 *
 * @param minLength keeps a gateway's default route from answering for a node of the mesh
 */
public record SearchTarget(Address address, int minLength) {

    /** For an address outside every mesh prefix, a prefix of any length answers. */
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

    /** A target that any prefix holding the address answers. */
    public static SearchTarget anyFor(Address address) {
        return new SearchTarget(address, 0);
    }

    /** A target that finds a known prefix again. */
    public static SearchTarget of(Prefix prefix) {
        return new SearchTarget(prefix.address(), prefix.length());
    }

    public ByteWriter writeTo(ByteWriter out) {
        return out.address(address).varint(minLength);
    }

    public boolean isAnsweredBy(Prefix prefix) {
        return prefix.length() >= minLength && prefix.contains(address);
    }

    /**
     * Whether a router that announces this prefix may stop the flood. Only a host route may, since a longer match could
     * lie further on.
     */
    public boolean isSettledBy(@Nullable Prefix answer) {
        return answer != null && answer.length() == address.bitLength();
    }

    @Override
    public String toString() {
        return address + " within /" + minLength;
    }
}
