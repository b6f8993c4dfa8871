package org.starmesh.core;

/** Why a route changed. */
public enum RouteReason {
    LEARNED,
    /** The link to the old next hop went down. */
    NEXT_HOP_LOST,
    /** Another next hop became cheaper, or the old next hop could have caused a loop. */
    PATH_CHANGED,
    /** Another router that announces the prefix is now the nearest. */
    ANNOUNCER_CHANGED,
    UNREACHABLE,
    /** The router that announced the prefix no longer does. */
    WITHDRAWN,
    /** The route was found on demand, and no packet has used it lately. */
    EXPIRED,
    /** The filter of {@link Settings#withFilter} now refuses the prefix. */
    FILTERED,
    /** Every neighbor with a loop-free path to the prefix declines to carry its traffic. */
    DECLINED,
    /** This node now announces the prefix itself. */
    LOCAL,
    /** The prefix is IPv6, and the link to the next hop has no IPv6. */
    NO_IPV6,
    STOPPING
}
