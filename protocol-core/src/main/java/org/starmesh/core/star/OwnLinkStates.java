package org.starmesh.core.star;

import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.starmesh.core.Action;
import org.starmesh.core.Prefix;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.Settings;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.output.TokenBucket;
import org.starmesh.core.prefix.OwnPrefixes;
import org.starmesh.core.prefix.Stub;
import org.starmesh.core.sorted.SortedList;
import org.starmesh.core.tree.Announcement;
import org.starmesh.core.tree.LinkState;

/**
 * Issues the states of this router's links and stubs, and its announcements, with sequence numbers from one counter.
 *
 * <p>A neighbor may report a newer state of this router's, left over from an earlier run. The router then makes a bid:
 * it issues the true state again under a higher number. Bids are rate-limited, because a twin with the same id would
 * answer each with its own, in an endless race.
 */
final class OwnLinkStates {
    /**
     * How many sequence numbers are reserved on disk at a time. A bid skips as many, so that it usually passes all the
     * numbers of an earlier run.
     */
    private static final long BLOCK = 1024;

    /** Earlier runs need a few bids for one link. Only a live router with the same id needs more. */
    private static final int BID_BURST = 6;

    private static final long BID_GAP_MILLIS = 300_000;

    /** No honest router reaches this number, and outbidding it would use up the numbers that remain. */
    private static final long MAX_SEQUENCE = Settings.EPOCH_LIMIT - 4 * BLOCK;

    private final TopologyGraph graph;
    private final Outbox outbox;

    /**
     * The rate limits of bids, by the tail of the contested link. Bids for the announcement use this router's own id.
     */
    private final Map<RouterId, TokenBucket> bids = new HashMap<>();

    private Set<Stub> stubs = Set.of();
    private long counter;
    private long reserved;
    private long retryAt = Router.NEVER;
    private long alarmUntil;

    OwnLinkStates(TopologyGraph graph, Outbox outbox, long epoch) {
        this.graph = graph;
        this.outbox = outbox;
        counter = epoch;
        reserved = epoch;
    }

    void setCost(RouterId neighbor, int cost) {
        Edge edge = graph.edge(graph.self.id, neighbor);
        if (edge.newest.cost() != cost) {
            issue(edge, cost);
        }
    }

    void announce(OwnPrefixes prefixes) {
        announce(graph.self, prefixes.direct());
        Map<Stub, SortedList<Prefix>> wanted = prefixes.stubsOf(graph.self.id);
        for (Stub stub : stubs) {
            if (!wanted.containsKey(stub)) {
                setCost(stub.id(), LinkState.FAILED);
            }
        }
        stubs = wanted.keySet();
        wanted.forEach((stub, itsPrefixes) -> {
            setCost(stub.id(), stub.cost());
            announce(graph.vertex(stub.id()), itsPrefixes);
        });
    }

    private void announce(Vertex vertex, SortedList<Prefix> prefixes) {
        if (!prefixes.equals(vertex.announcement.prefixes())) {
            graph.announce(new Announcement(vertex.id, next(), prefixes));
        }
    }

    /** Outbids each state of this router in a neighbor's report that is newer than the one this run has issued. */
    void defend(TreeView view, long now) {
        for (Edge edge : graph.self.out) {
            int entry = view.entryOf(edge);
            if (entry >= 0) {
                defend(edge, view.tree.link(entry), now);
            }
        }
        for (LinkState correction : view.report.corrections()) {
            if (correction.head().equals(graph.self.id)) {
                defend(graph.edge(correction.head(), correction.tail()), correction, now);
            }
        }
        defendAnnouncement(graph.self, view, now);
        stubs.forEach(stub -> defendAnnouncement(graph.vertex(stub.id()), view, now));
    }

    private void defendAnnouncement(Vertex vertex, TreeView view, long now) {
        Announcement heard = view.report.announcements().get(vertex.id);
        if (heard != null && heard.supersedes(vertex.announcement) && tryToOutbid(vertex.id, heard.sequence(), now)) {
            graph.announce(new Announcement(vertex.id, next(), vertex.announcement.prefixes()));
        }
    }

    private void defend(Edge edge, LinkState heard, long now) {
        if (heard.supersedes(edge.newest) && tryToOutbid(edge.tail.id, heard.sequence(), now)) {
            if (heard.cost() == edge.newest.cost()) {
                graph.setState(edge, heard);
            } else {
                issue(edge, edge.newest.cost());
            }
        }
    }

    /**
     * Raises the counter to at least the given number. Returns false, and raises the duplicate-id alarm, if the rate
     * limit refuses the bid or the number is too large.
     */
    private boolean tryToOutbid(RouterId subject, long sequence, long now) {
        TokenBucket allowance = bids.computeIfAbsent(subject, _subject -> new TokenBucket(BID_BURST, BID_GAP_MILLIS));
        if (sequence < MAX_SEQUENCE && allowance.take(now)) {
            counter = sequence > counter ? sequence + BLOCK : counter;
            return true;
        }
        retryAt = Math.min(retryAt, now + BID_GAP_MILLIS);
        alarmUntil = now + 3 * BID_GAP_MILLIS;
        outbox.warn(
                "race",
                () -> "another router is using this node's router id, " + graph.self.id
                        + ". Give each node its own address.",
                now);
        return false;
    }

    /** When to {@linkplain #defend(TreeView, long) check} the neighbors' reports again, after a bid was refused. */
    long retryAt() {
        return retryAt;
    }

    void clearRetry() {
        retryAt = Router.NEVER;
    }

    void age(long now) {
        bids.values().removeIf(allowance -> allowance.isFull(now));
    }

    boolean isRacing(long now) {
        return now < alarmUntil;
    }

    /** Saves the counter in place of the reservation, which keeps the next run's numbers short on the wire. */
    void stop() {
        if (counter != reserved) {
            save(counter);
        }
    }

    private void issue(Edge edge, int cost) {
        graph.setState(edge, new LinkState(edge.head.id, edge.tail.id, cost, next()));
    }

    private long next() {
        if (++counter > reserved) {
            reserved = counter + BLOCK;
            save(reserved);
        }
        return counter;
    }

    private void save(long epoch) {
        outbox.act(new Action.SaveEpoch(Math.min(epoch, Settings.EPOCH_LIMIT)));
    }
}
