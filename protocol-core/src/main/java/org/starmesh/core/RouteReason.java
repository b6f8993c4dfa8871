package org.starmesh.core;

/** Why a route changed. */
public enum RouteReason {
    LEARNED,
    /** The link to the old next hop went down. */
    NEXT_HOP_LOST,
    /** Another next hop became cheaper, or the old one unsafe. */
    PATH_CHANGED,
    /** Another router that announces the prefix is now the nearest. */
    ANNOUNCER_CHANGED,
    UNREACHABLE,
    /** Its router no longer announces it. */
    WITHDRAWN,
    /** It was found on demand, and no packet has used it lately. */
    EXPIRED,
    FILTERED,
    /** Every neighbor that leads safely to it declines to carry it. */
    DECLINED,
    /** This node now announces it. */
    LOCAL,
    /** It is an IPv6 prefix, and the link to the next hop has no IPv6. */
    NO_IPV6,
    STOPPING
}
