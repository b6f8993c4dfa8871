package org.starmesh.core.survey;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouteStatus;
import org.starmesh.core.RouterId;
import org.starmesh.core.Settings;
import org.starmesh.core.Topology;

/** What surveys and traces need to know of the rest of the router. */
public interface RoutingView {
    Settings settings();

    List<Prefix> announced();

    List<NeighborStatus> links(long now);

    List<RouteStatus> routes();

    Topology topology();

    int routerCount();

    @Nullable
    Peer nextHopTo(RouterId router);

    boolean isOnDemand();

    /** Whether a packet's source chooses its whole path. */
    boolean isSourceRouted();
}
