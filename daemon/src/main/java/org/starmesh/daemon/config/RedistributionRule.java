package org.starmesh.daemon.config;

import java.util.List;
import java.util.OptionalInt;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.starmesh.core.Address;
import org.starmesh.core.Cost;
import org.starmesh.text.Failure;

/**
 * One {@code [[redistribute]]} section: which of the kernel's routes to announce while they exist.
 *
 * @param protocol the kernel's number for the program that made the route; empty for any
 * @param cost what routers add to their distance from this node
 * @param check if there are any, a route is offered only while one of them answers through it
 */
public record RedistributionRule(
        PrefixRule prefix, NamePattern interfaceName, OptionalInt protocol, int table, Cost cost, List<Address> check) {
    public static final int MAX_CHECK_ADDRESSES = 8;
    private static final Pattern ENDS_IN_COST = Pattern.compile("(?is)(.*\\S)\\s+cost\\s+(\\S+)\\s*");

    public RedistributionRule(PrefixRule prefix, NamePattern interfaceName, OptionalInt protocol, int table) {
        this(prefix, interfaceName, protocol, table, new Cost(0), List.of());
    }

    static PrefixRule prefixInFile(String text) throws Failure {
        Matcher parts = ENDS_IN_COST.matcher(text);
        if (parts.matches()) {
            throw new Failure("in the file, a rule's cost is a key of its own", "move it to a line like cost = 2000");
        }
        return AddressValues.prefixRule(text);
    }

    /** Reads the value of the flag: a prefix rule, which may end in "cost N". */
    static RedistributionRule fromFlag(String text) throws Failure {
        Matcher parts = ENDS_IN_COST.matcher(text);
        if (!parts.matches()) {
            return of(AddressValues.prefixRule(text));
        }
        int cost = AnnounceSyntax.cost(parts.group(2)).value();
        return of(
                AddressValues.prefixRule(parts.group(1)),
                SettingValues.NONE.with(DaemonSettings.REDISTRIBUTE_COST, cost));
    }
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
                values.get(DaemonSettings.REDISTRIBUTE_TABLE),
                new Cost(values.get(DaemonSettings.REDISTRIBUTE_COST)),
                values.get(DaemonSettings.REDISTRIBUTE_CHECK));
    }
}
