package org.starmesh.core.stara;

import org.starmesh.core.Address;
import org.starmesh.core.Constant;
import org.starmesh.core.Prefix;
import org.starmesh.core.Settings;
import org.starmesh.core.demand.RecentKeys;
import org.starmesh.core.demand.RouteDiscovery;
import org.starmesh.core.demand.SearchTarget;
import org.starmesh.core.output.Outbox;

/**
 * Searches for a destination: first asks the neighbors for their offers, then floods a request that the announcer issue
 * a new sequence number.
 */
final class Searches {
    private static final String SEEK = "seek";
    private static final long NEIGHBOR_WAIT_MILLIS = 30;
    /** Searches that arrive within this time share one new sequence number. */
    private static final long REISSUE_GAP_MILLIS = 200;
    /** The neighbors are asked again this often for an active route, in case an offer was lost. */
    private static final long RETRY_MILLIS = 30_000;

    private final Destinations destinations;
    private final Floods floods;
    private final Outbox outbox;
    private final RecentKeys<SearchTarget> reissued;
    private final RecentKeys<Prefix> askedAgain;
    private int maxHops;

    Searches(Destinations destinations, Floods floods, Outbox outbox) {
        this.destinations = destinations;
        this.floods = floods;
        this.outbox = outbox;
        reissued = new RecentKeys<>(outbox);
        askedAgain = new RecentKeys<>(outbox);
        outbox.tally().declareRule(SEEK);
    }

    void configure(Settings settings) {
        maxHops = (int) settings.get(Constant.STARA_MAX_HOPS);
    }

    /** See {@link RouteDiscovery.Seeker#seek}. */
    long seek(SearchTarget target, Address source, int attempt, long now) {
        destinations.sought(target, source, now);
        send(target, attempt > 0, now);
        return attempt == 0 ? NEIGHBOR_WAIT_MILLIS : RouteDiscovery.backOffMillis(attempt - 1);
    }

    void routeUsed(Prefix prefix, long now) {
        if (askedAgain.add(prefix, RETRY_MILLIS, now)) {
            send(SearchTarget.of(prefix), false, now);
        }
    }

    void receiveFlooded(StaraMessage.Seek seek, long now) {
        SearchTarget target = seek.target();
        if (floods.markSeen(seek.flood(), now)) {
            Prefix answer = destinations.answer(target, reissued.add(target, REISSUE_GAP_MILLIS, now), now);
            if (!target.isSettledBy(answer)) {
                floods.relay(seek.flood(), onward -> new StaraMessage.Seek(onward, target, true), now);
            }
        }
    }

    private void send(SearchTarget target, boolean flooded, long now) {
        StaraMessage seek = new StaraMessage.Seek(floods.start(flooded ? maxHops : 1), target, flooded);
        floods.broadcast(() -> seek, now);
        outbox.tally().update(SEEK);
    }
}
