package org.starmesh.daemon.node;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.starmesh.core.Prefix;
import org.starmesh.core.Topology;
import org.starmesh.daemon.base.PartContext;
import org.starmesh.daemon.base.Throttle;
import org.starmesh.daemon.config.PrefixFilter;
import org.starmesh.daemon.host.UplinkGuard;
import org.starmesh.daemon.status.KernelStatus;
import org.starmesh.text.LogLevels.Topic;

/** Which learned prefixes become routes: those that the operator's filter and the uplink's guard both let pass. */
final class ImportFilter {
    /** Past this many, prefixes are held back in silence. */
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
        return filter.and(prefix -> {
            Optional<String> objection = fixed.objection(prefix);
            if (objection.isPresent() && named.size() < MAX_NAMED && named.add(prefix)) {
                log.log("not installing a route to " + prefix + ": " + objection.get());
            }
            return objection.isEmpty();
        });
    }

    /** Among the prefixes that others announce now. */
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
