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
 * The first moments after a restart, while the kernel still forwards by the old routes and the neighbors still hold the
 * old report. Acting on half of the picture would undo both. So the router first only listens; then it acts; and only
 * when the picture has stopped growing do the old routes that it does not want go.
 */
final class Resumption {
    /** Several hellos, so that neighbors which were not next hops are heard too, and their links measured. */
    private static final long MIN_LISTENING_MILLIS = 1500;

    /** Listening ends this long after the last sign that waiting will help. */
    private static final long IDLE_TIMEOUT_MILLIS = 4000;

    /** On a slow link, even the request for a report may wait for seconds. */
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

    /** Then nobody nearby has the whole picture, and a pause in its growth proves nothing. */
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

    /** An old next hop whose kernel answers still forwards; its daemon is probably restarting too. */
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

    /** Returns whether it is over. */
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
        if (now >= probeAt) {
            probeAt = now + Math.min(now - startedAt, IDLE_TIMEOUT_MILLIS / 3);
            awaited.forEach(peer -> outbox.act(new Action.Probe(peer)));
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
