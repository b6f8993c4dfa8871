package org.starmesh.core.engine;

import java.util.Collection;
import java.util.HashSet;
import java.util.Set;
import org.starmesh.core.Address;
import org.starmesh.core.Router;
import org.starmesh.core.Settings;
import org.starmesh.core.link.Adjacency;

/**
 * The first moments after a restart, while the kernel still forwards by the old routes and the neighbors still hold the
 * old report. Acting on half of the picture would undo both.
 */
final class Resumption {
    /** Several hellos, so that neighbors which were not next hops are heard too. */
    private static final long LEAST_MILLIS = 1500;

    private final Set<Address> awaited;
    private long startedAt = Router.NEVER;
    private long checkAt = Router.NEVER;

    Resumption(Set<Address> inheritedNextHops) {
        awaited = new HashSet<>(inheritedNextHops);
    }

    boolean isOver(Collection<Adjacency> neighbors, boolean modeIsInformed, long now) {
        startedAt = Math.min(startedAt, now);
        for (Adjacency neighbor : neighbors) {
            awaited.remove(neighbor.peer().address());
            neighbor.ipv6Peer().ifPresent(peer -> awaited.remove(peer.address()));
        }
        long age = now - startedAt;
        checkAt = startedAt + (age < LEAST_MILLIS ? LEAST_MILLIS : Settings.RESUME_LIMIT_MILLIS);
        return age >= Settings.RESUME_LIMIT_MILLIS || (age >= LEAST_MILLIS && awaited.isEmpty() && modeIsInformed);
    }

    long nextWake() {
        return checkAt;
    }
}
