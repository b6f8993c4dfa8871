package org.starmesh.core;

import java.util.List;
import java.util.Optional;

/**
 * Why a router routes one prefix as it does, or why it does not. Immutable.
 *
 * @param route present if the outcome is {@link Outcome#ROUTED} or {@link Outcome#IDLE}
 * @param announcers all that are known, this router included
 * @param neighbors each neighbor as a next hop. Empty if no next hop was needed, or no announcer is acceptable.
 */
public record RouteExplanation(
        Prefix prefix,
        Outcome outcome,
        Optional<RouteStatus> route,
        List<Origin> announcers,
        List<Candidate> neighbors) {

    public enum Outcome {
        ROUTED,
        /** A mode that routes on demand has a path, which the next packet will put to use. */
        IDLE,
        /** This router announces the prefix, and delivers its packets itself. */
        LOCAL,
        /** No path to an announcer is known any more, and the next packet starts a search. */
        NEEDS_SEARCH,
        /** Neighbors offer the prefix, but none of them can be used. */
        UNREACHABLE,
        FILTERED,
        NO_IPV6,
        DECLINED;

        /** The outcome for a reason of {@link Router#refused}. */
        public static Outcome of(RouteReason refusal) {
            return switch (refusal) {
                case FILTERED -> FILTERED;
                case NO_IPV6 -> NO_IPV6;
                case DECLINED -> DECLINED;
                default -> UNREACHABLE;
            };
        }

        /** Whether the prefix keeps its packets from following a shorter prefix. */
        public boolean claimsPackets() {
            return this == ROUTED || this == IDLE || this == LOCAL || this == NEEDS_SEARCH;
        }
    }

    /** Why a neighbor or an announcer is used, or is not. */
    public enum Verdict {
        CHOSEN,
        /** It is used although it could loop, because every neighbor could until this router's next report. */
        PROVISIONAL,
        COSTLIER,
        /** It costs the same as the chosen one, which was in use already or has the lower id. */
        TIE,
        /** It is cheaper than the one in use, but not by enough to change. */
        HYSTERESIS,
        /** It may be a next hop, but the sharing of traffic gives it none at present. */
        NO_SHARE,
        /** It is cheaper by news that the router has not yet acted on. */
        PENDING,
        /** The cheapest path has too many hops, so the one with the fewest is taken. */
        HOP_LIMIT,
        /** It has not reported a distance below this router's. */
        COULD_LOOP,
        /** Its own path leads through this router. */
        LEADS_BACK,
        /** Its path is too long, or another neighbor on that path has reported otherwise. */
        UNSOUND_PATH,
        /** Its offer has an older sequence number than another neighbor's. */
        OUTDATED,
        NO_PATH,
        NO_REPORT,
        /** It does not carry the prefix. */
        DECLINES,
        NO_IPV6,
        /** The filters refuse this announcer, or the one to which this neighbor would deliver. */
        FILTERED,
        /** The announcer is no farther than the chosen one, but no neighbor's usable offer leads to it. */
        NOT_OFFERED,
        /** The neighbor takes no part in a region of LVRI. */
        OUTSIDE_REGION
    }

    /**
     * A router that announces the prefix.
     *
     * @param announcedCost what it adds to the distance
     * @param distance the one by which the mode ranks announcers, with the announced cost
     */
    public record Origin(RouterId router, Cost announcedCost, Optional<Cost> distance, Verdict verdict) {}

    /**
     * A neighbor as a next hop.
     *
     * @param distance to the prefix through this neighbor, with the link's cost
     * @param loopRisk present if the neighbor could loop
     */
    public record Candidate(
            RouterId router,
            Peer peer,
            Cost linkCost,
            Optional<Cost> distance,
            Verdict verdict,
            Optional<LoopRisk> loopRisk) {}

    /** The distances that a neighbor and this router have last reported. The neighbor's would have to be the lower. */
    public record LoopRisk(Cost theirs, Cost ours) {}
}
