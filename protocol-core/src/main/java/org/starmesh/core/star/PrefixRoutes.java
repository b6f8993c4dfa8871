package org.starmesh.core.star;

import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouteReason;
import org.starmesh.core.RouterId;
import org.starmesh.core.Settings;
import org.starmesh.core.detour.Detour;
import org.starmesh.core.detour.DetourPath;
import org.starmesh.core.detour.Detours;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.output.SharedPrefixes;
import org.starmesh.core.prefix.OwnPrefixes;
import org.starmesh.core.prefix.RefusedPrefixes;
import org.starmesh.core.sorted.SortedList;
import org.starmesh.core.sorted.SortedListEditor;
import org.starmesh.core.tree.TreeReport;

/**
 * Turns next hops towards routers into routes to their prefixes. An ordinary route leads through a feasible neighbor to
 * the nearest announcer.
 *
 * <p>A known prefix without an ordinary route is declined, and the report says so. Otherwise a neighbor could send its
 * packets here, and a detour or a shorter prefix could send them back.
 */
final class PrefixRoutes {

    private final Announcers announcers;
    private final ChosenRoutes chosen;
    private final Detours detours;
    private final SharedPrefixes shared;
    private final SortedListEditor<Prefix> declined = new SortedListEditor<>(SortedList.<Prefix>empty());
    private final RefusedPrefixes refused;

    /** The prefixes whose routes depend on more than the next hop to their announcer. Any changed tree may move them. */
    private final Set<Prefix> watched = new TreeSet<>();

    private Set<Prefix> touched = new LinkedHashSet<>();
    private boolean treesChanged;
    private Settings settings;
    private OwnPrefixes own = OwnPrefixes.NONE;

    PrefixRoutes(Settings settings, Announcers announcers, ChosenRoutes chosen, Outbox outbox) {
        this.settings = settings;
        this.announcers = announcers;
        this.chosen = chosen;
        refused = new RefusedPrefixes(outbox);
        detours = new Detours(settings.id());
        shared = outbox.sharedPrefixes();
    }

    void configure(Settings changed) {
        for (Prefix prefix : announcers.prefixes()) {
            if (changed.mayJudgeDifferently(prefix, settings)) {
                touched.add(prefix);
            }
        }
        settings = changed;
    }

    void announce(OwnPrefixes changed) {
        changed.direct().changesSince(own.direct(), touched::add, touched::add);
        own = changed;
    }

    /** Call when the neighbors, this router's fresh tree or its reported distances have changed. */
    void treesChanged() {
        treesChanged = true;
    }

    @SuppressWarnings("ReferenceEquality") // A delta without links leaves the very same tree.
    void neighborReported(TreeReport before, TreeReport after) {
        after.declined().changesSince(before.declined(), touched::add, touched::add);
        Consumer<Detour> touchDetour = detour -> touched.add(detour.prefix());
        after.detours().changesSince(before.detours(), touchDetour, touchDetour);
        treesChanged |= after.tree() != before.tree()
                || !after.announcements().keySet().equals(before.announcements().keySet());
        if (!treesChanged && !watched.isEmpty()) {
            after.announcements()
                    .forEach((router, announcement) -> announcement
                            .prefixes()
                            .changesSince(before.prefixesOf(router), touched::add, touched::add));
        }
    }

    void update(FreshTree fresh, NextHops nextHops, Carriers carriers, long now) {
        announcers.update(fresh, nextHops, carriers.reportedDistances(), touched);
        if (treesChanged) {
            touched.addAll(watched);
        }
        touched.forEach(prefix -> reroute(prefix, carriers, now));
        treesChanged = false;
        // A new set, because clear() costs time in proportion to the largest size that the set has had.
        touched = new LinkedHashSet<>();
    }

    SortedList<Prefix> declined() {
        return declined.toList();
    }

    SortedList<Detour> detours() {
        return detours.toList();
    }

    SortedList<Prefix> own() {
        return own.all();
    }

    Map<Prefix, RouteReason> refused() {
        return refused.toMap();
    }

    @Nullable
    RouteReason whyRefused(Prefix prefix) {
        return refused.reasonFor(prefix);
    }

    void clear() {
        chosen.clear();
        shared.clear();
    }

