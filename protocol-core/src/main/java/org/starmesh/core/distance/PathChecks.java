package org.starmesh.core.distance;

import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;
import org.starmesh.core.demand.PrefixTable;
import org.starmesh.core.detour.Detour;
import org.starmesh.core.exchange.ReportExchange;

/**
 * The paper's two checks on data: (a) its sender lies on this router's path; (b) the sender's reported path does not
 * continue along the path that this router uses.
 */
record PathChecks(
        PrefixTable<TracedChoice> routes, ReportedTable reported, ReportExchange<TableReport> exchange, Doubts doubts) {
    /** Checks a packet that takes the prefix's route. Returns whether this router must report its path. */
    boolean check(Prefix prefix, DistanceColumn sender, RoutingTable routing, long now) {
        TracedChoice choice = routes.get(prefix);
        if (choice == null || !followsTables(prefix, choice, sender)) {
            return false;
        }
        RouterId from = sender.table.root();
        RouterId destination = choice.announcer.id;
        List<RouterId> ours = routing.pathOf(Objects.requireNonNull(routing.routes.get(destination)));
        if (ours.contains(from)) {
            exchange.resynchronize(from, TableUpdateRule.PATH_CHECK.label(), now);
        }
        TracedPath theirs = sender.paths.get(destination);
        boolean isMisled = !reported.hasSamePath(routing, destination)
                && (theirs == null
                        || !theirs.routers()
                                .equals(Stream.concat(Stream.of(from), ours.stream())
                                        .toList()));
        if (isMisled) {
            doubts.requireExactPath(destination, now);
        }
        return isMisled;
    }

    /** A detour or a source-specific route may rightly run against the tables. */
    private boolean followsTables(Prefix prefix, TracedChoice choice, DistanceColumn sender) {
        return choice.detour == null
                && Detour.find(sender.table.detours(), prefix) == null
                && (prefix.address().isIpv4() || !routes.hasSourceSpecific());
    }
}
