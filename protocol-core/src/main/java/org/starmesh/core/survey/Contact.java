package org.starmesh.core.survey;

import org.jspecify.annotations.Nullable;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.Peer;
import org.starmesh.core.RouterId;

/**
 * Another router, and the way to talk to it.
 *
 * @param peer its end of a link; null if datagrams reach it by the kernel's routes
 */
record Contact(RouterId router, @Nullable Peer peer) {
    static Contact routed(RouterId router) {
        return new Contact(router, null);
    }

    static Contact over(NeighborStatus link) {
        return new Contact(link.router(), link.peer());
    }

    boolean isRouted() {
        return peer == null;
    }
}
