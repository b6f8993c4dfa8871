package org.starmesh.daemon.report;

import java.io.IOException;
import java.io.OutputStream;
import java.util.Comparator;
import java.util.Map;
import java.util.Optional;
import java.util.function.BinaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Cost;
import org.starmesh.core.Counters;
import org.starmesh.core.LinkSpeed;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.RouteStatus;
import org.starmesh.core.RouterId;
import org.starmesh.core.Topology;
import org.starmesh.daemon.status.ConfigStatus;
import org.starmesh.daemon.status.Directory;
import org.starmesh.daemon.status.Snapshot;
import org.starmesh.daemon.status.UplinkStatus;
import org.starmesh.text.JsonWriter;
import org.starmesh.text.Names;

/** Writes the reports as JSON, for programs. Members may be added, but never removed or renamed. */
public final class JsonFormat {
    private final JsonWriter json;
    private final Directory names;

    private JsonFormat(JsonWriter json, Directory names) {
        this.names = names;
        this.json = json;
    }

    static void write(StatusReport report, Snapshot snapshot, OutputStream out) throws IOException {
        JsonWriter.write(out, json -> {
            JsonFormat reports = new JsonFormat(json, snapshot.names());
            switch (report) {
                case STATUS -> reports.status(snapshot);
                case NEIGHBORS -> json.objects("neighbors", snapshot.neighbors(), reports::neighbor);
                case ROUTES -> json.objects("routes", snapshot.routes(), reports::route);
                case TOPOLOGY -> reports.networkGraph(snapshot, snapshot.topology());
            }
        });
    }

    /** Writes the map's data: all four reports from one snapshot, cut down to a {@link MapExcerpt}. */
    public static void writeMap(Snapshot snapshot, OutputStream out) throws IOException {
        MapExcerpt excerpt = MapExcerpt.of(snapshot);
        JsonWriter.write(out, json -> {
            JsonFormat reports = new JsonFormat(json, snapshot.names());
            json.object("status", snapshot, reports::status);
            json.objects("neighbors", snapshot.neighbors(), reports::neighbor);
            json.objects("routes", excerpt.routes(), reports::route);
            json.object("topology", excerpt.topology(), topology -> reports.networkGraph(snapshot, topology));
            json.object("omitted", excerpt.omittedFrom(snapshot.topology()), reports::totals);
        });
    }

    private void status(Snapshot snapshot) throws IOException {
        json.text("version", Names.version());
        json.text("mode", snapshot.mode().label());
        json.text("state", snapshot.state());
        json.text("router_id", snapshot.id().orElse(null));
        json.text("name", snapshot.name().orElse(null));
        if (snapshot.id().isPresent()) {
            JsonMembers.location(json, snapshot.id().get(), names);
        }
        json.number("uptime_seconds", snapshot.uptimeMillis() / 1000);
        json.flag("duplicate_id", snapshot.duplicateId());
        json.objects("interfaces", snapshot.interfaces(), each -> {
            json.text("name", each.name());
            json.text("state", Names.of(each.state()));
            json.text("type", each.type().map(Names::of).orElse(null));
            json.texts("addresses", each.addresses());
        });
        json.texts("announced", JsonMembers.destinations(snapshot.announced()));
        json.objects("announcements", snapshot.announced(), prefix -> {
            JsonMembers.prefix(json, prefix);
            json.number("cost", snapshot.costOf(prefix).value());
        });
        json.objects("uplinks", snapshot.uplinks(), this::uplink);
        json.texts("mesh_prefixes", snapshot.dataPath().prefixes().all());
        json.texts("implied_mesh_prefixes", snapshot.dataPath().prefixes().implied());
        json.text("tun_device", snapshot.dataPath().device().orElse(null));
        json.number("neighbors", snapshot.neighborsUp());
        json.number("routes", snapshot.routeCount());
        json.objects("mismatches", snapshot.mismatches(), each -> {
            JsonMembers.peer(json, each.peer());
            json.text("kind", Names.of(each.kind()));
            json.number("age_ms", each.ageMillis());
        });
        ConfigStatus config = snapshot.config();
        json.number("keys", config.keys());
        json.flag("accept_unsigned", config.acceptsUnsigned());
        json.text("config_file", config.file().orElse(null));
        json.text("reload_error", config.reloadError().orElse(null));
        json.texts("restart_needed", config.restartNeeded());
        json.object("counters", snapshot, this::counters);
    }

    private void uplink(UplinkStatus uplink) throws IOException {
        json.text("interface", uplink.interfaceName());
        json.text("gateway", uplink.gateway().orElse(null));
        json.text("source", uplink.source().orElse(null));
        json.texts("check", uplink.targets());
        json.text("state", Names.of(uplink.state()));
        json.number("age_ms", uplink.ageMillis());
        json.number("hold_down_ms", uplink.holdDownMillis());
        json.number("failures", uplink.failures());
    }

