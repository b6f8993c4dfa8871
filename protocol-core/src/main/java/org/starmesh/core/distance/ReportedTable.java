package org.starmesh.core.distance;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;
import org.starmesh.core.exchange.ReportExchange;
import org.starmesh.core.exchange.ReportPublisher;

/** The routing table as it was last reported, and the checks of whether it still holds. */
final class ReportedTable {
    private final ReportExchange<TableReport> exchange;
    private final ReportPublisher<TableReport> publisher;
    private Map<RouterId, TracedPath> paths = Map.of();

    ReportedTable(ReportExchange<TableReport> exchange) {
        this.exchange = exchange;
        publisher = exchange.publisher();
    }

    /** Publishes the table, unless it equals the last one published. */
    void replace(TableReport table, long now) {
        if (!exists() || !table.equals(publisher.current())) {
            exchange.publish(table, now);
            paths = table.trace();
        }
    }

    /**
     * The rule by which the last report no longer holds, or null. Losing a destination that DST has forgotten needs no
     * report.
     */
    @Nullable
    TableUpdateRule brokenBy(RoutingTable routing, List<Prefix> own, Predicate<RouterId> known) {
        TableReport reported = publisher.current();
        if (!exists() || !reported.prefixesOf(reported.root()).equals(own)) {
            return TableUpdateRule.PREFIXES_CHANGED;
        }
        for (Map.Entry<RouterId, TableReport.Entry> entry : reported.entries().entrySet()) {
            TracedRoute route = routing.routes.get(entry.getKey());
            if (route == null && known.test(entry.getKey())) {
                return TableUpdateRule.LOST_DESTINATION;
            } else if (route != null && route.distance > entry.getValue().distance()) {
                return TableUpdateRule.DISTANCE_INCREASED;
            } else if (route != null && !route.prefixes.equals(reported.prefixesOf(entry.getKey()))) {
                return TableUpdateRule.PREFIXES_CHANGED;
            }
        }
        return null;
    }

    boolean hasAllDestinationsOf(RoutingTable routing) {
        return publisher.current().entries().keySet().containsAll(routing.routes.keySet());
    }

    /** Whether the path in use is the reported one, or there is neither. */
    boolean hasSamePath(RoutingTable routing, RouterId destination) {
        TracedRoute route = routing.routes.get(destination);
        TracedPath reported = paths.get(destination);
        return Objects.equals(
                route == null ? null : routing.pathOf(route), reported == null ? null : reported.routers());
    }

    List<RouterId> announcersWithin(Prefix prefix) {
        TableReport reported = publisher.current();
        return reported.entries().keySet().stream()
                .filter(router -> reported.prefixesOf(router).stream()
                        .anyMatch(each -> each.length() >= prefix.length() && prefix.contains(each.address())))
                .toList();
    }

    private boolean exists() {
        return publisher.version().version() > 0;
    }
}
