package org.starmesh.core.engine;

import java.util.Comparator;
import java.util.Set;
import java.util.TreeSet;
import org.starmesh.core.Action;
import org.starmesh.core.Peer;
import org.starmesh.core.Router;
import org.starmesh.core.link.Neighborhood;
import org.starmesh.core.output.Outbox;

/**
 * The first moments after a restart, while the kernel still forwards by the old routes and the neighbors still hold the
 * old report. Acting on half of the picture would undo both.
 */
final class Resumption {
    /** Several hellos, so that neighbors which were not next hops are heard too, and their links measured. */
    private static final long LEAST_MILLIS = 1500;

    /** It ends this long after the last sign that waiting will help. */
    private static final long PATIENCE_MILLIS = 4000;

    private static final long MOST_MILLIS = 30_000;
    private static final long CHECK_MILLIS = 250;

    private final Set<Peer> awaited;
    private final Outbox outbox;
    private long startedAt = Router.NEVER;
    private long progressAt;
    private long checkAt;

    Resumption(Set<Peer> inheritedNextHops, Outbox outbox) {
        awaited = new TreeSet<>(Comparator.comparing(Peer::interfaceName).thenComparing(Peer::address));
        awaited.addAll(inheritedNextHops);
        this.outbox = outbox;
    }

    /** An old next hop whose kernel answers still forwards; its daemon is probably restarting too. */
    void probeAnswered(Peer peer, long now) {
        if (awaited.contains(peer)) {
            progress(now);
        }
    }

    /** Part of what a neighbor has to tell has arrived. */
    void progress(long now) {
        progressAt = now;
    }

    boolean isOver(Neighborhood neighborhood, boolean modeIsInformed, long now) {
        if (startedAt == Router.NEVER) {
            startedAt = now;
            progress(now);
            checkAt = now + 2 * CHECK_MILLIS;
        }
        if (now < checkAt) {
            return false;
        }
        checkAt = now + CHECK_MILLIS;
        awaited.removeAll(neighborhood.nextHops());
        awaited.forEach(peer -> outbox.act(new Action.Probe(peer)));
        boolean complete =
                now - startedAt >= LEAST_MILLIS && awaited.isEmpty() && modeIsInformed && !neighborhood.isExamining();
        return complete || now - progressAt >= PATIENCE_MILLIS || now - startedAt >= MOST_MILLIS;
    }

    long nextWake() {
        return checkAt;
    }
}