    private void counters(Snapshot snapshot) throws IOException {
        json.object("sent", snapshot.sent(), this::traffic);
        json.object("received", snapshot.received(), this::traffic);
        json.object("dropped", snapshot.dropped(), this::totals);
        json.object("updates", snapshot.updates(), this::totals);
        json.object("link_failures", snapshot.linkFailures(), this::totals);
        json.object("data", snapshot.data(), this::totals);
        json.object("reloads", snapshot.reloads(), this::totals);
        json.number("quiet_changes", snapshot.counters().quietChanges());
        json.number("route_changes", snapshot.counters().routeChanges());
        json.number("probes", snapshot.counters().probes());
        json.number("send_errors", snapshot.faults().sendErrors());
        json.number("netlink_errors", snapshot.faults().netlinkErrors());
    }

    private void traffic(Map<String, Counters.Traffic> byType) throws IOException {
        for (Map.Entry<String, Counters.Traffic> type : byType.entrySet()) {
            json.object(type.getKey(), type.getValue(), traffic -> {
                json.number("packets", traffic.packets());
                json.number("bytes", traffic.bytes());
            });
        }
    }

    private void totals(Map<String, Long> totals) throws IOException {
        for (Map.Entry<String, Long> total : totals.entrySet()) {
            json.number(total.getKey(), total.getValue());
        }
    }

    private void neighbor(NeighborStatus link) throws IOException {
        JsonMembers.router(json, link.router(), names);
        JsonMembers.peer(json, link.peer());
        json.text("type", Names.of(link.type()));
        json.text("state", Names.of(link.state()));
        json.number("cost", link.cost().map(Cost::value).orElse(null));
        json.number("delivery_in", rounded(link.deliveryIn()));
        json.number(
                "delivery_out",
                link.deliveryOut().isPresent() ? rounded(link.deliveryOut().getAsDouble()) : null);
        json.flag("in_use", link.inUse());
        json.number("silent_ms", link.silentMillis());
        json.text("last_down_reason", link.lastDown().map(Names::of).orElse(null));
        json.number(
                "signal_dbm", link.signalDbm().isPresent() ? link.signalDbm().getAsInt() : null);
        json.number(
                "tx_bits_per_second",
                link.txBitsPerSecond().isPresent() ? link.txBitsPerSecond().getAsLong() : null);
        speedAndRoundTrip(link);
    }

    private void speedAndRoundTrip(NeighborStatus link) throws IOException {
        json.number(
                "speed_bits_per_second",
                link.speed().map(LinkSpeed::bitsPerSecond).orElse(null));
        json.text(
                "speed_source",
                link.speed().map(speed -> Names.of(speed.source())).orElse(null));
        json.number(
                "round_trip_ms",
                link.roundTripMillis().isPresent() ? link.roundTripMillis().getAsLong() : null);
    }

    /** Only this router's own links have details. Of any other link, only the cost is known. */
    private void linkProperties(Topology.Edge edge, @Nullable NeighborStatus own) throws IOException {
        json.flag("in_source_tree", edge.inSourceTree());
        if (own != null) {
            if (own.deliveryOut().isPresent()) {
                json.number("delivery_forward", rounded(own.deliveryOut().getAsDouble()));
            }
            json.number("delivery_reverse", rounded(own.deliveryIn()));
            speedAndRoundTrip(own);
        }
    }

    private void route(RouteStatus status) throws IOException {
        JsonMembers.route(json, status, names);
    }

    private void networkGraph(Snapshot snapshot, Topology topology) throws IOException {
        JsonMembers.graphHead(json, snapshot);
        json.objects("nodes", topology.nodes(), node -> JsonMembers.node(json, node, names, _node -> {}));
        Map<RouterId, NeighborStatus> cheapest = snapshot.neighbors().stream()
                .filter(link -> link.cost().isPresent())
                .collect(Collectors.toMap(
                        NeighborStatus::router,
                        link -> link,
                        BinaryOperator.minBy(Comparator.comparingInt(
                                link -> link.cost().orElseThrow().value()))));
        json.objects("links", topology.edges(), edge -> {
            json.text("source", edge.from());
            json.text("target", edge.to());
            json.number("cost", edge.cost().value());
            boolean isOwn = snapshot.id().equals(Optional.of(edge.from()));
            json.object("properties", edge, each -> linkProperties(each, isOwn ? cheapest.get(each.to()) : null));
        });
    }

    private static double rounded(double share) {
        return Math.round(share * 1000) / 1000.0;
    }
}
