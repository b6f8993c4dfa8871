package org.starmesh.daemon;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import org.starmesh.core.Cost;
import org.starmesh.core.Counters;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.Peer;
import org.starmesh.core.Route;
import org.starmesh.core.RouteStatus;
import org.starmesh.core.RouterId;
import org.starmesh.core.Topology;

/** The reports for people. */
final class TextReports {
    private static final String ABSENT = "-";

    private TextReports() {}

    static String render(Report report, Snapshot snapshot) {
        Table table = switch (report) {
            case STATUS -> status(snapshot);
            case NEIGHBORS -> neighbors(snapshot.neighbors());
            case ROUTES -> routes(snapshot.routes());
            case TOPOLOGY -> topology(snapshot.topology());
        };
        return table.toString();
    }

    private static Table status(Snapshot snapshot) {
        Table table = new Table("Router", snapshot.id().map(RouterId::toString).orElse("waiting for an IPv4 address"));
        if (snapshot.duplicateId()) {
            table.row("ALARM", "two routers share one id; give each node an address of its own");
        }
        table.row("Mode", snapshot.mode().label());
        table.row("Version", Names.version());
        table.row("Uptime", duration(snapshot.uptimeMillis()));
        for (InterfaceStatus each : snapshot.interfaces()) {
            List<Object> facts = new ArrayList<>(List.of(words(each.state())));
            each.type().ifPresent(type -> facts.add(words(type)));
            facts.addAll(each.addresses());
            table.row("Interface", each.name() + ": " + Names.join(", ", facts));
        }
        table.row("Announced", list(snapshot.announced()));
        table.row("Neighbors", snapshot.neighborsUp());
        table.row("Routes", snapshot.routeCount());
        table.row("Sent", traffic(snapshot.sent()));
        table.row("Received", traffic(snapshot.received()));
        table.row("Updates", nonZero(snapshot.updates()));
        table.row("Kept quiet", snapshot.counters().quietChanges() + " changes");
        table.row("Link failures", nonZero(snapshot.linkFailures()));
        table.row("Dropped", nonZero(snapshot.dropped()));
        table.row(
                "Errors",
                snapshot.faults().sendErrors() + " sending, "
                        + snapshot.faults().netlinkErrors() + " netlink");
        return table;
    }

    private static Table neighbors(List<NeighborStatus> neighbors) {
        Table table = new Table(
                "NEIGHBOR",
                "ADDRESS",
                "INTERFACE",
                "STATE",
                "COST",
                "IN",
                "OUT",
                "IN USE",
                "SILENT",
                "SIGNAL",
                "LAST DOWN");
        for (NeighborStatus link : neighbors) {
            table.row(
                    link.router(),
                    link.peer().address(),
                    link.peer().interfaceName(),
                    words(link.state()),
                    link.cost().map(Cost::toString).orElse(ABSENT),
                    percent(link.deliveryIn()),
                    link.deliveryOut().isPresent() ? percent(link.deliveryOut().getAsDouble()) : ABSENT,
                    link.inUse() ? "yes" : "no",
                    duration(link.silentMillis()),
                    link.signalDbm().isPresent() ? link.signalDbm().getAsInt() + " dBm" : ABSENT,
                    link.lastDown().map(TextReports::words).orElse(ABSENT));
        }
        return table;
    }

    private static Table routes(List<RouteStatus> routes) {
        Table table = new Table("PREFIX", "NEXT HOP", "COST", "PATH");
        for (RouteStatus each : routes) {
            List<Peer> hops =
                    each.route().nextHops().stream().map(Route.NextHop::peer).toList();
            table.row(each.route().prefix(), list(hops), each.cost(), Names.join(" > ", each.path()));
        }
        return table;
    }

    private static Table topology(Topology topology) {
        Map<RouterId, List<String>> links = new HashMap<>();
        for (Topology.Edge edge : topology.edges()) {
            links.computeIfAbsent(edge.from(), from -> new ArrayList<>())
                    .add(edge.to() + " (" + edge.cost() + (edge.inSourceTree() ? ")*" : ")"));
        }
        Table table = new Table("ROUTER", "ANNOUNCES", "LINKS TO (COST), * IN OUR TREE");
        for (Topology.Node node : topology.nodes()) {
            table.row(node.id(), list(node.prefixes()), list(links.getOrDefault(node.id(), List.of())));
        }
        return table;
    }

    private static String traffic(Map<String, Counters.Traffic> byType) {
        long packets = 0;
        long bytes = 0;
        for (Counters.Traffic traffic : byType.values()) {
            packets += traffic.packets();
            bytes += traffic.bytes();
        }
        return packets + " packets, " + bytes + " bytes";
    }

    private static String nonZero(Map<String, Long> totals) {
        StringJoiner text = new StringJoiner(", ").setEmptyValue("none");
        totals.forEach((name, total) -> {
            if (total != 0) {
                text.add(total + " " + name);
            }
        });
        return text.toString();
    }

    private static String duration(long millis) {
        long seconds = millis / 1000;
        if (seconds < 60) {
            return seconds + "." + millis % 1000 / 100 + "s";
        } else if (seconds < 3600) {
            return seconds / 60 + "m " + seconds % 60 + "s";
        } else if (seconds < 86_400) {
            return seconds / 3600 + "h " + seconds % 3600 / 60 + "m";
        }
        return seconds / 86_400 + "d " + seconds % 86_400 / 3600 + "h";
    }

    private static String percent(double share) {
        return Math.round(100 * share) + "%";
    }

    private static String words(Enum<?> value) {
        return Names.of(value).replace('_', ' ');
    }

    private static String list(List<?> values) {
        return values.isEmpty() ? ABSENT : Names.join(", ", values);
    }
}
