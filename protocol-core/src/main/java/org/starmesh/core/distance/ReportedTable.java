package org.starmesh.core.distance;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;
import org.starmesh.core.demand.PrefixSet;
import org.starmesh.core.detour.Detour;
import org.starmesh.core.detour.DetourPath;
import org.starmesh.core.exchange.ReportExchange;
import org.starmesh.core.exchange.ReportPublisher;
import org.starmesh.core.sorted.SortedList;

/** The routing table as it was last reported, and the checks of whether it still holds. */
final class ReportedTable {
    private final ReportExchange<TableReport> exchange;
    private final ReportPublisher<TableReport> publisher;
    private Map<RouterId, TracedPath> paths = Map.of();
    private boolean namesWrongAnnouncer;

    ReportedTable(ReportExchange<TableReport> exchange) {
        this.exchange = exchange;
        publisher = exchange.publisher();
    }

    /** Publishes the table, unless it equals the last one published. */
    void replace(TableReport table, long now) {
        namesWrongAnnouncer = false;
        if (!exists() || !table.equals(publisher.current())) {
            exchange.publish(table, now);
            paths = table.trace();
        }
    }

    /**
     * Neighbors infer from the reported distances which announcer gets a prefix's packets, and filter by it. So a
     * shorter path must be reported after all, if it changes the announcer.
     */
    void checkAnnouncer(Prefix prefix, List<TracedAnnouncer> all, TracedAnnouncer chosen) {
        DetourPath reported = publisher.current().offerFor(prefix, all);
        namesWrongAnnouncer |= reported != null && !reported.announcer().equals(chosen.id);
    }

    /**
     * The rule by which the last report no longer holds, or null. Losing a destination that DST has forgotten needs no
     * report.
     */
    @Nullable
    TableUpdateRule brokenBy(TracedAnnouncers announcers, SortedList<Detour> detours, Predicate<RouterId> known) {
        TableReport reported = publisher.current();
        if (!exists() || !isListedAsReported(Objects.requireNonNull(announcers.get(reported.root())))) {
            return TableUpdateRule.PREFIXES_CHANGED;
        }
        for (Map.Entry<RouterId, TableReport.Entry> entry : reported.entries().entrySet()) {
            TracedAnnouncer announcer = announcers.get(entry.getKey());
            if (announcer == null && known.test(entry.getKey())) {
                return TableUpdateRule.LOST_DESTINATION;
            } else if (announcer != null
                    && announcer.distance > entry.getValue().distance()) {
                return TableUpdateRule.DISTANCE_INCREASED;
            } else if (announcer != null && !isListedAsReported(announcer)) {
                return TableUpdateRule.PREFIXES_CHANGED;
            }
        }
        return namesWrongAnnouncer || !detours.equals(reported.detours()) ? TableUpdateRule.PREFIXES_CHANGED : null;
    }

    private boolean isListedAsReported(TracedAnnouncer announcer) {
        return announcer.listing().equals(publisher.current().prefixesOf(announcer.id));
    }

    boolean hasAll(TracedAnnouncers announcers) {
        TableReport reported = publisher.current();
        return announcers.all().stream()
                .allMatch(each ->
                        each.id.equals(reported.root()) || reported.entries().containsKey(each.id));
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
                .filter(router -> new PrefixSet(reported.prefixesOf(router).carried()).hasAnyWithin(prefix))
                .toList();
    }

    private boolean exists() {
        return publisher.version().version() > 0;
    }
}
