package org.starmesh.daemon.tunnel;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.starmesh.core.Action;
import org.starmesh.core.Address;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.Route;
import org.starmesh.core.Router;
import org.starmesh.core.ip.IpHeader;
import org.starmesh.daemon.base.Clock;
import org.starmesh.daemon.base.Part;
import org.starmesh.daemon.base.PartContext;
import org.starmesh.daemon.base.Throttle;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.fib.Reconciler;
import org.starmesh.daemon.fib.RouteLayer;
import org.starmesh.daemon.fib.RouteTranslator;
import org.starmesh.daemon.iface.Interfaces;
import org.starmesh.daemon.netstate.Exports;
import org.starmesh.daemon.netstate.NetStateWatch;
import org.starmesh.daemon.status.Diagnosable;
import org.starmesh.daemon.status.Finding;
import org.starmesh.daemon.tunnel.MeshWays.MeshWay;
import org.starmesh.daemon.tunnel.WayOut.Kind;
import org.starmesh.kernel.route.NextHop;
import org.starmesh.text.LogLevels.Topic;

/** Pins each endpoint that a route of ours would lead into a tunnel. It must run after the router and before the reconcilers. */
public final class EndpointGuard implements Part, Diagnosable {
    /** How long routes may wait for the reading of a tunnel. It normally takes a millisecond or two. */
    private static final long MAX_HOLD_MILLIS = 250;

    /** What the guard works with. */
    public record Surroundings(
            Config.KernelSettings marks,
            NetStateWatch watch,
            Exports exports,
            Interfaces interfaces,
            RouteTranslator translator,
            Reconciler reconciler,
            Predicate<Prefix> isCaught) {}

    private final TunnelWatch tunnels;
    private final Surroundings node;
    private final MeshWays mesh;
    private final LastResorts lastResorts;
    private final MarkedLookup lookup;
    private final RouteLayer layer;
    private final Clock clock;
    private final Throttle log;

    /** The pins of an earlier run that lead over the mesh. The router may know no such way any more. */
    private final Map<Address, Route> inherited = new HashMap<>();

    private NavigableSet<Address> endpoints = new TreeSet<>();
    private Set<Address> captured = Set.of();
    private Set<Prefix> vetoed = Set.of();
    private Map<Address, Pin> pins = Map.of();
    private boolean isOutdated;
    private boolean isHolding;
    private long holdEndMillis = Router.NEVER;

    public EndpointGuard(TunnelWatch tunnels, Surroundings node, PartContext context) {
        this.tunnels = tunnels;
        this.node = node;
        clock = context.clock();
        log = context.infoLog(Topic.ROUTE, 20);
        mesh = new MeshWays(node.reconciler()::wanted, tunnels::isTunnel);
        lastResorts = new LastResorts(tunnels, node.interfaces()::useLastResorts, context);
        lookup = new MarkedLookup(node.marks().table(), context.faults());
        layer = node.reconciler().layerAbove();
        tunnels.listen(() -> isOutdated = true);
    }

    /**
     * Takes in an action of the router, before it is carried out. Returns false if it must not be, because it would send
     * a tunnel's outer packet into a tunnel.
     */
    public boolean admit(Action action) {
        if (action instanceof Action.SetRoute set) {
            mesh.routeSet(set.route());
            routeChanged(set.route().prefix());
        } else if (action instanceof Action.RemoveRoute removal) {
            mesh.routeRemoved(removal.prefix());
            routeChanged(removal.prefix());
        } else if (action instanceof Action.NeighborUp up) {
            tunnels.refresh(up.peer().interfaceName(), true);
        } else if (action instanceof Action.LinkSuspected suspicion) {
            tunnels.refresh(suspicion.peer().interfaceName(), false);
        } else if (action instanceof Action.NeighborDown down) {
            neighborDown(down.peer().interfaceName());
        } else if (action instanceof Action.Release release) {
            return admit(release.packet(), release.nextHop());
        } else if (action instanceof Action.Encapsulate encapsulate) {
            return admit(encapsulate.packet(), encapsulate.to());
        }
        return true;
    }

    private boolean admit(ByteBuffer packet, Peer nextHop) {
        if (!tunnels.isTunnel(nextHop.interfaceName()) || !endpoints.contains(IpHeader.destination(packet))) {
            return true;
        }
        Address endpoint = IpHeader.destination(packet);
        // Without a pin, the tunnel's own packets already take another way, so this is not one of them.
        if (!pins.containsKey(endpoint) && captured.contains(endpoint)) {
            return true;
        }
        lastResorts.suspect(endpoint);
        return false;
    }

    private void routeChanged(Prefix prefix) {
        Address first = endpoints.ceiling(prefix.address());
        isOutdated |= first != null && prefix.contains(first);
    }

    private void neighborDown(String interfaceName) {
        tunnels.refresh(interfaceName, false);
        lastResorts.linkFailed(interfaceName);
        for (TunnelState tunnel : tunnels.under(interfaceName)) {
            inherited.keySet().removeAll(tunnel.endpoints());
            isOutdated = true;
        }
    }

    @Override
    public void runDue() {
        holdEndMillis =
                tunnels.isAwaited() ? Math.min(holdEndMillis, clock.nowMillis() + MAX_HOLD_MILLIS) : Router.NEVER;
        isHolding = tunnels.isAwaited() && clock.nowMillis() < holdEndMillis;
        node.reconciler().hold(isHolding);
        if (!isHolding && isOutdated) {
            isOutdated = false;
            pinEndpoints();
        }
        lastResorts.apply();
    }

