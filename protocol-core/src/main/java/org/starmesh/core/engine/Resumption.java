package org.starmesh.core.engine;

import java.util.Comparator;
import java.util.Set;
import java.util.TreeSet;
import org.starmesh.core.Action;
import org.starmesh.core.Peer;
import org.starmesh.core.Router;
import org.starmesh.core.link.Neighborhood;
import org.starmesh.core.output.Budget;
import org.starmesh.core.output.Outbox;

/**
 * A graceful restart. At first the kernel still forwards by the old routes and the neighbors still hold the old report,
 * and acting on partial knowledge would undo both. So the router goes through two phases.
 *
 * <p>Listening: it gathers reports until it has heard every old next hop and every neighbor, or a timeout passes.
 *
 * <p>Acting: it sets routes and reports. Once its number of routes has stopped growing, the resumption is over, and the
 * host removes the old routes that were not set again.
 */
final class Resumption {
    /** Time for several hellos, so that neighbors which were not next hops are heard too, and their links measured. */
    private static final long MIN_LISTENING_MILLIS = 1500;

    /** Listening ends after this long without progress. */
    private static final long IDLE_TIMEOUT_MILLIS = 4000;

    /** The timeout while a report is missing. On a slow link, even the request for it may wait for seconds. */
    private static final long REPORT_TIMEOUT_MILLIS = 12_000;

    private static final long STEADY_MILLIS = 2000;
    private static final long MAX_MILLIS = 30_000;
    private static final long MAX_EXTRA_MILLIS = 900_000;

    /** On the slowest link, the next fragment may wait behind this many others. */
    private static final int FRAGMENTS_AHEAD = 4;

    private static final long CHECK_MILLIS = 250;

    private final Set<Peer> awaited =
            new TreeSet<>(Comparator.comparing(Peer::interfaceName).thenComparing(Peer::address));
    private final Neighborhood neighborhood;
    private final Protocol protocol;
    private final Outbox outbox;
    private boolean listening = true;

    /**
     * If neighbors are resuming too, routes may arrive late, so a pause in their growth does not end the resumption.
     */
    private boolean neighborsRestartedToo;

    private int routesSeen;
    private long startedAt = Router.NEVER;
    private long progressAt;
    private long checkAt;
    private long probeAt;
    private long extraMillis;
    private long arrivedAt;

    Resumption(Set<Peer> inheritedNextHops, Neighborhood neighborhood, Protocol protocol, Outbox outbox) {
        awaited.addAll(inheritedNextHops);
        this.neighborhood = neighborhood;
        this.protocol = protocol;
        this.outbox = outbox;
        neighborhood.testNewLinks(true);
    }

    /**
     * An old next hop whose kernel answers a probe still forwards. Its daemon is probably restarting too, so the wait
     * is extended.
     */
    void probeAnswered(Peer peer, long now) {
        if (listening && awaited.contains(peer)) {
            progressAt = Math.max(progressAt, now);
        }
    }

    /** A long report on a slow link takes longer than any fixed limit, so each fragment extends the wait. */
    void updateArrived(int fragmentBytes, long now) {
        if (!protocol.isInformed()) {
            long millis = (long) (FRAGMENTS_AHEAD * fragmentBytes / Budget.MIN_BYTES_PER_MILLI);
            progressAt = Math.max(progressAt, now + millis);
            extraMillis = Math.min(MAX_EXTRA_MILLIS, extraMillis + (listening ? Math.min(millis, now - arrivedAt) : 0));
            arrivedAt = now;
        }
    }

    void noteResumingNeighbor() {
        neighborsRestartedToo = true;
    }

    boolean isListening() {
        return listening;
    }

    /** Returns whether the resumption is over. */
    boolean poll(long now) {
        if (startedAt == Router.NEVER) {
            startedAt = now;
            progressAt = now;
            checkAt = now + 2 * CHECK_MILLIS;
        }
        if (now < checkAt) {
            return false;
        }
        checkAt = now + CHECK_MILLIS;

        if (listening) {
            listen(now);
            return false;
        }
        if (protocol.routeCount() > routesSeen) {
            routesSeen = protocol.routeCount();
            progressAt = now;
        }
        return now - startedAt >= MAX_MILLIS + extraMillis + STEADY_MILLIS
                || (!neighborsRestartedToo && now - progressAt >= STEADY_MILLIS);
    }

    private void listen(long now) {
        if (awaited.removeAll(neighborhood.nextHops())) {
            progressAt = Math.max(progressAt, now);
        }
        awaited.removeIf(neighborhood::isBlocked);
        if (now >= probeAt) {
            probeAt = now + Math.min(now - startedAt, IDLE_TIMEOUT_MILLIS / 3);
            awaited.forEach(peer -> outbox.act(new Action.Probe(peer)));
            // A hub's broadcasts reach no spoke, and it has forgotten those that it had learned.
            awaited.forEach(neighborhood::call);
        }
        boolean complete = now - startedAt >= MIN_LISTENING_MILLIS
                && awaited.isEmpty()
                && protocol.isInformed()
                && !neighborhood.isTestingLinks();
        long patience = protocol.isInformed() ? IDLE_TIMEOUT_MILLIS : REPORT_TIMEOUT_MILLIS;
        if (complete || now - progressAt >= patience || now - startedAt >= MAX_MILLIS + extraMillis) {
            listening = false;
            progressAt = now;
            neighborhood.testNewLinks(false);
        }
    }

    long nextWake() {
        return checkAt;
    }
}
