package org.starmesh.daemon.report;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import org.starmesh.core.Cost;
import org.starmesh.core.Counters;
import org.starmesh.core.Mismatch;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.Route;
import org.starmesh.core.RouteStatus;
import org.starmesh.core.RouterId;
import org.starmesh.core.Topology;
import org.starmesh.daemon.config.AnnouncedPrefix;
import org.starmesh.daemon.status.ConfigStatus;
import org.starmesh.daemon.status.DataPathStatus;
import org.starmesh.daemon.status.Directory;
import org.starmesh.daemon.status.InterfaceStatus;
import org.starmesh.daemon.status.Snapshot;
import org.starmesh.text.Names;
import org.starmesh.text.Table;
import org.starmesh.text.input.Positions;
import org.starmesh.text.input.Speeds;

/** Writes the reports as tables, for people. Scripts read them too, so a new column goes at the end. */
final class TextFormat {
    static final String ABSENT = "-";
    private static final List<String> NEIGHBOR_HEADING = List.of(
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
            "LAST DOWN",
            "ROUND TRIP",
            "SPEED",
            "NAME");
    private static final List<String> ROUTE_HEADING = List.of("PREFIX", "NEXT HOP", "COST", "PATH", "NAMES");
    private static final List<String> TOPOLOGY_HEADING =
            List.of("ROUTER", "ANNOUNCES", "LINKS TO (COST), * IN OUR TREE", "NAME");

    private TextFormat() {}

    static void write(StatusReport report, Snapshot snapshot, Writer out) throws IOException {
        Directory names = snapshot.names();
        switch (report) {
            case STATUS -> Table.write(out, List.of(), status(snapshot), row -> row);
            case NEIGHBORS -> Table.write(out, NEIGHBOR_HEADING, snapshot.neighbors(), link -> neighbor(link, names));
            case ROUTES -> Table.write(out, ROUTE_HEADING, snapshot.routes(), each -> route(each, names));
            case TOPOLOGY -> topology(snapshot.topology(), names, out);
        }
    }

    static String sentence(Mismatch mismatch) {
        return mismatch.peer() + " " + mismatch.kind().finding() + " (" + Names.of(mismatch.kind()) + ", "
                + duration(mismatch.ageMillis()) + " ago)";
    }

    private static List<List<?>> status(Snapshot snapshot) {
        List<List<?>> rows = new ArrayList<>();
        rows.add(List.of("Router", snapshot.id().map(RouterId::toString).orElse("waiting for an address")));
        snapshot.id().flatMap(snapshot.names()::printedName).ifPresent(name -> rows.add(List.of("Name", name)));
        snapshot.id()
                .flatMap(snapshot.names()::positionOf)
                .ifPresent(at -> rows.add(List.of("Position", Positions.text(at))));
        if (snapshot.duplicateId()) {
            rows.add(List.of("ALARM", "two routers share one id; give each node an address of its own"));
        }
        snapshot.mismatches().forEach(each -> rows.add(List.of("Mismatch", sentence(each))));
        rows.add(List.of("Mode", snapshot.mode().label()));
        rows.add(List.of("Version", Names.version()));
        rows.add(List.of("Uptime", duration(snapshot.uptimeMillis())));
        ConfigStatus config = snapshot.config();
        rows.add(List.of("Config file", config.file().map(Path::toString).orElse("none")));
        rows.add(List.of("Reloads", nonZero(snapshot.reloads())));
        config.reloadError().ifPresent(error -> rows.add(List.of("Last reload", "refused: " + error)));
        if (!config.restartNeeded().isEmpty()) {
            rows.add(List.of("Restart needed", list(config.restartNeeded())));
        }
        rows.add(List.of("Keys", Names.keys(config.keys(), config.acceptsUnsigned())));
        for (InterfaceStatus each : snapshot.interfaces()) {
            List<Object> facts = new ArrayList<>(List.of(words(each.state())));
            each.type().ifPresent(type -> facts.add(words(type)));
            facts.addAll(each.addresses());
            rows.add(List.of("Interface", each.name() + ": " + Names.join(", ", facts)));
        }
        snapshot.uplinks().forEach(each -> rows.add(List.of("Uplink", each.name() + " is " + each.condition())));
        List<AnnouncedPrefix> announced = snapshot.announced().stream()
                .map(prefix -> new AnnouncedPrefix(prefix, snapshot.costOf(prefix)))
                .toList();
        rows.add(List.of("Announced", list(announced)));
        snapshot.dataPath().device().ifPresent(device -> rows.addAll(dataPath(device, snapshot)));
        rows.add(List.of("Neighbors", snapshot.neighborsUp()));
        rows.add(List.of("Routes", snapshot.routeCount()));
        rows.add(List.of("Sent", traffic(snapshot.sent())));
        rows.add(List.of("Received", traffic(snapshot.received())));
        rows.add(List.of("Updates", nonZero(snapshot.updates())));
        rows.add(List.of("Kept quiet", snapshot.counters().quietChanges() + " changes"));
        rows.add(List.of("Link failures", nonZero(snapshot.linkFailures())));
        rows.add(List.of("Dropped", nonZero(snapshot.dropped())));
        rows.add(List.of(
                "Errors",
                snapshot.faults().sendErrors() + " sending, "
                        + snapshot.faults().netlinkErrors() + " netlink"));
        return rows;
    }

