package org.starmesh.daemon.fib;

import java.util.Collection;
import java.util.List;
import java.util.function.Predicate;
import org.starmesh.core.Prefix;
import org.starmesh.daemon.status.Finding;

/** Explains what a node misses if its kernel cannot route by source address. */
public final class SourceRouting {
    private SourceRouting() {}

    /** Names the first source-specific prefix that the operator's filter accepts, among those without a route. */
    public static List<Finding> lack(Collection<Prefix> withoutRoute, Predicate<Prefix> filter) {
        return withoutRoute.stream()
                .filter(Prefix::isSourceSpecific)
                .filter(filter)
                .limit(1)
                .map(prefix -> new Finding(
                        Finding.Check.NO_ROUTE,
                        "this kernel cannot route by source address, so this node neither uses nor relays " + prefix,
                        "use a kernel with IPv6 and CONFIG_IPV6_SUBTREES, or deny the prefix under [filter]"))
                .toList();
    }
}
