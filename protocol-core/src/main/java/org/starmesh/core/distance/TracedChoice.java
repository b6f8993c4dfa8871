package org.starmesh.core.distance;

import org.jspecify.annotations.Nullable;
import org.starmesh.core.Peer;
import org.starmesh.core.detour.DetourPath;

/** The route chosen for one prefix. */
public final class TracedChoice {
    final TracedAnnouncer announcer;

    /** Null for an ordinary route, which follows the routing table. */
    final @Nullable DetourPath detour;

    private final Peer nextHop;

    TracedChoice(TracedAnnouncer announcer, Peer nextHop, @Nullable DetourPath detour) {
        this.announcer = announcer;
        this.nextHop = nextHop;
        this.detour = detour;
    }

    public Peer nextHop() {
        return nextHop;
    }
}
