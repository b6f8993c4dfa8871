package org.starmesh.daemon.config;

import java.util.OptionalInt;

/**
 * One {@code [[redistribute]]} section: which of the kernel's unicast routes to announce while they exist.
 *
 * @param protocol the kernel's number for the program that made the route; empty for any
 */
public record RedistributionRule(PrefixRule prefix, NamePattern interfaceName, OptionalInt protocol, int table) {
    /** Matches routes on any interface, by any protocol, in the main table. */
    public static RedistributionRule of(PrefixRule prefix) {
        return of(prefix, SettingValues.NONE);
    }

    static RedistributionRule of(PrefixRule prefix, SettingValues values) {
        return new RedistributionRule(
                prefix,
                values.get(DaemonSettings.REDISTRIBUTE_INTERFACE),
                values.get(DaemonSettings.REDISTRIBUTE_PROTOCOL)
                        .map(OptionalInt::of)
                        .orElse(OptionalInt.empty()),
                values.get(DaemonSettings.REDISTRIBUTE_TABLE));
    }
}
