package org.starmesh.core;

import java.util.OptionalInt;
import java.util.OptionalLong;

/**
 * What the MAC knows of one station. Drivers may leave out any field, and counters may start again from zero.
 *
 * @param txPackets unicast frames sent, delivered or not, without their retries
 * @param txFailed frames given up after all retries
 * @param inactiveMillis time since the station was last heard, acknowledgements included
 */
public record StationCounters(
        OptionalLong txPackets,
        OptionalLong txRetries,
        OptionalLong txFailed,
        OptionalLong inactiveMillis,
        OptionalInt signalDbm,
        OptionalLong txBitsPerSecond) {}
