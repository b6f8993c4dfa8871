package org.starmesh.daemon;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Cost;
import org.starmesh.core.Counters;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouteStatus;

/** The reports for programs. Members may be added, but never removed or renamed: docs/commands.md promises that. */
final class JsonReports {
    private static final JsonFactory FACTORY = new JsonFactory();

    private interface Members<T> {
        void write(T value) throws IOException;
    }

    private final JsonGenerator json;

    private JsonReports(JsonGenerator json) {
        this.json = json;
    }

    static byte[] render(Report report, Snapshot snapshot) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (JsonGenerator json = FACTORY.createGenerator(bytes)) {
            JsonReports reports = new JsonReports(json);
            json.writeStartObject();
            switch (report) {
                case STATUS -> reports.status(snapshot);
                case NEIGHBORS -> reports.objects("neighbors", snapshot.neighbors(), reports::neighbor);
                case ROUTES -> reports.objects("routes", snapshot.routes(), reports::route);
                case TOPOLOGY -> reports.networkGraph(snapshot);
            }
            json.writeEndObject();
            json.writeRaw('\n');
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        return bytes.toByteArray();
    }

    private void status(Snapshot snapshot) throws IOException {
        text("version", Names.version());
        text("mode", snapshot.mode().label());
        text("state", snapshot.state());
        text("router_id", snapshot.id().orElse(null));
        json.writeNumberField("uptime_seconds", snapshot.uptimeMillis() / 1000);
        json.writeBooleanField("duplicate_id", snapshot.duplicateId());
        objects("interfaces", snapshot.interfaces(), each -> {
            text("name", each.name());
            text("state", Names.of(each.state()));
            text("type", each.type().map(Names::of).orElse(null));
            texts("addresses", each.addresses());
        });
        texts("announced", snapshot.announced());
        json.writeNumberField("neighbors", snapshot.neighborsUp());
        json.writeNumberField("routes", snapshot.routeCount());
        object("counters", snapshot, this::counters);
    }

    private void counters(Snapshot snapshot) throws IOException {
        object("sent", snapshot.sent(), this::traffic);
        object("received", snapshot.received(), this::traffic);
        object("dropped", snapshot.dropped(), this::totals);
        object("updates", snapshot.updates(), this::totals);
        object("link_failures", snapshot.linkFailures(), this::totals);
        json.writeNumberField("quiet_changes", snapshot.counters().quietChanges());
        json.writeNumberField("route_changes", snapshot.counters().routeChanges());
        json.writeNumberField("probes", snapshot.counters().probes());
        json.writeNumberField("send_errors", snapshot.faults().sendErrors());
        json.writeNumberField("netlink_errors", snapshot.faults().netlinkErrors());
    }

    private void traffic(Map<String, Counters.Traffic> byType) throws IOException {
        for (Map.Entry<String, Counters.Traffic> type : byType.entrySet()) {
            object(type.getKey(), type.getValue(), traffic -> {
                json.writeNumberField("packets", traffic.packets());
                json.writeNumberField("bytes", traffic.bytes());
            });
        }
    }

    private void totals(Map<String, Long> totals) throws IOException {
        for (Map.Entry<String, Long> total : totals.entrySet()) {
            json.writeNumberField(total.getKey(), total.getValue());
        }
    }

    private void neighbor(NeighborStatus link) throws IOException {
        text("router_id", link.router());
        peer(link.peer());
        text("type", Names.of(link.type()));
        text("state", Names.of(link.state()));
        number("cost", link.cost().map(Cost::value).orElse(null));
        number("delivery_in", rounded(link.deliveryIn()));
        number(
                "delivery_out",
                link.deliveryOut().isPresent() ? rounded(link.deliveryOut().getAsDouble()) : null);
        json.writeBooleanField("in_use", link.inUse());
        json.writeNumberField("silent_ms", link.silentMillis());
        text("last_down_reason", link.lastDown().map(Names::of).orElse(null));
        number("signal_dbm", link.signalDbm().isPresent() ? link.signalDbm().getAsInt() : null);
        number(
                "tx_bits_per_second",
                link.txBitsPerSecond().isPresent() ? link.txBitsPerSecond().getAsLong() : null);
    }

    private void route(RouteStatus status) throws IOException {
        text("prefix", status.route().prefix());
        json.writeNumberField("cost", status.cost().value());
        objects("next_hops", status.route().nextHops(), hop -> {
            peer(hop.peer());
            json.writeNumberField("weight", hop.weight());
        });
        texts("path", status.path());
    }

    private void peer(Peer peer) throws IOException {
        text("address", peer.address());
        text("interface", peer.interfaceName());
    }

    private void networkGraph(Snapshot snapshot) throws IOException {
        text("type", "NetworkGraph");
        text("protocol", "starmesh");
        text("version", Names.version());
        text("metric", "etx");
        // NetJSON allows this member to be left out, but not to be null.
        if (snapshot.id().isPresent()) {
            text("router_id", snapshot.id().get());
        }
        objects("nodes", snapshot.topology().nodes(), node -> {
            text("id", node.id());
            texts(
                    "local_addresses",
                    node.prefixes().stream()
                            .filter(prefix ->
                                    prefix.length() == prefix.address().bitLength())
                            .map(Prefix::address)
                            .toList());
            object("properties", node.prefixes(), prefixes -> texts("prefixes", prefixes));
        });
        objects("links", snapshot.topology().edges(), edge -> {
            text("source", edge.from());
            text("target", edge.to());
            json.writeNumberField("cost", edge.cost().value());
            object("properties", edge.inSourceTree(), inTree -> json.writeBooleanField("in_source_tree", inTree));
        });
    }

    private static double rounded(double share) {
        return Math.round(share * 1000) / 1000.0;
    }

    private void text(String name, @Nullable Object value) throws IOException {
        json.writeStringField(name, value == null ? null : value.toString());
    }

    private void number(String name, @Nullable Number value) throws IOException {
        json.writeFieldName(name);
        json.writeNumber(value == null ? null : value.toString());
    }

    private void texts(String name, List<?> values) throws IOException {
        json.writeArrayFieldStart(name);
        for (Object value : values) {
            json.writeString(value.toString());
        }
        json.writeEndArray();
    }

    private <T> void object(String name, T value, Members<T> members) throws IOException {
        json.writeObjectFieldStart(name);
        members.write(value);
        json.writeEndObject();
    }

    private <T> void objects(String name, List<T> values, Members<T> members) throws IOException {
        json.writeArrayFieldStart(name);
        for (T value : values) {
            json.writeStartObject();
            members.write(value);
            json.writeEndObject();
        }
        json.writeEndArray();
    }
}
