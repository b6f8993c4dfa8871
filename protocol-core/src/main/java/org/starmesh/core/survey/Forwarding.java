package org.starmesh.core.survey;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Event;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.Route;
import org.starmesh.core.RouteStatus;
import org.starmesh.core.RouterId;
import org.starmesh.core.Trace;
import org.starmesh.core.demand.SearchTarget;

/**
 * What this router does with a traced packet.
 *
 * @param link to the next router; null unless the packet is forwarded
 * @param beyond the routers that are expected to follow the next one
 * @param exit the interface by which the packet leaves the mesh, if that is known
 */
record Forwarding(Trace.Outcome outcome, @Nullable NeighborStatus link, List<RouterId> beyond, String exit) {
    private static Forwarding ending(Trace.Outcome outcome) {
        return new Forwarding(outcome, null, List.of(), "");
    }

    /** By the kernel's word, which also knows of static routes and policy rules. */
    static Forwarding byKernel(Event.LookedUp found, Topic.Path packet, RoutingView view, long now) {
        if (found.nextHop().isEmpty()) {
            return ending(found.isLocal() ? Trace.Outcome.DELIVERS : Trace.Outcome.NO_ROUTE);
        }
        Peer peer = found.nextHop().get();
        return towards(peer, routeFor(packet, view), view, now)
                .orElse(new Forwarding(Trace.Outcome.LEAVES_MESH, null, List.of(), peer.interfaceName()));
    }

    /** By the router's own routes. Of several next hops it takes the busiest. */
    static Forwarding byRouter(Topic.Path packet, RoutingView view, long now) {
        // A router that is asked from afar gets the source route from an earlier point on.
        List<RouterId> whole = packet.sourceRoute();
        List<RouterId> given = whole.subList(whole.indexOf(view.settings().id()) + 1, whole.size());
        if (!given.isEmpty()) {
            return view.links(now).stream()
                    .filter(link ->
                            link.router().equals(given.get(0)) && link.cost().isPresent())
                    .min(Comparator.comparing(link -> link.cost().orElseThrow().value()))
                    .map(link -> new Forwarding(Trace.Outcome.FORWARDS, link, given.subList(1, given.size()), ""))
                    .orElse(ending(Trace.Outcome.NO_ROUTE));
        }
        Optional<RouteStatus> route = routeFor(packet, view);
        int routeLength = route.map(each -> each.route().prefix().length()).orElse(-1);
        int ownLength = view.announced().stream()
                .filter(matching(packet, view))
                .mapToInt(Prefix::length)
                .max()
                .orElse(-1);
        if (ownLength > routeLength) {
            return ending(
                    ownLength == packet.destination().bitLength() ? Trace.Outcome.DELIVERS : Trace.Outcome.LEAVES_MESH);
        }
        return route.flatMap(each -> each.route().nextHops().stream().max(Comparator.comparing(Route.NextHop::weight)))
                .flatMap(hop -> towards(hop.peer(), route, view, now))
                .orElse(ending(Trace.Outcome.NO_ROUTE));
    }

    private static Optional<Forwarding> towards(Peer peer, Optional<RouteStatus> route, RoutingView view, long now) {
        List<RouterId> path = route.map(RouteStatus::path).orElse(List.of());
        return view.links(now).stream()
                .filter(link -> link.peer().equals(peer) || link.ipv6NextHop().equals(Optional.of(peer)))
                .min(Comparator.comparing(link -> !link.state().isRoutedOver()))
                .map(link -> new Forwarding(
                        Trace.Outcome.FORWARDS,
                        link,
                        path.size() > 2 && path.get(1).equals(link.router()) ? path.subList(2, path.size()) : List.of(),
                        ""));
    }

    private static Optional<RouteStatus> routeFor(Topic.Path packet, RoutingView view) {
        Predicate<Prefix> matches = matching(packet, view);
        Comparator<Prefix> specificity = Comparator.comparing(Prefix::length).thenComparing(Prefix::isSourceSpecific);
        return view.routes().stream()
                .filter(each -> matches.test(each.route().prefix()))
                .max(Comparator.comparing(each -> each.route().prefix(), specificity));
    }

    /** On demand, a mesh prefix hides every shorter route. */
    private static Predicate<Prefix> matching(Topic.Path packet, RoutingView view) {
        int minLength = view.isOnDemand()
                ? SearchTarget.of(packet.destination(), view.settings().meshPrefixes())
                        .minLength()
                : 0;
        return prefix -> {
            Prefix sources = prefix.source();
            return prefix.length() >= minLength
                    && prefix.contains(packet.destination())
                    && (sources == null
                            || packet.source().filter(sources::contains).isPresent());
        };
    }
}
