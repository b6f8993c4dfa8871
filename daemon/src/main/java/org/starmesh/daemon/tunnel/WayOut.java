package org.starmesh.daemon.tunnel;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.fib.RouteMapping;
import org.starmesh.daemon.tunnel.ForeignWays.ForeignWay;
import org.starmesh.daemon.tunnel.MeshWays.MeshWay;
import org.starmesh.kernel.route.KernelRoute;

/**
 * The way that an endpoint's packets take if none may enter a tunnel.
 *
 * @param route the route to imitate; empty if the packets must leave our table
 */
record WayOut(Kind kind, Optional<KernelRoute> route) {
    enum Kind {
        FOREIGN,
        MESH,

        /** Over the mesh, by next hops that the router no longer maintains. */
        FORMER_MESH,

        /** An on-demand mode has yet to find it. */
        UNDISCOVERED,
        NONE
    }

    /** The ranges of RFC 1918, RFC 6598 and RFC 4193. */
    private static final List<Prefix> PRIVATE = List.of(
            new Prefix(Address.ipv4(0x0a00_0000), 8),
            new Prefix(Address.ipv4(0xac10_0000), 12),
            new Prefix(Address.ipv4(0xc0a8_0000), 16),
            new Prefix(Address.ipv4(0x6440_0000), 10),
            new Prefix(Address.of(Arrays.copyOf(new byte[] {(byte) 0xfc}, 16)), 7));

    /**
     * A live route of the node's own wins if it is as long as the mesh's, or if the endpoint is a public address: a relay
     * might hand such a packet back, or to a tunnel of its own.
     *
     * @param caught the longest prefix around the endpoint within which routes are discovered
     */
    static WayOut choose(
            Address endpoint,
            Optional<ForeignWay> foreign,
            List<MeshWay> meshWays,
            Optional<Prefix> caught,
            RouteMapping mapping) {
        WayOut mesh = new WayOut(caught.isPresent() ? Kind.UNDISCOVERED : Kind.NONE, Optional.empty());
        int meshLength = caught.map(Prefix::length).orElse(0);
        for (MeshWay way : meshWays) {
            KernelRoute route = mapping.translate(way.route());
            if (route != null
                    && (!route.isSourceSpecific() || route.preferredSource().isPresent())) {
                if (route.prefixLength() >= meshLength) {
                    mesh = new WayOut(way.isFormer() ? Kind.FORMER_MESH : Kind.MESH, Optional.of(route));
                    meshLength = route.prefixLength();
                }
                break;
            }
        }
        if (foreign.isEmpty()) {
            return mesh;
        }
        boolean isPublic = PRIVATE.stream().noneMatch(range -> range.contains(endpoint));
        boolean outranks = isPublic || foreign.get().route().prefixLength() >= meshLength;
        boolean foreignWins = foreign.get().isDead() ? outranks && mesh.route.isEmpty() : outranks;
        return foreignWins ? new WayOut(Kind.FOREIGN, Optional.of(foreign.get().route())) : mesh;
    }

    /** Whether a foreign route already wins against a route of ours with that length, and against its halves. */
    boolean prevailsOver(int length, int ownTable) {
        return kind == Kind.FOREIGN
                && route.filter(each -> each.table() == ownTable)
                        .filter(each ->
                                each.isSourceSpecific() ? each.prefixLength() == 128 : each.prefixLength() > length + 1)
                        .isPresent();
    }

    /** A throw route passes the packets on to the tables after ours, and so fails them if there is none. */
    KernelRoute pin(Address endpoint, Config.KernelSettings marks) {
        Optional<KernelRoute> model = route.filter(each -> each.table() == marks.table());
        return new KernelRoute(
                Addresses.inet(endpoint),
                endpoint.bitLength(),
                model.isPresent() ? KernelRoute.UNICAST : KernelRoute.THROW,
                marks.table(),
                marks.protocol(),
                marks.metric(),
                model.flatMap(KernelRoute::preferredSource),
                model.map(KernelRoute::nextHops).orElse(List.of()));
    }
}
