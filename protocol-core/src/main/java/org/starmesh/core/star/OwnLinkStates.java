package org.starmesh.core.star;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.starmesh.core.Action;
import org.starmesh.core.Prefix;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.Settings;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.output.TokenBucket;
import org.starmesh.core.tree.Announcement;
import org.starmesh.core.tree.LinkState;

/**
 * Issues the states of this router's links and its announcement, from one counter. It answers a newer state of its
 * own, left over from an earlier run, by numbering the truth higher still.
 */
final class OwnLinkStates {
    /** Numbers reserved on disk at a time, and left free after a jump so that one jump covers a whole earlier run. */
    private static final long BLOCK = 1024;

    /** Earlier runs need a few bids for one link. Only a live router with the same id needs more. */
    private static final int BID_BURST = 6;

    private static final long BID_GAP_MILLIS = 300_000;

    /** A number this large cannot be jumped past for good, and no honest router reaches it. */
    private static final long MAX_SEQUENCE = Settings.EPOCH_LIMIT - 4 * BLOCK;

    private final TopologyGraph graph;
    private final Outbox outbox;

    /** By the tail of the contested link; the announcement goes by this router's own id. */
    private final Map<RouterId, TokenBucket> bids = new HashMap<>();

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

    void announce(List<Prefix> prefixes) {
        if (!prefixes.equals(graph.self.announcement.prefixes())) {
            graph.announce(new Announcement(graph.self.id, next(), prefixes));
        }
    }

    /** Outbids whatever a neighbor's report says of this router that this run did not say. */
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
        Announcement heard = view.report.announcements().get(graph.self.id);
        if (heard != null
                && heard.supersedes(graph.self.announcement)
                && tryToOutbid(graph.self.id, heard.sequence(), now)) {
            graph.announce(new Announcement(graph.self.id, next(), graph.self.announcement.prefixes()));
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

    /** Brings the counter up to the number, unless that would be one more round of a race. */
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

    /** When the reports that were left unanswered should be {@linkplain #defend(TreeView, long) read} again. */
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

    /** Gives back the unused numbers, which keeps those of the next run short on the wire. */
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
