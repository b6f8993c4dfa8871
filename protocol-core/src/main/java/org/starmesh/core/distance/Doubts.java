package org.starmesh.core.distance;

import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.DropReason;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.link.Adjacency;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.output.TokenBucket;

/**
 * Sends and answers doubts. A router does not report a move to a path that is no longer than the reported one. If the
 * old path leads through a neighbor that later needs this router, that neighbor would refuse it as a loop for ever. So
 * a router that keeps refusing the only offer sends a {@link Doubt} along that path.
 */
final class Doubts {
    private static final long FIRST_GAP_MILLIS = 400;
    private static final long MAX_GAP_MILLIS = 16_000;
    /** Long enough for the reports to come back along the path. */
    private static final long EXACT_MILLIS = 3000;

    private record Plan(long at, long gapMillis) {}

    private final Outbox outbox;
    private final Map<RouterId, Plan> plans = new TreeMap<>();
    private final Map<RouterId, Long> exactUntil = new HashMap<>();
    private final TokenBucket allowance = new TokenBucket(64, 50);
    private long nextWake = Router.NEVER;

    Doubts(Outbox outbox) {
        this.outbox = outbox;
    }

    void receive(Doubt doubt, @Nullable TracedRoute route, long now) {
        if (!allowance.take(now)) {
            outbox.tally().dropped(DropReason.LIMIT);
            return;
        }
        requireExactPath(doubt.destination(), now);
        if (route != null && route.path.hops > 0 && doubt.hopsLeft() > 0) {
            outbox.unicast(route.successor().peer(), new Doubt(doubt.destination(), doubt.hopsLeft() - 1));
        }
    }

    /** For the next seconds, the path to the destination is reported whenever it differs from the reported one. */
    void requireExactPath(RouterId destination, long now) {
        exactUntil.put(destination, now + EXACT_MILLIS);
    }

    Set<RouterId> exactDestinations() {
        return exactUntil.keySet();
    }

    /** Sends a doubt for each destination that is still refused, at doubling gaps. */
    void poll(Map<RouterId, Adjacency> refused, long now) {
        exactUntil.values().removeIf(until -> now >= until);
        plans.keySet().retainAll(refused.keySet());
        nextWake = Router.NEVER;
        refused.forEach((destination, neighbor) -> {
            Plan plan = plans.getOrDefault(destination, new Plan(now + FIRST_GAP_MILLIS, FIRST_GAP_MILLIS));
            if (now >= plan.at()) {
                long gap = Math.min(MAX_GAP_MILLIS, 2 * plan.gapMillis());
                plan = new Plan(now + gap, gap);
                if (allowance.take(now)) {
                    outbox.unicast(neighbor.peer(), new Doubt(destination, TracedPath.MAX_HOPS));
                }
            }
            plans.put(destination, plan);
            nextWake = Math.min(nextWake, plan.at());
        });
    }

    long nextWake() {
        return nextWake;
    }
}
