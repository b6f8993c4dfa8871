package org.starmesh.kernel.wifi;

import java.util.OptionalInt;
import java.util.OptionalLong;
import org.starmesh.kernel.MacAddress;

/** What a radio knows of one other radio. A driver may leave out any field, and the counters wrap at 32 bits. */
public record Station(
        MacAddress mac,
        OptionalLong txPackets,
        OptionalLong txRetries,
        OptionalLong txFailed,
        OptionalLong inactiveMillis,
        OptionalInt signalDbm,
        OptionalLong txBitsPerSecond,
        OptionalLong expectedBitsPerSecond) {}
