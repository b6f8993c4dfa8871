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
import org.starmesh.kernel.route.NextHop;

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

    /** For each route to the prefix and each of its next hops, the first rule that matches decides. */
    List<RouteMatch> matches(Prefix prefix, NetState view) {
        List<RouteMatch> matches = new ArrayList<>();
        for (KernelRoute route :
                rules.isEmpty() ? List.<KernelRoute>of() : view.foreign().to(prefix)) {
            List<RedistributionRule> choosing = view.isLinkLocalFallback(route) ? List.of() : choosing(route, prefix);
            if (route.discards() && !choosing.isEmpty()) {
                matches.add(new RouteMatch(choosing.get(0), route, Optional.empty(), Optional.empty()));
            }
            for (NextHop hop : route.nextHops()) {
                NetDevice device = view.devices().get(hop.interfaceIndex());
                for (RedistributionRule rule : choosing) {
                    if (device != null && rule.interfaceName().matches(device.name())) {
                        matches.add(new RouteMatch(rule, route, Optional.of(hop), Optional.of(device)));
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
