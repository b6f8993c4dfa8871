package org.starmesh.core.distance;

import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;
import org.starmesh.core.Settings;
import org.starmesh.core.demand.PrefixTable;
import org.starmesh.core.detour.Detour;
import org.starmesh.core.detour.DetourPath;
import org.starmesh.core.detour.Detours;
import org.starmesh.core.link.Adjacency;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.output.SharedPrefixes;
import org.starmesh.core.prefix.OwnPrefixes;
import org.starmesh.core.prefix.RefusedPrefixes;

/**
 * Chooses a route for each prefix that a change has touched. An ordinary route follows the routing table to an
 * announcer for which the successor carries the prefix. A router without one carries the prefix for no destination, so
 * no ordinary route leads to it.
 */
final class TracedChoices {
    private static final Comparator<TracedAnnouncer> NEAREST = Comparator.<TracedAnnouncer>comparingInt(
                    announcer -> announcer.distance)
            .thenComparing(announcer -> announcer.id);

    final TracedAnnouncers announcers;
    final PrefixTable<TracedChoice> routes = new PrefixTable<>();
    final Detours detours;
    final SharedPrefixes shared;
    final RefusedPrefixes refused;

    private final RouterId self;
    private final DistanceTable distances;
    private final ReportedTable reported;

    /** The prefixes whose routes depend on what every neighbor offers, and not just on the successors. */
    private final Set<Prefix> watched = new TreeSet<>();

    private Set<Prefix> touched = new LinkedHashSet<>();
    private boolean offersMoved;
    private Settings settings;

    TracedChoices(Settings settings, DistanceTable distances, ReportedTable reported, Outbox outbox) {
        self = settings.id();
        this.settings = settings;
        this.distances = distances;
        this.reported = reported;
        announcers = new TracedAnnouncers(self, this::touch, outbox);
        detours = new Detours(self);
        shared = outbox.sharedPrefixes();
        refused = new RefusedPrefixes(outbox);
    }

    private void touch(Prefix prefix) {
        touched.add(prefix);
    }

    /** A neighbor may list more prefixes than there is room for. One that becomes known is touched then. */
    private void touchIfKnown(Prefix prefix) {
        if (!announcers.of(prefix).isEmpty()) {
            touch(prefix);
        }
    }

    void configure(Settings changed) {
        for (Prefix prefix : announcers.prefixes()) {
            if (changed.mayJudgeDifferently(prefix, settings)) {
                touched.add(prefix);
            }
        }
        settings = changed;
    }

    void neighborsChanged() {
        offersMoved = true;
    }

    void neighborReported(TableReport before, TableReport after) {
        if (watched.isEmpty() || offersMoved) {
            return;
        }
        offersMoved = !after.entries().equals(before.entries());
        if (!offersMoved) {
            Consumer<Detour> touchDetour = detour -> touch(detour.prefix());
            after.detours().changesSince(before.detours(), touchDetour, touchDetour);
            Stream.concat(before.prefixes().keySet().stream(), after.prefixes().keySet().stream())
                    .distinct()
                    .forEach(router ->
                            after.prefixesOf(router).changesSince(before.prefixesOf(router), this::touchIfKnown));
        }
    }

    /** Returns the prefixes whose routes may have changed. */
    Set<Prefix> update(RoutingTable routing, OwnPrefixes own, long now) {
        announcers.update(routing, own, now);
        if (offersMoved) {
            touched.addAll(watched);
        }
        offersMoved = false;
        Set<Prefix> rerouted = touched;
        touched = new LinkedHashSet<>();
        rerouted.forEach(prefix -> reroute(prefix, now));
        return rerouted;
    }

    private void reroute(Prefix prefix, long now) {
        List<TracedAnnouncer> all = announcers.of(prefix);
        shared.update(
                prefix,
                all.size() > 1 && all.stream().anyMatch(TracedAnnouncer::isOwn) ? otherRouters(all) : List.of());
        refused.remove(prefix);
        watched.remove(prefix);
        TracedAnnouncer nearest = all.isEmpty() ? null : Collections.min(all, NEAREST);
        if (nearest == null || canCarry(prefix, nearest)) {
            all.forEach(each -> each.list(prefix, each == nearest || canCarry(prefix, each)));
            routeOrdinarily(prefix, nearest);
            if (nearest != null && all.size() > 1) {
                reported.checkAnnouncer(prefix, all, nearest);
            }
        } else {
            TracedAnnouncer ordinary = takeShortestOffer(prefix, all, now);
            all.forEach(each -> each.list(prefix, each == ordinary));
        }
    }