    private void reroute(Prefix prefix, Carriers carriers, long now) {
        List<Announcer> all = announcers.of(prefix);
        shared.update(prefix, own.all().has(prefix) ? otherRouters(all) : List.of());
        refused.remove(prefix);
        watched.remove(prefix);
        if (tryOrdinaryRoute(prefix, all, carriers)) {
            declined.remove(prefix);
            detours.remove(prefix);
        } else {
            declined.put(prefix);
            detour(prefix, all, carriers, now);
        }
    }

    private static List<RouterId> otherRouters(List<Announcer> all) {
        return all.stream()
                .filter(each -> !each.isOwn())
                .map(Announcer::router)
                .distinct()
                .sorted()
                .toList();
    }

    /** Sets the ordinary route, or removes a route that is not needed. Returns false if the prefix must be declined. */
    private boolean tryOrdinaryRoute(Prefix prefix, List<Announcer> all, Carriers carriers) {
        if (all.isEmpty()) {
            ChosenRoutes.Chosen before = chosen.get(prefix);
            boolean isAlive = before != null && announcers.isReachable(before.announcer().owner);
            chosen.remove(prefix, isAlive ? RouteReason.WITHDRAWN : RouteReason.UNREACHABLE);
            return true;
        }
        Announcer nearest = Collections.min(all, Announcers.NEAREST);
        StarNeighbor usual = nearest.nextHop;
        if (usual == null || own.direct().has(prefix)) {
            chosen.remove(prefix, RouteReason.LOCAL);
            return true;
        }
        if (!accepts(prefix, nearest)) {
            return false;
        }
        boolean acceptsAll = all.size() == 1 || all.stream().allMatch(each -> accepts(prefix, each));
        Predicate<StarNeighbor> isSuitable = neighbor ->
                Carriers.carries(neighbor, prefix, nearest) && (acceptsAll || !leadsToRefused(neighbor, prefix, all));
        boolean isUsual = isSuitable.test(usual);
        if (!isUsual || !acceptsAll || prefix.isSourceSpecific()) {
            watched.add(prefix);
        }
        StarNeighbor carrier = isUsual ? usual : carriers.cheapestFeasible(nearest.vertex, isSuitable);
        if (carrier != null) {
            chosen.set(prefix, nearest.vertex, carrier, null);
        }
        return carrier != null;
    }

    /** A neighbor without this router's filter may deliver to an announcer that the filter refuses. */
    boolean leadsToRefused(StarNeighbor neighbor, Prefix prefix, List<Announcer> all) {
        DetourPath offer = Carriers.offerOf(neighbor, prefix, all);
        return offer != null
                && all.stream().anyMatch(each -> each.vertex.id.equals(offer.announcer()) && !accepts(prefix, each));
    }

    private void detour(Prefix prefix, List<Announcer> all, Carriers carriers, long now) {
        Map<RouterId, Announcer> wanted = new HashMap<>();
        DetourPath local = null;
        for (Announcer announcer : all) {
            if (announcer.isOwn()) {
                local = DetourPath.ordinary(announcer.vertex.id, announcer.vertex.stubCost);
            } else if (accepts(prefix, announcer)) {
                wanted.put(announcer.vertex.id, announcer);
            }
        }
        if (!wanted.isEmpty() || all.size() > 1) {
            watched.add(prefix);
        }
        ChosenRoutes.Chosen before = chosen.get(prefix);
        DetourPath path = detours.choose(
                prefix,
                wanted.isEmpty() ? Map.of() : carriers.offers(prefix, all),
                wanted::containsKey,
                local,
                before == null ? null : before.nextHop().vertex.id);
        if (path == null) {
            refuse(prefix, wanted.values(), now);
        } else if (path.routers().isEmpty()) {
            chosen.remove(prefix, RouteReason.LOCAL);
        } else {
            chosen.set(
                    prefix,
                    Objects.requireNonNull(wanted.get(path.announcer())).vertex,
                    Objects.requireNonNull(
                            carriers.neighbors().get(path.routers().get(0))),
                    path);
        }
    }

    private void refuse(Prefix prefix, Collection<Announcer> wanted, long now) {
        StarNeighbor usual = wanted.isEmpty() ? null : Collections.min(wanted, Announcers.NEAREST).nextHop;
        chosen.remove(prefix, refused.add(prefix, usual == null ? null : usual.adjacency, now));
    }

    boolean accepts(Prefix prefix, Announcer announcer) {
        return announcer.isOwn() || settings.accepts(prefix, announcer.router());
    }
}
