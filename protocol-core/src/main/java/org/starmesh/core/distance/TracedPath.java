package org.starmesh.core.distance;

import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.RouterId;

/** A path from a table's root, as a linked list from its end. The paths of one table share their beginnings. */
final class TracedPath {
    static final int MAX_HOPS = 255;

    final RouterId end;
    final @Nullable TracedPath before;
    final int hops;
    /** The table's distance to the end, or 0 if this is only the beginning of a path to another destination. */
    final int distance;

    TracedPath(RouterId root) {
        this(root, null, 0, 0);
    }

    private TracedPath(RouterId end, @Nullable TracedPath before, int hops, int distance) {
        this.distance = distance;
        this.end = end;
        this.before = before;
        this.hops = hops;
    }

    TracedPath then(RouterId next, int itsDistance) {
        return new TracedPath(next, this, hops + 1, itsDistance);
    }

    boolean anyMatch(Predicate<RouterId> test) {
        for (TracedPath at = this; at != null; at = at.before) {
            if (test.test(at.end)) {
                return true;
            }
        }
        return false;
    }

    /** The routers from the root to the end. */
    List<RouterId> routers() {
        RouterId[] routers = new RouterId[hops + 1];
        for (TracedPath at = this; at != null; at = at.before) {
            routers[at.hops] = at.end;
        }
        return List.of(routers);
    }
}
