package org.starmesh.core.dst;

import java.util.function.Predicate;
import org.starmesh.core.RouterId;
import org.starmesh.core.demand.Deadlines;
import org.starmesh.core.wire.Limits;

/** The destinations that a query or a reply has lately told of. Forgetting the others is what makes an idle mesh silent. */
final class KnownDestinations {
    private final Deadlines<RouterId> knownUntil = new Deadlines<>();

    boolean contains(RouterId destination) {
        return knownUntil.keys().contains(destination);
    }

    /** Returns whether it is new. */
    boolean add(RouterId destination, long until) {
        return (knownUntil.keys().size() < Limits.ROUTERS || contains(destination))
                && knownUntil.set(destination, until);
    }

    /** Those in use are kept. Returns whether any was forgotten. */
    boolean expire(Predicate<RouterId> inUse, long keptUntil, long now) {
        boolean forgotten = false;
        for (RouterId destination : knownUntil.takeDue(now)) {
            if (inUse.test(destination)) {
                knownUntil.set(destination, keptUntil);
            } else {
                forgotten = true;
            }
        }
        return forgotten;
    }

    long nextWake() {
        return knownUntil.next();
    }
}
