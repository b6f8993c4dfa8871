package org.starmesh.core.dst;

import java.util.function.Predicate;
import org.starmesh.core.RouterId;
import org.starmesh.core.demand.Deadlines;

/**
 * The destinations that a recent query or reply has named. The others are forgotten, so an idle mesh sends no updates.
 */
final class KnownDestinations {
    private final Deadlines<RouterId> knownUntil = new Deadlines<>();
    private final int most;

    KnownDestinations(int most) {
        this.most = most;
    }

    boolean contains(RouterId destination) {
        return knownUntil.keys().contains(destination);
    }

    /** Returns whether the destination is new. At the limit, a new one is not added. */
    boolean add(RouterId destination, long until) {
        return (knownUntil.keys().size() < most || contains(destination)) && knownUntil.set(destination, until);
    }

    /** Forgets the destinations that are due, but renews those in use. Returns whether any was forgotten. */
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
