package org.starmesh.core.nsr;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Constant;
import org.starmesh.core.RouterId;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.ByteWriter;
import org.starmesh.core.wire.MalformedException;

/**
 * The header of a data packet, as its receiver sees it. The routers visited are listed by router id, so that a repair
 * can avoid them. The routers ahead are usually listed by one-byte neighbor id.
 */
final class SourceRoute {
    static final int MAX_HOPS = (int) Constant.NSR_MAX_HOPS.most();

    static final int FORMAT = 0xd1;
    private static final int ROUTER_IDS_FLAG = 1;
    private static final int LINK_STATES_FLAG = 2;
    private static final int FIXED_BYTES = 9;

    /** The most bytes that one link state in a data packet takes. */
    static final int STATE_BYTES = 16;

    final RouterId destination;
    /** From the source to the sender. */
    final int[] visited;
    /** The routers after the receiver. */
    final int[] ahead;
    /** Whether {@link #ahead} holds router ids rather than neighbor ids. */
    final boolean usesRouterIds;
    /** How many routers, from the receiver on, are not in the route that the source chose. */
    final int offRouteHops;
    /** Null, or the state of each relay's link to the router before it. */
    final @Nullable List<Nls> states;

    SourceRoute(
            RouterId destination,
            int[] visited,
            int[] ahead,
            boolean usesRouterIds,
            int offRouteHops,
            @Nullable List<Nls> states) {
        this.destination = destination;
        this.visited = visited;
        this.ahead = ahead;
        this.usesRouterIds = usesRouterIds;
        this.offRouteHops = offRouteHops;
        this.states = states;
    }

    /** The route along a path, as the path's first hop will receive it. */
    static SourceRoute along(
            ShortestPaths.Path path,
            int[] visited,
            boolean wantsRouterIds,
            int offRouteHops,
            @Nullable List<Nls> states) {
        List<ShortestPaths.Path> later = path.steps().subList(1, path.hops());
        boolean usesRouterIds = wantsRouterIds || later.stream().anyMatch(step -> step.id() == 0);
        int[] ahead = later.stream()
                .mapToInt(step -> usesRouterIds ? step.router().bits() : step.id())
                .toArray();
        return new SourceRoute(path.router(), visited, ahead, usesRouterIds, offRouteHops, states);
    }

    /** Leaves the buffer at the end of the header. */
    static SourceRoute read(ByteBuffer in) throws MalformedException {
        need(in, FIXED_BYTES);
        int format = in.get() & 0xff;
        int flags = in.get();
        int offRouteHops = in.get() & 0xff;
        int[] visited = new int[in.get() & 0xff];
        int[] ahead = new int[in.get() & 0xff];
        if (format != FORMAT || visited.length == 0 || visited.length + ahead.length > MAX_HOPS) {
            throw new MalformedException("not a source route of 1 to " + MAX_HOPS + " hops");
        }
        boolean usesRouterIds = (flags & ROUTER_IDS_FLAG) != 0;
        RouterId destination = new RouterId(u32(in));
        need(in, 4 * visited.length + (usesRouterIds ? 4 : 1) * ahead.length);
        Arrays.setAll(visited, _i -> u32(in));
        Arrays.setAll(ahead, _i -> usesRouterIds ? u32(in) : in.get() & 0xff);
        return new SourceRoute(
                destination,
                visited,
                ahead,
                usesRouterIds,
                offRouteHops,
                (flags & LINK_STATES_FLAG) == 0 ? null : readStates(in));
    }

    private static List<Nls> readStates(ByteBuffer in) throws MalformedException {
        need(in, 2);
        int length = (in.get() & 0xff) << 8 | (in.get() & 0xff);
        need(in, length);
        if (length > MAX_HOPS * STATE_BYTES) {
            throw new MalformedException("a data packet carries too much link state");
        }
        byte[] bytes = new byte[length];
        in.get(bytes);
        return Nls.readAll(new ByteReader(bytes));
    }

    /** Reads in network order, whatever the byte order of the host's buffer. */
    private static int u32(ByteBuffer in) {
        return in.get() << 24 | (in.get() & 0xff) << 16 | (in.get() & 0xff) << 8 | (in.get() & 0xff);
    }

    private static void need(ByteBuffer in, int bytes) throws MalformedException {
        if (in.remaining() < bytes) {
            throw new MalformedException("cut short");
        }
    }

    byte[] encode() {
        ByteWriter out = new ByteWriter()
                .u8(FORMAT)
                .u8((usesRouterIds ? ROUTER_IDS_FLAG : 0) | (states == null ? 0 : LINK_STATES_FLAG))
                .u8(offRouteHops)
                .u8(visited.length)
                .u8(ahead.length)
                .router(destination);
        for (int router : visited) {
            out.u32(router);
        }
        for (int hop : ahead) {
            if (usesRouterIds) {
                out.u32(hop);
            } else {
                out.u8(hop);
            }
        }
        if (states != null) {
            ByteWriter carried = Nls.writeAll(states, new ByteWriter());
            out.u16(carried.size()).append(carried);
        }
        return out.toArray();
    }

    RouterId source() {
        return new RouterId(visited[0]);
    }

    RouterId sender() {
        return new RouterId(visited[visited.length - 1]);
    }

    boolean hasVisited(RouterId router) {
        for (int each : visited) {
            if (each == router.bits()) {
                return true;
            }
        }
        return false;
    }

    int[] visitedAnd(RouterId router) {
        int[] longer = Arrays.copyOf(visited, visited.length + 1);
        longer[visited.length] = router.bits();
        return longer;
    }

    List<RouterId> visitedRouters() {
        return Arrays.stream(visited).mapToObj(RouterId::new).toList();
    }

    SourceRoute withStates(@Nullable List<Nls> carried) {
        return new SourceRoute(destination, visited, ahead, usesRouterIds, offRouteHops, carried);
    }

    String describe() {
        return "to " + destination + " by " + visitedRouters() + ", then "
                + Arrays.stream(ahead)
                        .mapToObj(hop -> usesRouterIds ? new RouterId(hop).toString() : "#" + hop)
                        .toList();
    }
}
