package org.starmesh.core.link;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Peer;
import org.starmesh.core.RouterId;
import org.starmesh.core.SuspicionReason;

/** Reduces the links that are up to one adjacency for each neighboring router. */
final class AdjacencyTable {
    /**
     * Two sessions under one id are normal for a while after a restart, which is seen on one link before another. After
     * this long they are reported as two routers with the same id.
     */
    private static final long CONFLICT_MILLIS = 45_000;

    private final Map<Link, Adjacency> offered = new LinkedHashMap<>();
    private Map<RouterId, Adjacency> chosen = Map.of();
    private @Nullable Adjacency duplicate;
    private long conflictSince;
    private boolean changed;

    /** Call after anything that may have changed the link. */
    void update(Link link) {
        Adjacency offer = link.updateAdjacency();
        changed |= !Objects.equals(offer, offer == null ? offered.remove(link) : offered.put(link, offer));
    }

    /** Chooses afresh if a link has changed. Otherwise it returns the same map as before, which is cheap to compare. */
    Map<RouterId, Adjacency> select(long now) {
        if (changed) {
            changed = false;
            choose(now);
        }
        return chosen;
    }

    /** A neighbor that has the id of another neighbor, and is therefore not used. */
    Optional<Adjacency> duplicate(long now) {
        return now - conflictSince < CONFLICT_MILLIS ? Optional.empty() : Optional.ofNullable(duplicate);
    }

    Set<Peer> nextHops() {
        return offered.values().stream()
                .flatMap(offer -> Stream.concat(Stream.of(offer.peer()), offer.ipv6Peer().stream()))
                .collect(Collectors.toSet());
    }

    /**
     * Only one session is used for each id. When a second appears, all links to that id are probed and greeted, since
     * one session is probably dead.
     */
    private void choose(long now) {
        Map<RouterId, Adjacency> best = new TreeMap<>();
        for (Adjacency offer : offered.values()) {
            best.merge(offer.router(), offer, this::better);
        }
        for (Adjacency offer : offered.values()) {
            best.computeIfPresent(offer.router(), (_router, cheapest) -> cheapest.orIpv6Of(offer));
        }
        Adjacency excluded = null;
        for (Adjacency offer : offered.values()) {
            if (best.getOrDefault(offer.router(), offer).session() != offer.session()) {
                excluded = offer;
            }
        }
        if (excluded != null && duplicate == null) {
            conflictSince = now;
            for (Link link : offered.keySet()) {
                if (link.router().equals(excluded.router())) {
                    link.verifySession(now);
                    link.liveness().suspect(SuspicionReason.SESSION_CONFLICT, now);
                }
            }
        }
        duplicate = excluded;
        chosen = best;
    }

    /** Prefers the session that is in use, then the cheaper link, then the link that is in use. */
    private Adjacency better(Adjacency one, Adjacency other) {
        Adjacency before = chosen.getOrDefault(one.router(), one);
        if (one.session() != other.session()) {
            return other.session() == before.session() ? other : one;
        }
        int saving = one.cost().value() - other.cost().value();
        return saving > 0 || (saving == 0 && other.peer().equals(before.peer())) ? other : one;
    }
}
