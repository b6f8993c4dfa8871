package org.starmesh.core.prefix;

import java.util.stream.IntStream;
import org.starmesh.core.Cost;
import org.starmesh.core.RouterId;

/**
 * A pretend router behind a real one, which announces those of the owner's prefixes that have one cost. The link to it
 * has that cost. Every router therefore adds the cost, even one from before there were costs, and all stay free of loops.
 *
 * @param sourceSpecific such prefixes have stubs of their own, since the first release relays a stub but not them
 */
public record Stub(RouterId owner, int cost, boolean sourceSpecific) {
    /** Ids lie in 224.0.0.0/4. That cannot be routed, so they imply no announcement. */
    private static final int ID_RANGE = 0xe0000000;

    private static final int ID_RANGE_MASK = 0xf0000000;

    /** A hash of the components. So a stub is recognized from the link that leads to it, and needs no flag on the wire. */
    public RouterId id() {
        long key = (Integer.toUnsignedLong(owner.bits()) << 16) + 2L * cost + (sourceSpecific ? 1 : 0);
        long mixed = key * 0x9e3779b97f4a7c15L;
        mixed = (mixed ^ (mixed >>> 32)) * 0x9e3779b97f4a7c15L;
        return new RouterId(ID_RANGE | (int) (mixed >>> 36));
    }

    /** Whether the id is that of one of the owner's stubs. Without the link's cost, this has to try every cost. */
    public static boolean belongsTo(RouterId owner, RouterId id) {
        return (id.bits() & ID_RANGE_MASK) == ID_RANGE
                && IntStream.rangeClosed(1, Cost.LINK_LIMIT.value()).anyMatch(cost -> isTailOf(owner, id, cost));
    }

    /** Whether a link of this cost leads to a stub of its head. */
    public static boolean isTailOf(RouterId head, RouterId tail, int cost) {
        return (tail.bits() & ID_RANGE_MASK) == ID_RANGE
                && (tail.equals(new Stub(head, cost, false).id()) || tail.equals(new Stub(head, cost, true).id()));
    }
}
