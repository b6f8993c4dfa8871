package org.starmesh.core;

/** Why a link went down. */
public enum DownReason {
    /** The neighbor said that it is stopping. */
    GOODBYE,
    /** The neighbor's hellos stopped, and probes went unanswered. */
    HELLO_TIMEOUT,
    /** Probes went unanswered, on a link that fell silent under traffic or was checked for another reason. */
    PROBE_TIMEOUT,
    /** The MAC reported failures, and probes went unanswered. */
    MAC_FEEDBACK,
    /** The kernel could not resolve the neighbor's address, and probes went unanswered. */
    RESOLUTION_FAILED,
    /** The neighbor's daemon does not answer, though its kernel does or its datagrams are still heard. */
    NO_REPLY,
    /** The neighbor said that it no longer hears us. */
    ONE_WAY,
    /** The neighbor, which was receiving our data, sent word through the mesh that the link is dead. */
    LOSS_NOTICE,
    /** Another router now has the neighbor's address, or the link has given way to one over the other IP family. */
    REPLACED,
    /** Our interface went down, or lost its address in the link's IP family. */
    INTERFACE_DOWN,
    /** The link is poor and there is a much better path to the neighbor, so we only count its hellos. */
    STANDBY,
    /** One end of the link has blocked the other by its id. */
    BLOCKED
}
