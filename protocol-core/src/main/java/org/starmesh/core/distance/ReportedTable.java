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

/** The routing table as the neighbors were last told it, and what has since changed that they must hear of. */
final class ReportedTable {
    private final ReportExchange<Table> exchange;
    private final ReportPublisher<Table> publisher;
    private Map<RouterId, Path> paths = Map.of();

    ReportedTable(ReportExchange<Table> exchange) {
        this.exchange = exchange;
        publisher = exchange.publisher();
    }

    /** Numbers no new version if the neighbors have been told just this. */
    void replace(Table table, long now) {
        if (!exists() || !table.equals(publisher.current())) {
            exchange.publish(table, now);
            paths = table.trace();
        }
    }

    /** Why something that was reported no longer holds, or null. A destination that is not known may go in silence. */
    @Nullable
    UpdateRule brokenBy(RoutingTable routing, List<Prefix> own, Predicate<RouterId> known) {
        Table reported = publisher.current();
        if (!exists() || !reported.prefixesOf(reported.root()).equals(own)) {
            return UpdateRule.PREFIXES_CHANGED;
        }
        for (Map.Entry<RouterId, Table.Entry> entry : reported.entries().entrySet()) {
            Traced route = routing.routes.get(entry.getKey());
            if (route == null && known.test(entry.getKey())) {
                return UpdateRule.LOST_DESTINATION;
            } else if (route != null && route.distance > entry.getValue().distance()) {
                return UpdateRule.DISTANCE_INCREASED;
            } else if (route != null && !route.prefixes.equals(reported.prefixesOf(entry.getKey()))) {
                return UpdateRule.PREFIXES_CHANGED;
            }
        }
        return null;
    }

    boolean hasAllDestinationsOf(RoutingTable routing) {
        return publisher.current().entries().keySet().containsAll(routing.routes.keySet());
    }

    /** True also if neither has a path. */
    boolean hasSamePath(RoutingTable routing, RouterId destination) {
        Traced route = routing.routes.get(destination);
        Path reported = paths.get(destination);
        return Objects.equals(
                route == null ? null : routing.pathOf(route), reported == null ? null : reported.routers());
    }

    List<RouterId> announcersWithin(Prefix prefix) {
        Table reported = publisher.current();
        return reported.entries().keySet().stream()
                .filter(router -> reported.prefixesOf(router).stream()
                        .anyMatch(each -> each.length() >= prefix.length() && prefix.contains(each.address())))
                .toList();
    }

    private boolean exists() {
        return publisher.version().version() > 0;
    }
}
