package org.starmesh.daemon.status;

import java.util.Optional;
import org.starmesh.core.Peer;
import org.starmesh.core.RouterId;

/** Who is who at this moment. It is asked only on the routing thread, and its answers are immutable. */
public interface Naming {
    Directory directory();

    /** The neighbor that has this address, if one has. */
    default Optional<RouterId> routerAt(Peer nextHop) {
        return Optional.empty();
    }
}