    @Override
    public long nextWakeMillis() {
        if (isHolding) {
            return holdEndMillis;
        }
        return isOutdated ? 0 : Router.NEVER;
    }

    private void pinEndpoints() {
        updateEndpoints();
        ForeignWays foreign = new ForeignWays(
                node.watch().view(), node.exports(), node.marks().table());
        Map<Address, Pin> pinned = new TreeMap<>();
        Set<Address> nowCaptured = new HashSet<>();
        Set<Prefix> unwanted = new HashSet<>();
        for (TunnelState tunnel : tunnels.all()) {
            for (Address endpoint : tunnel.endpoints()) {
                Optional<Prefix> caught =
                        MeshWays.around(endpoint).filter(node.isCaught()).findFirst();
                WayOut way = WayOut.choose(
                        endpoint, foreign.best(endpoint, tunnel), meshWays(endpoint), caught, node.translator());
                lastResorts.wayIs(endpoint, way.kind());
                List<Route> capturing = mesh.capturing(endpoint);
                OptionalInt length = capturingLength(endpoint, capturing, caught, way);
                if (length.isEmpty()) {
                    continue;
                }
                nowCaptured.add(endpoint);
                if (isSolvedByMark(endpoint, tunnel)) {
                    continue;
                }
                // A pin cannot take the place of a source-specific route with the same destination.
                capturing.stream()
                        .map(Route::prefix)
                        .filter(each -> !endpoint.isIpv4() && each.length() == endpoint.bitLength())
                        .forEach(unwanted::add);
                if (!way.prevailsOver(length.getAsInt(), node.marks().table())) {
                    pinned.put(endpoint, new Pin(endpoint, tunnel.name(), way, foreign.existElsewhere(endpoint)));
                }
            }
        }
        captured = nowCaptured;
        install(pinned, unwanted);
    }

    /** The length of the route that would take the endpoint's packets astray, if there is one. */
    private OptionalInt capturingLength(Address endpoint, List<Route> capturing, Optional<Prefix> caught, WayOut way) {
        if (!capturing.isEmpty()) {
            return OptionalInt.of(capturing.get(0).prefix().length());
        }
        // A catch-all would hold back the packets that could bring the tunnel up, and then send them into it.
        return caught
                .filter(prefix -> way.kind() == Kind.FOREIGN
                        && mesh.covering(endpoint).stream()
                                .noneMatch(route -> route.prefix().length() >= prefix.length()))
                .stream()
                .mapToInt(Prefix::length)
                .findFirst();
    }

    /** The kernel can be asked only once the capturing route is installed. Until that turn, the endpoint is pinned. */
    private boolean isSolvedByMark(Address endpoint, TunnelState tunnel) {
        if (tunnel.mark() == 0) {
            return false;
        }
        isOutdated |= !captured.contains(endpoint);
        return captured.contains(endpoint) && lookup.bypassesOurTable(endpoint, tunnel);
    }

    private void updateEndpoints() {
        NavigableSet<Address> current = new TreeSet<>();
        tunnels.all().forEach(tunnel -> current.addAll(tunnel.endpoints()));
        if (current.equals(endpoints)) {
            return;
        }
        inherited.keySet().retainAll(current);
        for (Address endpoint : current) {
            if (!endpoints.contains(endpoint)) {
                installedWay(endpoint).ifPresent(route -> inherited.put(endpoint, route));
            }
        }
        endpoints = current;
        node.watch().watchAddresses(current);
    }

    private Optional<Route> installedWay(Address endpoint) {
        Set<NextHop> hops = node.reconciler().installed(Prefix.host(endpoint)).stream()
                .flatMap(route -> route.nextHops().stream())
                .collect(Collectors.toSet());
        List<Route.NextHop> peers = node
                .translator()
                .peers(hops, node.interfaces().joined())
                .stream()
                .map(peer -> new Route.NextHop(peer, 1))
                .limit(1)
                .toList();
        return mesh.pastTunnels(new Route(Prefix.host(endpoint), peers));
    }

    private List<MeshWay> meshWays(Address endpoint) {
        List<MeshWay> ways = new ArrayList<>(mesh.pastTunnels(endpoint));
        Route earlier = inherited.get(endpoint);
        if (earlier != null
                && ways.stream().noneMatch(way -> way.route().prefix().equals(earlier.prefix()))) {
            ways.add(0, new MeshWay(earlier, true));
        }
        return ways;
    }

    private void install(Map<Address, Pin> pinned, Set<Prefix> unwanted) {
        pinned.values().stream()
                .filter(pin -> !pins.containsKey(pin.endpoint()))
                .forEach(pin ->
                        log.log("keeping " + pin.endpoint() + ", an endpoint of " + pin.tunnel() + ", out of tunnels"));
        pins = pinned;
        layer.set(pinned.values().stream()
                .map(pin -> pin.way().pin(pin.endpoint(), node.marks()))
                .toList());
        lastResorts.usePins(pinned.values());
        if (!unwanted.equals(vetoed)) {
            vetoed = unwanted;
            node.reconciler().veto(route -> unwanted.contains(route.prefix()));
        }
    }

    @Override
    public List<Finding> problems() {
        return TunnelFindings.problems(pins.values());
    }

    @Override
    public List<Finding> notes() {
        return TunnelFindings.notes(pins.values(), tunnels, lastResorts.names(), node.reconciler()::wanted);
    }
}
