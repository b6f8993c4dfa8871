package org.starmesh.daemon.netstate;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.starmesh.core.Prefix;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.config.RedistributionRule;
import org.starmesh.daemon.config.RuleIndex;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.route.KernelRoute;

/** Finds the rules that match a route, without a look at those for other prefixes. */
final class RedistributionRules {
    private final List<RedistributionRule> rules;
    private final RuleIndex<Integer> positions;

    RedistributionRules(List<RedistributionRule> rules) {
        this.rules = rules;
        positions = new RuleIndex<>(
                IntStream.range(0, rules.size()).boxed().toList(),
                position -> rules.get(position).prefix());
    }

    /** For each route to the prefix and each of its interfaces, the first rule that matches decides. */
    List<RouteMatch> matches(Prefix prefix, NetState view) {
        List<RouteMatch> matches = new ArrayList<>();
        for (KernelRoute route :
                rules.isEmpty() ? List.<KernelRoute>of() : view.foreign().to(prefix)) {
            List<RedistributionRule> choosing = view.isLinkLocalFallback(route) ? List.of() : choosing(route, prefix);
            for (Optional<NetDevice> device : devicesOf(route, view)) {
                for (RedistributionRule rule : choosing) {
                    if (device.isEmpty()
                            || rule.interfaceName().matches(device.get().name())) {
                        matches.add(new RouteMatch(rule, route, device));
                        break;
                    }
                }
            }
        }
        return matches;
    }

    /** The rules that match the route, leaving aside the names of its interfaces, in their order. */
    List<RedistributionRule> choosing(KernelRoute route, Prefix prefix) {
        List<Integer> found = new ArrayList<>(positions.matching(prefix));
        Collections.sort(found);
        List<RedistributionRule> choosing = new ArrayList<>();
        for (int position : found) {
            RedistributionRule rule = rules.get(position);
            if (route.table() == rule.table()
                    && !sweepsUpLinkLocal(rule, prefix)
                    && route.protocol() == rule.protocol().orElse(route.protocol())
                    && (route.discards() ? takesAnchor(rule, prefix) : route.type() == KernelRoute.UNICAST)) {
                choosing.add(rule);
            }
        }
        return choosing;
    }

    /** Every link has its own 169.254.0.0/16, so a route there is offered only by a rule within that range. */
    private static boolean sweepsUpLinkLocal(RedistributionRule rule, Prefix prefix) {
        return !Addresses.isAnnounceable(prefix)
                && Addresses.isAnnounceable(rule.prefix().prefix());
    }

    private static List<Optional<NetDevice>> devicesOf(KernelRoute route, NetState view) {
        return route.discards()
                ? List.of(Optional.empty())
                : route.nextHops().stream()
                        .map(hop -> Optional.ofNullable(view.devices().get(hop.interfaceIndex())))
                        .filter(Optional::isPresent)
                        .distinct()
                        .toList();
    }

    /**
     * A route that discards can anchor an aggregate. But systems also make such routes to end a table, as VRFs do, or
     * to block addresses. So a default route is never an anchor, and a rule that takes the whole main table takes none.
     * Nor does a rule with a check, which nothing could answer.
     */
    private static boolean takesAnchor(RedistributionRule rule, Prefix prefix) {
        boolean takesWholeMainTable = rule.prefix().prefix().length() == 0
                && rule.table() == KernelRoute.MAIN_TABLE
                && rule.protocol().isEmpty();
        return prefix.length() > 1
                && !takesWholeMainTable
                && rule.check().isEmpty()
                && rule.interfaceName().text().equals("*");
    }
}
