package org.starmesh.daemon.node;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.Peer;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.daemon.base.Clock;
import org.starmesh.daemon.status.Directory;
import org.starmesh.daemon.status.Naming;

/** The names that the running router knows. Nothing is computed until someone asks. */
final class RouterNames implements Naming {
    private final Clock clock;
    private @Nullable Router router;
    private Directory directory = Directory.EMPTY;

    /** Lasts for one poll, which may set thousands of routes. */
    private @Nullable Map<Peer, RouterId> neighbors;

    RouterNames(Clock clock) {
        this.clock = clock;
    }

    /** Called before each poll. A new router is polled in the turn in which it starts. */
    void follow(Router running) {
        router = running;
        neighbors = null;
    }

    @Override
    public Directory directory() {
        if (router != null && !router.nameplates().equals(directory.plates())) {
            directory = new Directory(router.nameplates());
        }
        return directory;
    }

    @Override
    public Optional<RouterId> routerAt(Peer nextHop) {
        if (router == null) {
            return Optional.empty();
        }
        if (neighbors == null) {
            neighbors = new HashMap<>();
            for (NeighborStatus link : router.status(clock.nowMillis()).neighbors()) {
                if (link.state().isRoutedOver()) {
                    neighbors.put(link.peer(), link.router());
                    neighbors.put(link.ipv6NextHop().orElse(link.peer()), link.router());
                }
            }
        }
        return Optional.ofNullable(neighbors.get(nextHop));
    }
}
