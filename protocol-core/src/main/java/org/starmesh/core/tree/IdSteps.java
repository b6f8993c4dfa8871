package org.starmesh.core.tree;

import org.starmesh.core.RouterId;
import org.starmesh.core.output.Limits;
import org.starmesh.core.wire.MalformedException;

/** Writes or reads a sorted run of ids: the first as a signed step from the sender's, the rest as steps upwards. */
final class IdSteps {
    private static final long LARGEST = 0xffff_ffffL;

    private RouterId last;
    private int count;

    IdSteps(RouterId root) {
        last = root;
    }

    long stepTo(RouterId next) {
        long step = count++ == 0 ? signedStep(last, next) : Integer.toUnsignedLong(next.bits() - last.bits());
        last = next;
        return step;
    }

    RouterId take(long step) throws MalformedException {
        if (count++ == 0) {
            last = takeSigned(last, step);
        } else if (Integer.toUnsignedLong(last.bits()) + step > LARGEST || count > 2 * Limits.ROUTERS) {
            throw new MalformedException("a list of ids is too long or runs past the largest");
        } else {
            last = new RouterId(last.bits() + (int) step);
        }
        return last;
    }

    /** Zigzag: small steps either way give small numbers. */
    static long signedStep(RouterId from, RouterId to) {
        int step = to.bits() - from.bits();
        return Integer.toUnsignedLong((step << 1) ^ (step >> 31));
    }

    static RouterId takeSigned(RouterId from, long step) throws MalformedException {
        if (step > LARGEST) {
            throw new MalformedException("a step between ids is too large");
        }
        return new RouterId(from.bits() + ((int) (step >>> 1) ^ -(int) (step & 1)));
    }
}
