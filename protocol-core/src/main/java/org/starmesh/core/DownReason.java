package org.starmesh.core;

/** Why a link went down. */
public enum DownReason {
    /** The neighbor said that it is stopping. */
    GOODBYE,
    /** Its hellos stopped, and probes went unanswered. */
    HELLO_TIMEOUT,
    /** The link carried data, gave no sign of life, and probes went unanswered. */
    PROBE_TIMEOUT,
    /** The MAC reported failures, and probes went unanswered. */
    MAC_FEEDBACK,
    /** The kernel could not resolve its address, and probes went unanswered. */
    RESOLUTION_FAILED,
    /** Its daemon does not answer, though something else of it is still heard. */
    NO_REPLY,
    /** The neighbor said that it no longer hears us. */
    ONE_WAY,
    /** The neighbor, which was receiving our data, sent word through the mesh that the link is dead. */
    LOSS_NOTICE,
    /** Another router now has its address, or the two now speak over the other IP family. */
    REPLACED,
    INTERFACE_DOWN,
    /** The link is poor and there is a much better way to the neighbor, so it is only listened to. */
    STANDBY
}
