package org.starmesh.core;

import java.util.Map;

/**
 * Totals since the router started. Every map holds all of its keys from the start, with zeros.
 *
 * @param updates updates sent, by the mode's name for the rule that caused them, such as {@code lora_1}
 * @param quietChanges changes of the router's own source tree that it did not have to report
 */
public record Counters(
        Map<PacketType, Traffic> sent,
        Map<PacketType, Traffic> received,
        Map<DropReason, Long> dropped,
        Map<String, Long> updates,
        Map<DownReason, Long> linkFailures,
        Map<DataOutcome, Long> data,
        long quietChanges,
        long routeChanges,
        long probes) {
    /** The bytes are those of the UDP payloads. */
    public record Traffic(long packets, long bytes) {}
}
