package org.starmesh.core.lvri;

import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import org.starmesh.core.Action;
import org.starmesh.core.Constant;
import org.starmesh.core.Prefix;
import org.starmesh.core.Router;
import org.starmesh.core.Settings;
import org.starmesh.core.demand.ActiveRoutes;
import org.starmesh.core.demand.SearchTarget;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.star.Star;

/** The regions that this router is the source of. Each is renewed for as long as packets use its route. */
final class Interests {
    private static final long ANSWER_MILLIS = 1000;

    /** After this many unanswered requests inside the region, the whole mesh is asked. */
    private static final int BOUNDED_TRIES = 2;

    private static final class Interest {
        long renewAt;
        int unanswered;

        Interest(long renewAt) {
            this.renewAt = renewAt;
        }
    }

    private final Regions regions;
    private final Membership membership;
    private final Star star;
    private final Outbox outbox;
    private final ActiveRoutes activeRoutes;
    private final Map<Prefix, Interest> interests = new TreeMap<>();
    /**
     * When each route last carried a packet from a neighbor. Such a flow has another source, which renews its region.
     */
    private final Map<Prefix, Long> relayedAt = new HashMap<>();

    private long intervalMillis;
    private long watchedAt;

    Interests(Settings settings, Regions regions, Membership membership, Star star, Outbox outbox) {
        this.regions = regions;
        this.membership = membership;
        this.star = star;
        this.outbox = outbox;
        activeRoutes = new ActiveRoutes(settings, outbox);
    }

    void configure(Settings settings) {
        activeRoutes.configure(settings);
        intervalMillis = settings.get(Constant.LVRI_ANNOUNCEMENT_INTERVAL);
    }

    void add(Prefix prefix, long now) {
        activeRoutes.add(prefix, now);
        interests.putIfAbsent(prefix, new Interest(now + intervalMillis));
    }

    void relayed(Prefix prefix, long now) {
        relayedAt.put(prefix, now);
    }

    /**
     * A local flow that uses a route learned in another source's region gets a region of its own, unless it is the
     * return traffic to that source.
     */
    void used(Prefix prefix, long now) {
        activeRoutes.renew(prefix, now);
        Star.SelectedRoute selected = star.routeTo(prefix);
        if (selected != null
                && !relayedAt.containsKey(prefix)
                && !regions.isRenewedBy(selected.announcer(), now)
                && activeRoutes.add(prefix, now)) {
            interests.put(prefix, new Interest(now + ANSWER_MILLIS));
        }
    }

    void answered(Prefix prefix, long now) {
        Interest interest = interests.get(prefix);
        if (interest != null) {
            interest.unanswered = 0;
            interest.renewAt = now + intervalMillis;
        }
    }

    void poll(long now) {
        activeRoutes.poll(now).forEach(interests::remove);
        if (now >= nextWatchAt()) {
            watchedAt = now;
            relayedAt.values().removeIf(at -> now - at >= membership.lifetimeMillis());
            star.routes()
                    .forEach(route ->
                            outbox.act(new Action.WatchRoute(route.route().prefix())));
        }
        interests.forEach((prefix, interest) -> {
            if (now >= interest.renewAt) {
                renew(prefix, interest, now);
            }
        });
    }

    /** Without a route there is nothing to renew: the next packet starts a search. */
    private void renew(Prefix prefix, Interest interest, long now) {
        Star.SelectedRoute selected = star.routeTo(prefix);
        boolean bounded = interest.unanswered++ < BOUNDED_TRIES;
        interest.renewAt = now + (bounded ? ANSWER_MILLIS : intervalMillis);
        if (selected != null) {
            regions.request(
                    SearchTarget.of(prefix), regions.maxHops(), false, bounded ? selected.announcer() : null, now);
        }
    }

    private long nextWatchAt() {
        return star.routeCount() == 0 ? Router.NEVER : watchedAt + intervalMillis;
    }

    long nextWake() {
        long soonest = Math.min(activeRoutes.nextWake(), nextWatchAt());
        for (Interest interest : interests.values()) {
            soonest = Math.min(soonest, interest.renewAt);
        }
        return soonest;
    }
}
