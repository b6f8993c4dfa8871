package org.starmesh.core.dst;

import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.output.Limits;

/** The destinations that a query or a reply has lately told of. Forgetting the others is what makes an idle mesh silent. */
final class KnownDestinations {
    private final Map<RouterId, Long> knownUntil = new HashMap<>();
    private long nextWake = Router.NEVER;

    boolean contains(RouterId destination) {
        return knownUntil.containsKey(destination);
    }

    /** Returns whether it is new. */
    boolean add(RouterId destination, long until) {
        if (knownUntil.size() >= Limits.ROUTERS && !contains(destination)) {
            return false;
        }
        nextWake = Math.min(nextWake, until);
        return knownUntil.put(destination, until) == null;
    }

    /** Those in use are kept. Returns whether any was forgotten. */
    boolean expire(Stream<RouterId> inUse, long keptUntil, long now) {
        inUse.forEach(destination -> add(destination, keptUntil));
        boolean forgotten = knownUntil.values().removeIf(until -> now >= until);
        nextWake = knownUntil.values().stream().min(Long::compare).orElse(Router.NEVER);
        return forgotten;
    }

    long nextWake() {
        return nextWake;
    }
}
