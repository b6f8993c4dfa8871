package org.starmesh.kernel.wifi;

import org.starmesh.kernel.MacAddress;

/** An alarm from the MAC that the link to a station has failed. */
public record StationEvent(int interfaceIndex, MacAddress mac, Kind kind) {
    public enum Kind {
        /** The MAC has removed the station from its table. */
        REMOVED,
        /** Many frames in a row to the station went unacknowledged. */
        PACKET_LOSS
    }
}
