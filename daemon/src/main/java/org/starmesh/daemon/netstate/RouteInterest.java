package org.starmesh.daemon.netstate;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.starmesh.core.Address;
import org.starmesh.core.Cost;
import org.starmesh.core.Prefix;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.config.Config;
import org.starmesh.kernel.route.KernelRoute;
import org.starmesh.kernel.route.RouteScope;

/**
 * Decides which foreign routes are kept. They come from the tables that the configuration names or a policy rule looks
 * up. Of a large table, such as a BGP daemon's, only the routes are kept that something here depends on.
 */
final class RouteInterest {
    /** How many routes that nothing depends on one protocol may have in one table, before all of them are let go. */
    static final int MAX_BYSTANDERS = 4096;

    private record Origin(int table, int protocol) {}

    private final Config config;
    private final NestedPrefixes<Cost> announced;
    private final RedistributionRules rules;
    private final Set<Integer> tables;
    private final Map<Origin, Integer> bystanders = new HashMap<>();
    private final Set<Origin> crowded = new HashSet<>();
    private Set<Address> watched;

    /** The table 0 stands for all. */
    RouteInterest(Config config, Set<Integer> tablesInUse, Set<Address> watched) {
        this.config = config;
        this.watched = watched;
        announced = NestedPrefixes.of(config.announced());
        rules = new RedistributionRules(config.redistribute());
        tables = tablesToRead(config, tablesInUse);
    }

    private static Set<Integer> tablesToRead(Config config, Set<Integer> tablesInUse) {
        Set<Integer> named = new TreeSet<>(tablesInUse);
        named.add(config.kernel().table());
        config.redistribute().forEach(rule -> named.add(rule.table()));
        named.remove(KernelRoute.LOCAL_TABLE);
        return named.contains(0) ? Set.of(0) : named;
    }

    /** Whether the other configuration asks for the same routes. */
    boolean suits(Config other) {
        return config.announced().keySet().equals(other.announced().keySet())
                && config.redistribute().equals(other.redistribute());
    }

    boolean suits(Set<Integer> tablesInUse) {
        return tables.equals(tablesToRead(config, tablesInUse));
    }

    List<RouteScope> scopes() {
        return tables.stream().map(RouteScope::table).toList();
    }

    boolean reads(int table) {
        return table != KernelRoute.LOCAL_TABLE && (tables.contains(table) || tables.contains(0));
    }

    /** Returns false if routes to these addresses may have been let go. */
    boolean watch(Set<Address> addresses) {
        boolean isComplete = crowded.isEmpty() || watched.containsAll(addresses);
        watched = addresses;
        return isComplete;
    }

    boolean keeps(KernelRoute route) {
        return isForeign(route) && (!crowded.contains(originOf(route)) || matters(route));
    }

    /** Counts a kept route that came or went. Returns whether that made its table too large to keep whole. */
    boolean count(KernelRoute route, int change) {
        Origin origin = originOf(route);
        return !matters(route)
                && bystanders.merge(origin, change, Integer::sum) > MAX_BYSTANDERS
                && crowded.add(origin);
    }

    private static Origin originOf(KernelRoute route) {
        return new Origin(route.table(), route.protocol());
    }

    private boolean isForeign(KernelRoute route) {
        return reads(route.table())
                && route.protocol() != config.kernel().protocol()
                && Addresses.prefixOf(route).isRoutable();
    }

    private boolean matters(KernelRoute route) {
        Prefix prefix = Addresses.prefixOf(route);
        return ForeignRoutes.isBasic(route)
                || route.isSourceSpecific()
                || !rules.choosing(route, prefix).isEmpty()
                || announced.around(prefix).stream().anyMatch(around -> around.length() > 0)
                || announced.inside(prefix).findAny().isPresent()
                || watched.stream().anyMatch(prefix::contains);
    }
}
