package org.starmesh.core.detour;

import java.util.List;
import java.util.stream.Stream;
import org.starmesh.core.RouterId;
import org.starmesh.core.link.Adjacency;

/**
 * The way by which one router offers to deliver a prefix.
 *
 * @param announcer the router or stub at its end
 * @param routers those that come after the offering router, up to the first that has an ordinary route or is the
 *     announcer. The list is empty if the offering router is such a one itself.
 */
public record DetourPath(RouterId announcer, int distance, List<RouterId> routers) {
    public static final int MAX_ROUTERS = 64;
    static final int MAX_DISTANCE = 1 << 30;

    /** The offer of a router that has an ordinary route. */
    public static DetourPath ordinary(RouterId announcer, int distance) {
        return new DetourPath(announcer, distance, List.of());
    }

    /** This offer of the neighbor, as a path of this router. */
    DetourPath through(Adjacency neighbor) {
        return new DetourPath(
                announcer,
                distance + neighbor.cost().value(),
                Stream.concat(Stream.of(neighbor.router()), routers.stream()).toList());
    }

    /** The known routers from the start to the last, which is the announcer or the owner of its stub. */
    public List<RouterId> between(RouterId start, RouterId last) {
        return Stream.of(List.of(start), routers, List.of(last))
                .flatMap(List::stream)
                .distinct()
                .toList();
    }
}
