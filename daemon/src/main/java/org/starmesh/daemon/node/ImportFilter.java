package org.starmesh.daemon.node;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.starmesh.core.Prefix;
import org.starmesh.core.Topology;
import org.starmesh.daemon.base.PartContext;
import org.starmesh.daemon.base.Throttle;
import org.starmesh.daemon.config.PrefixFilter;
import org.starmesh.daemon.netstate.UplinkGuard;
import org.starmesh.daemon.status.KernelStatus;
import org.starmesh.text.LogLevels.Topic;

/** Decides which learned prefixes become routes: those that pass both the operator's filter and the uplink guard. */
final class ImportFilter {
    /** Bounds the memory of past warnings. Further prefixes are refused without one. */
    private static final int MAX_NAMED = 1000;

    private final Throttle log;

    private final Set<Prefix> named = new HashSet<>();
    private PrefixFilter filter = PrefixFilter.NONE;
    private UplinkGuard guard = UplinkGuard.NONE;

    ImportFilter(PartContext context) {
        log = context.warningLog(Topic.ROUTE, 10);
    }

    /** Returns whether the router needs a new {@link #predicate}. */
    boolean update(PrefixFilter newFilter, UplinkGuard newGuard) {
        if (filter.equals(newFilter) && guard.equals(newGuard)) {
            return false;
        }
        filter = newFilter;
        guard = newGuard;
        named.removeIf(prefix -> guard.objection(prefix).isEmpty());
        return true;
    }

    Predicate<Prefix> predicate() {
        UplinkGuard fixed = guard;
        return filter.and(prefix -> fixed.objection(prefix).isEmpty());
    }

    /** Warns once of a prefix that the guard refuses. What the operator's own filter refuses needs no warning. */
    void warnIfGuarded(Prefix refused) {
        if (named.size() >= MAX_NAMED || named.contains(refused) || !filter.test(refused)) {
            return;
        }
        guard.objection(refused).ifPresent(why -> {
            named.add(refused);
            log.log("not installing a route to " + refused + ": " + why);
        });
    }

    /** The prefixes that others announce now, and that only the guard refuses. */
    List<KernelStatus.HeldBack> heldBack(Topology topology, Set<Prefix> own) {
        Map<Prefix, KernelStatus.HeldBack> held = new TreeMap<>();
        for (Topology.Node node : topology.nodes()) {
            for (Prefix prefix : node.prefixes()) {
                if (!own.contains(prefix) && filter.test(prefix)) {
                    guard.objection(prefix).ifPresent(why -> held.put(prefix, new KernelStatus.HeldBack(prefix, why)));
                }
            }
        }
        return List.copyOf(held.values());
    }
}
