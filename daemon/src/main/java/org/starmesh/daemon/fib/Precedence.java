package org.starmesh.daemon.fib;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.netstate.SourceAddresses;
import org.starmesh.kernel.route.KernelRoute;

/**
 * The routes that make the kernel choose rightly among the routes to one destination, without a change to a foreign one.
 *
 * <p>A route wins against a lower metric if it is written as two halves. In IPv6 the source is halved, so that routes
 * for narrower sources keep their precedence (RFC 9079).
 */
final class Precedence {
    private static final Prefix ANY_SOURCE = new Prefix(Address.of(new byte[16]), 0);

    /** The kernel looks up a packet of this node with this source if the sender has chosen none. */
    private static final Prefix UNCHOSEN_SOURCE = Prefix.host(ANY_SOURCE.address());

    private final KernelPicture picture;
    private final Takeover takeover;
    private final SourceAddresses sources;
    private final boolean routesBySource;

    Precedence(KernelPicture picture, SourceAddresses sources, boolean routesBySource) {
        this.picture = picture;
        this.sources = sources;
        this.routesBySource = routesBySource;
        takeover = new Takeover(picture);
    }

    /**
     * @param specific the source-specific prefixes with that destination that are learned or offered
     * @param backing the backing routes with that destination
     */
    List<KernelRoute> routesFor(Prefix destination, Collection<Prefix> specific, List<KernelRoute> backing) {
        Optional<KernelRoute> successor = takeover.successor(destination);
        if (destination.address().isIpv4() || !routesBySource) {
            return successor
                    .map(route -> copies(route, Addresses.halves(destination)))
                    .orElse(List.of());
        }
        List<KernelRoute> routes = new ArrayList<>();
        List<KernelRoute> learned = new ArrayList<>();
        for (Prefix prefix : specific) {
            picture.learned(prefix).ifPresent(learned::add);
        }
        List<KernelRoute> foreign = picture.foreignFromAnySource(destination);
        Set<Prefix> contested = new TreeSet<>(specific);
        foreign.stream()
                .filter(KernelRoute::isSourceSpecific)
                .forEach(route -> contested.add(Addresses.prefixOf(route)));
        for (Prefix prefix : contested) {
            takeover.successor(prefix).ifPresent(route -> routes.addAll(copies(route, sourceHalves(prefix))));
        }
        successor
                .or(() -> hidden(destination, learned, backing, foreign))
                .ifPresent(route -> routes.addAll(copies(route, sourceHalves(destination))));
        if (!learned.isEmpty()
                && successor.isEmpty()
                && picture.learned(destination).isEmpty()
                && foreign.stream().allMatch(this::isOutOfUse)) {
            forOwnPackets(destination, learned).ifPresent(routes::add);
        }
        return routes;
    }

    /**
     * Once a destination other than ::/0 has a source-specific route, Linux passes over its plain route for all other
     * sources. Returns that plain route, unless only foreign routes are involved.
     */
    private Optional<KernelRoute> hidden(
            Prefix destination, List<KernelRoute> learned, List<KernelRoute> backing, List<KernelRoute> foreign) {
        if (destination.length() == 0) {
            return Optional.empty();
        }
        boolean weHide = !learned.isEmpty() || backing.stream().anyMatch(KernelRoute::isSourceSpecific);
        if (!weHide && foreign.stream().noneMatch(KernelRoute::isSourceSpecific)) {
            return Optional.empty();
        }
        return Stream.of(foreign.stream(), picture.learned(destination).stream(), backing.stream())
                .flatMap(routes -> routes)
                .filter(route -> !route.isSourceSpecific())
                .min(Comparator.comparing(KernelRoute::metric, Integer::compareUnsigned))
                .filter(route -> weHide || route.protocol() == picture.marks().protocol());
    }

    private boolean isOutOfUse(KernelRoute foreign) {
        return takeover.isDead(foreign)
                || takeover.successor(Addresses.prefixOf(foreign)).isPresent();
    }

    /** With only source-specific routes, the kernel would pick a source address without regard to them. */
    private Optional<KernelRoute> forOwnPackets(Prefix destination, List<KernelRoute> learned) {
        for (Address own : sources.announced()) {
            Optional<KernelRoute> narrowest = learned.stream()
                    .filter(route -> sourceOf(Addresses.prefixOf(route)).contains(own))
                    .max(Comparator.comparingInt(
                            route -> sourceOf(Addresses.prefixOf(route)).length()));
            if (narrowest.isPresent()) {
                return narrowest.map(route -> picture.route(
                        destination.from(UNCHOSEN_SOURCE),
                        route.type(),
                        route.metric(),
                        Optional.of(Addresses.inet(own)),
                        route.nextHops()));
            }
        }
        return Optional.empty();
    }

    private List<KernelRoute> copies(KernelRoute model, List<Prefix> prefixes) {
        return prefixes.stream()
                .map(prefix -> picture.copy(model, prefix, picture.marks().metric()))
                .toList();
    }

    private static List<Prefix> sourceHalves(Prefix prefix) {
        return Addresses.halves(sourceOf(prefix)).stream().map(prefix::from).toList();
    }

    private static Prefix sourceOf(Prefix prefix) {
        return Objects.requireNonNullElse(prefix.source(), ANY_SOURCE);
    }
}
