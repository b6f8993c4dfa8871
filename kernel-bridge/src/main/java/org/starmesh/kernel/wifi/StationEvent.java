package org.starmesh.kernel.wifi;

import org.starmesh.kernel.MacAddress;

/** Bad news of a station. */
public record StationEvent(int interfaceIndex, MacAddress mac, Kind kind) {
    public enum Kind {
        /** The MAC has dropped it. */
        REMOVED,
        /** A run of frames to it went unacknowledged. */
        PACKET_LOSS
    }
}
