package org.starmesh.core.stara;

import java.util.ArrayList;
import java.util.List;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.ByteWriter;
import org.starmesh.core.wire.MalformedException;
import org.starmesh.core.wire.PrefixListCodec;

/**
 * A router's distance to one announcer of a prefix, as it tells the routers that can send to it.
 *
 * @param sequence the announcer's sequence number, which wraps. Within one number, a router's distance only falls or is
 *     withdrawn.
 */
record Offer(Key key, int sequence, int distance) {
    static final int WITHDRAWN = 0xffff;

    /** Names a destination. */
    record Key(Prefix prefix, RouterId announcer) implements Comparable<Key> {
        static Key read(ByteReader in) throws MalformedException {
            return new Key(PrefixListCodec.decodePrefix(in), in.router());
        }

        ByteWriter writeTo(ByteWriter out) {
            return PrefixListCodec.encode(prefix, out).router(announcer);
        }

        @Override
        public int compareTo(Key other) {
            int byPrefix = prefix.compareTo(other.prefix);
            return byPrefix != 0 ? byPrefix : announcer.compareTo(other.announcer);
        }

        @Override
        public String toString() {
            return prefix + " at " + announcer;
        }
    }

    /** Reads offers until the input ends. */
    static List<Offer> readAll(ByteReader in) throws MalformedException {
        List<Offer> offers = new ArrayList<>();
        while (in.hasMore()) {
            offers.add(new Offer(Key.read(in), in.u32(), in.varintUpTo(WITHDRAWN)));
        }
        return offers;
    }

    static ByteWriter writeAll(List<Offer> offers, ByteWriter out) {
        offers.forEach(offer -> offer.key.writeTo(out).u32(offer.sequence).varint(offer.distance));
        return out;
    }

    String describe() {
        return "  " + key + (distance == WITHDRAWN ? " withdrawn" : " at distance " + distance) + ", sequence "
                + Integer.toUnsignedString(sequence);
    }
}
