package org.starmesh.core;

import java.util.OptionalInt;
import java.util.OptionalLong;

/**
 * What the MAC knows of one station, which is a neighbor's radio. A driver may leave out any field, and its counters
 * may start again from zero.
 *
 * @param txPackets unicast frames sent, delivered or not, without their retries
 * @param txFailed frames given up after all retries
 * @param inactiveMillis time since the station was last heard, acknowledgements included
 * @param txBitsPerSecond the bitrate at which frames are sent
 * @param expectedBitsPerSecond what the radio expects to deliver, after its overhead and its retries /
 */
public record StationCounters(
        OptionalLong txPackets,
        OptionalLong txRetries,
        OptionalLong txFailed,
        OptionalLong inactiveMillis,
        OptionalInt signalDbm,
        OptionalLong txBitsPerSecond,
        OptionalLong expectedBitsPerSecond) {
    /** For a radio that reports no expected throughput. */
    public StationCounters(
            OptionalLong txPackets,
            OptionalLong txRetries,
            OptionalLong txFailed,
            OptionalLong inactiveMillis,
            OptionalInt signalDbm,
            OptionalLong txBitsPerSecond) {
        this(txPackets, txRetries, txFailed, inactiveMillis, signalDbm, txBitsPerSecond, OptionalLong.empty());
    }
}
