package org.starmesh.core.detour;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Cost;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;
import org.starmesh.core.link.Adjacency;
import org.starmesh.core.sorted.SortedList;
import org.starmesh.core.sorted.SortedListEditor;

/**
 * Chooses and keeps this router's detours. A detour never passes a router twice, and it ends at a router with an
 * ordinary route. No ordinary route leads to a router that uses a detour for the prefix, so the two kinds of route
 * cannot form a loop together.
 */
public final class Detours {
    /** The detour in use is kept until another is shorter by this fraction, so that noise causes no reports. */
    private static final int HYSTERESIS_DIVISOR = 6;

    /** How a neighbor would deliver the prefix, by its last report. The path is null if it would not. */
    public record NeighborOffer(
            Adjacency neighbor, @Nullable DetourPath path) {}

    private final RouterId self;
    private final SortedListEditor<Detour> chosen = new SortedListEditor<>(SortedList.<Detour>empty());

    /** Prefixes mostly come in runs with equal paths, which then share this object. */
    private @Nullable DetourPath lastChosen;

    public Detours(RouterId self) {
        this.self = self;
    }

    /**
     * Sets the prefix's detour to the shortest offer, and returns it. Its first router is the next hop. Returns null,
     * and removes the detour, if no offer can be used.
     *
     * @param offers one for each neighbor, by its id
     * @param isWanted whether an announcer passes the filters, and is known to be alive and to announce the prefix.
     *     Without that knowledge, a withdrawn prefix would be chased along ever longer paths.
     * @param local the path to this router's own stub, if that announces the prefix
     * @param inUse the prefix's present next hop
     */
    public @Nullable DetourPath choose(
            Prefix prefix,
            Map<RouterId, NeighborOffer> offers,
            Predicate<RouterId> isWanted,
            @Nullable DetourPath local,
            @Nullable RouterId inUse) {
        DetourPath best = local;
        int bestRank = local == null ? Integer.MAX_VALUE : local.distance();
        for (NeighborOffer offer : offers.values()) {
            DetourPath path = offer.path();
            if (path != null
                    && offer.neighbor().nextHopFor(prefix).isPresent()
                    && isWanted.test(path.announcer())
                    && isSound(path, offers)) {
                int distance = path.distance() + offer.neighbor().cost().value();
                // The discount stays below the link's cost. A longer path must rank worse, or the choices may never
                // settle.
                int discount = Math.min(
                        distance / HYSTERESIS_DIVISOR, offer.neighbor().cost().value() - 1);
                boolean isInUse = offer.neighbor().router().equals(inUse);
                int rank = isInUse ? distance - discount : distance;
                if (rank < bestRank || (rank == bestRank && isInUse)) {
                    best = path.through(offer.neighbor());
                    bestRank = rank;
                }
            }
        }
        if (best == null) {
            remove(prefix);
            return null;
        }
        if (!best.equals(lastChosen)) {
            lastChosen = best;
        }
        chosen.put(new Detour(prefix, requireNonNull(lastChosen)));
        return lastChosen;
    }

    /** Whether the path has room to grow, avoids this router, and agrees with what each neighbor on it offers itself. */
    private boolean isSound(DetourPath path, Map<RouterId, NeighborOffer> offers) {
        List<RouterId> routers = path.routers();
        for (int index = 0; index < routers.size(); index++) {
            NeighborOffer itsOwn = offers.get(routers.get(index));
            if (itsOwn != null
                    && (itsOwn.path() == null
                            || !itsOwn.path().routers().equals(routers.subList(index + 1, routers.size())))) {
                return false;
            }
        }
        return routers.size() < DetourPath.MAX_ROUTERS
                && path.distance() <= DetourPath.MAX_DISTANCE - Cost.LINK_LIMIT.value()
                && !routers.contains(self);
    }

    public void remove(Prefix prefix) {
        chosen.remove(Detour.key(prefix));
    }

    /** The same object is returned until a detour changes. */
    public SortedList<Detour> toList() {
        return chosen.toList();
    }
}
