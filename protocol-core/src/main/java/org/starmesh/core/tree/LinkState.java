package org.starmesh.core.tree;

import java.util.Comparator;
import org.starmesh.core.RouterId;

/** The paper's link-state update (LSU). Only the head of a link issues them. */
public record LinkState(RouterId head, RouterId tail, int cost, long sequence) {
    /** The cost of a failed link: the paper's infinity, which makes an LSU a RESET. */
    public static final int FAILED = Integer.MAX_VALUE;

    static final Comparator<LinkState> BY_TAIL =
            Comparator.comparing(LinkState::tail).thenComparing(LinkState::head);

    public boolean failed() {
        return cost == FAILED;
    }

    String describe() {
        return head + " -> " + tail + (failed() ? " failed" : " cost " + cost) + ", sequence " + sequence;
    }

    /**
     * A head that has lost its state may use a sequence number twice. The higher cost then wins, so that all routers
     * agree until the head notices and issues a new state.
     */
    public boolean supersedes(LinkState other) {
        return sequence > other.sequence || (sequence == other.sequence && cost > other.cost);
    }
}