    private List<RouterId> otherRouters(List<TracedAnnouncer> all) {
        return all.stream()
                .map(announcer -> announcer.router)
                .filter(router -> !router.equals(self))
                .distinct()
                .sorted()
                .toList();
    }

    private void routeOrdinarily(Prefix prefix, @Nullable TracedAnnouncer announcer) {
        detours.remove(prefix);
        if (announcer == null || announcer.successor == null) {
            routes.entries().remove(prefix);
        } else {
            routes.put(
                    prefix,
                    new TracedChoice(
                            announcer, announcer.successor.nextHopFor(prefix).orElseThrow(), null));
        }
    }

    /**
     * Routes a prefix that cannot follow the table to its nearest announcer. If the shortest offer is the ordinary route
     * to another announcer, returns that one. It is then reported as ordinary, so that the first release can use it too.
     */
    private @Nullable TracedAnnouncer takeShortestOffer(Prefix prefix, List<TracedAnnouncer> all, long now) {
        Map<RouterId, TracedAnnouncer> wanted = new HashMap<>();
        DetourPath local = null;
        for (TracedAnnouncer announcer : all) {
            if (announcer.isOwn()) {
                local = DetourPath.ordinary(announcer.id, announcer.distance);
            } else if (settings.accepts(prefix, announcer.router)) {
                wanted.put(announcer.id, announcer);
            }
        }
        Map<RouterId, Detours.NeighborOffer> offers = wanted.isEmpty() ? Map.of() : offers(prefix);
        if (!wanted.isEmpty()) {
            watched.add(prefix);
        }
        DetourPath path = detours.choose(prefix, offers, wanted::containsKey, local, nextHopInUse(prefix));
        if (path == null) {
            routes.entries().remove(prefix);
            refused.add(prefix, wanted.isEmpty() ? null : Collections.min(wanted.values(), NEAREST).successor, now);
            return null;
        }
        TracedAnnouncer announcer = Objects.requireNonNull(announcers.get(path.announcer()));
        Adjacency successor = announcer.successor;
        if (successor == null
                || (path.routers().equals(List.of(successor.router())) && announcer.pathCarries(prefix))) {
            routeOrdinarily(prefix, announcer);
            return announcer;
        }
        Adjacency first =
                Objects.requireNonNull(offers.get(path.routers().get(0))).neighbor();
        routes.put(prefix, new TracedChoice(announcer, first.nextHopFor(prefix).orElseThrow(), path));
        return null;
    }

    Map<RouterId, Detours.NeighborOffer> offers(Prefix prefix) {
        List<TracedAnnouncer> all = announcers.of(prefix);
        Map<RouterId, Detours.NeighborOffer> offers = new LinkedHashMap<>();
        for (DistanceColumn column : distances.columns()) {
            offers.put(
                    column.table.root(),
                    new Detours.NeighborOffer(column.adjacency, column.table.offerFor(prefix, all)));
        }
        return offers;
    }

    /** Whether the prefix follows the routing table to its nearest announcer. It must have an announcer. */
    boolean followsTable(Prefix prefix) {
        return canCarry(prefix, Collections.min(announcers.of(prefix), NEAREST));
    }

    boolean accepts(Prefix prefix, TracedAnnouncer announcer) {
        return announcer.isOwn() || settings.accepts(prefix, announcer.router);
    }

    @Nullable
    RouterId nextHopInUse(Prefix prefix) {
        TracedChoice inUse = routes.get(prefix);
        if (inUse != null && inUse.detour != null) {
            return inUse.detour.routers().get(0);
        }
        return inUse == null || inUse.announcer.successor == null ? null : inUse.announcer.successor.router();
    }

    private boolean canCarry(Prefix prefix, TracedAnnouncer announcer) {
        return announcer.pathCarries(prefix) && accepts(prefix, announcer);
    }
}
