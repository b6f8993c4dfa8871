package org.starmesh.daemon.config;

import java.util.OptionalInt;

/**
 * Which of the kernel's unicast routes to announce while they exist.
 *
 * @param protocol the kernel's number for who made the route; empty for any
 */
public record RedistributionRule(PrefixRule prefix, NamePattern interfaceName, OptionalInt protocol, int table) {
    /** On any interface, by any protocol, in the main table. */
    public static RedistributionRule of(PrefixRule prefix) {
        return new RedistributionRule(prefix, NamePattern.ANY, OptionalInt.empty(), Config.KernelSettings.MAIN_TABLE);
    }
}
