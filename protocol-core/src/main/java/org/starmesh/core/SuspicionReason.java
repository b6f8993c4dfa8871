package org.starmesh.core;

/** Why a router has come to doubt a link that is up. See {@link Action.LinkSuspected}. */
public enum SuspicionReason {
    /** The neighbor's next hello has not come by the time that its last hello promised. */
    HELLO_OVERDUE,
    /** We are sending the neighbor data, and have heard no keepalive or any other frame from it. */
    KEEPALIVE_OVERDUE,
    /** A stream of data from the neighbor has paused for much longer than its usual gap. */
    DATA_STOPPED,
    /** A routine probe, such as the one at an idle link's first use, had to be repeated. */
    PROBE_UNANSWERED,
    /** The host reported an {@link Event.StationAlarm}. */
    MAC_ALARM,
    /** The MAC's count of the frames that it gave up after all retries has risen. */
    MAC_FAILURES,
    /** The host reported an {@link Event.ResolutionFailed}. */
    RESOLUTION_FAILED,
    /** The neighbor sent word through the mesh that it has lost a link to us, and there are several. */
    LOSS_NOTICE,
    /** Another router's link to this neighbor has failed under traffic, so the neighbor may have moved away. */
    LOST_BY_ANOTHER_ROUTER,
    /** Two other links on this interface have just failed under traffic, so this node may have moved away. */
    OTHER_LINKS_FAILED,
    /** Two sessions speak under the neighbor's id or address: it has restarted, or two nodes share one. */
    SESSION_CONFLICT,
    /** The neighbor's hello counts more newly dropped links than it names, so ours may be among them. */
    UNNAMED_LOSSES,
    /** A greeting, which only the neighbor's daemon can answer, had to be repeated. */
    GREETING_UNANSWERED
}