    private static List<List<?>> dataPath(String device, Snapshot snapshot) {
        DataPathStatus path = snapshot.dataPath();
        List<Object> prefixes = new ArrayList<>(path.prefixes().given());
        path.prefixes().implied().forEach(prefix -> prefixes.add(prefix + " (implied)"));
        return List.of(
                List.of("Mesh prefixes", list(prefixes)),
                List.of("Data path", path.fault().orElse(device + ", MTU " + path.mtu())),
                List.of("Data packets", nonZero(snapshot.data())));
    }

    private static List<?> neighbor(NeighborStatus link, Directory names) {
        return List.of(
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
                link.lastDown().map(TextFormat::words).orElse(ABSENT),
                link.roundTripMillis().isPresent() ? link.roundTripMillis().getAsLong() + " ms" : ABSENT,
                link.speed()
                        .map(speed -> Speeds.text(speed.bitsPerSecond()) + " (" + Names.of(speed.source()) + ")")
                        .orElse(ABSENT),
                names.printedName(link.router()).orElse(ABSENT));
    }

    private static List<?> route(RouteStatus status, Directory names) {
        return List.of(
                status.route().prefix(),
                nextHops(status.route()),
                status.cost(),
                new Hops(status.path()),
                new NamedPath(status.path(), names));
    }

    static String nextHops(Route route) {
        List<Route.NextHop> hops = route.nextHops();
        return list(hops.stream()
                .map(hop -> hop.peer() + (hops.size() > 1 ? " weight " + hop.weight() : ""))
                .toList());
    }

    /** Formatting the paths is most of the work on a large table, so it is put off until a cell's text is needed. */
    private record Hops(List<RouterId> path) implements Table.LongCell {
        @Override
        public int minWidth() {
            return path.size() * "0.0.0.0".length();
        }

        @Override
        public String toString() {
            return Names.join(" > ", path);
        }
    }

    private record NamedPath(List<RouterId> path, Directory names) {
        @Override
        public String toString() {
            return path.stream().anyMatch(id -> names.nameOf(id).isPresent())
                    ? path.stream().map(names::label).collect(Collectors.joining(" > "))
                    : ABSENT;
        }
    }

    private static void topology(Topology topology, Directory names, Writer out) throws IOException {
        Map<RouterId, List<Topology.Edge>> edges =
                topology.edges().stream().collect(Collectors.groupingBy(Topology.Edge::from));
        Table.write(out, TOPOLOGY_HEADING, topology.nodes(), node -> {
            List<String> links = edges.getOrDefault(node.id(), List.of()).stream()
                    .map(edge -> edge.to() + " (" + edge.cost() + (edge.inSourceTree() ? ")*" : ")"))
                    .toList();
            return List.of(
                    node.id(),
                    list(node.prefixes()),
                    list(links),
                    names.printedName(node.id()).orElse(ABSENT));
        });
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

    static String duration(long millis) {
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

    static String percent(double share) {
        return Math.round(100 * share) + "%";
    }

    private static String words(Enum<?> value) {
        return Names.of(value).replace('_', ' ');
    }

    private static String list(List<?> values) {
        return values.isEmpty() ? ABSENT : Names.join(", ", values);
    }
}
