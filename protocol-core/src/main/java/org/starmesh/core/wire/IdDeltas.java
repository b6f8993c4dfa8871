package org.starmesh.core.wire;

import java.util.ArrayList;
import java.util.List;
import org.starmesh.core.Capacity;
import org.starmesh.core.RouterId;

/**
 * Delta encoding of a sorted list of router ids. The first is a signed difference from the sender's id, and each of the
 * others an unsigned difference from the one before.
 */
public final class IdDeltas {
    private static final long MAX_ID = 0xffff_ffffL;

    private RouterId last;
    private int count;

    public IdDeltas(RouterId root) {
        last = root;
    }

    public static ByteWriter encode(RouterId sender, List<RouterId> sorted) {
        ByteWriter out = new ByteWriter();
        IdDeltas steps = new IdDeltas(sender);
        sorted.forEach(router -> out.varint(steps.deltaTo(router)));
        return out;
    }

    /** Reads ids until the input ends. */
    public static List<RouterId> decode(RouterId sender, ByteReader in) throws MalformedException {
        List<RouterId> routers = new ArrayList<>();
        for (IdDeltas steps = new IdDeltas(sender); in.hasMore(); ) {
            routers.add(steps.take(in.varint()));
        }
        return routers;
    }

    public long deltaTo(RouterId next) {
        long step = count++ == 0 ? signedDelta(last, next) : Integer.toUnsignedLong(next.bits() - last.bits());
        last = next;
        return step;
    }

    public RouterId take(long step) throws MalformedException {
        if (count++ == 0) {
            last = takeSigned(last, step);
        } else if (Integer.toUnsignedLong(last.bits()) + step > MAX_ID || count > 2 * Capacity.FULL.routers()) {
            throw new MalformedException("a list of ids is too long or runs past the largest");
        } else {
            last = new RouterId(last.bits() + (int) step);
        }
        return last;
    }

    /** The difference in zigzag encoding, so that a small one in either direction makes a short varint. */
    public static long signedDelta(RouterId from, RouterId to) {
        int step = to.bits() - from.bits();
        return Integer.toUnsignedLong((step << 1) ^ (step >> 31));
    }

    public static RouterId takeSigned(RouterId from, long step) throws MalformedException {
        if (step > MAX_ID) {
            throw new MalformedException("a step between ids is too large");
        }
        return new RouterId(from.bits() + ((int) (step >>> 1) ^ -(int) (step & 1)));
    }
}
