package org.starmesh.daemon.report;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.starmesh.core.Nameplate;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.Route;
import org.starmesh.core.RouteStatus;
import org.starmesh.core.RouterId;
import org.starmesh.core.Topology;
import org.starmesh.daemon.status.Directory;
import org.starmesh.daemon.status.Snapshot;
import org.starmesh.text.JsonWriter;
import org.starmesh.text.Names;

/** Members that the status reports and the monitor's events must spell alike. */
final class JsonMembers {
    private JsonMembers() {}

    static void router(JsonWriter json, RouterId id, Directory names) throws IOException {
        json.text("router_id", id);
        json.text("name", names.nameOf(id).orElse(null));
    }

    static void route(JsonWriter json, RouteStatus status, Directory names) throws IOException {
        prefix(json, status.route().prefix());
        json.number("cost", status.cost().value());
        nextHops(json, status.route());
        List<RouterId> path = status.path();
        json.texts("path", path);
        json.texts(
                "path_names",
                path.stream().map(id -> names.nameOf(id).orElse(null)).toList());
    }

    /** The members with which every NetJSON graph begins. */
    static void graphHead(JsonWriter json, Snapshot snapshot) throws IOException {
        json.text("type", "NetworkGraph");
        json.text("protocol", "starmesh");
        json.text("version", Names.version());
        json.text("metric", "etx");
        json.number("cost_version", 3);
        // NetJSON allows this member to be left out, but not to be null.
        if (snapshot.id().isPresent()) {
            json.text("router_id", snapshot.id().get());
        }
    }

    /** A node of a NetJSON graph, with any further properties. */
    static void node(JsonWriter json, Topology.Node node, Directory names, JsonWriter.Members<Topology.Node> more)
            throws IOException {
        json.text("id", node.id());
        Optional<String> name = names.nameOf(node.id());
        if (name.isPresent()) {
            json.text("label", name.get());
        }
        json.texts(
                "local_addresses",
                node.prefixes().stream()
                        .filter(prefix -> prefix.length() == prefix.address().bitLength() && !prefix.isSourceSpecific())
                        .map(Prefix::address)
                        .toList());
        json.object("properties", node, _node -> {
            nodeProperties(json, node, names);
            more.write(node);
        });
    }

    private static void nodeProperties(JsonWriter json, Topology.Node node, Directory names) throws IOException {
        List<Prefix> prefixes = node.prefixes();
        json.texts("prefixes", destinations(prefixes));
        List<Prefix> specific =
                prefixes.stream().filter(Prefix::isSourceSpecific).toList();
        if (!specific.isEmpty()) {
            json.objects("source_specific", specific, prefix -> prefix(json, prefix));
        }
        location(json, node.id(), names);
    }

    /** Spelled as NetJSON's map viewers read it. */
    static void location(JsonWriter json, RouterId id, Directory names) throws IOException {
        Optional<Nameplate.Position> position = names.positionOf(id);
        if (position.isPresent()) {
            json.object("location", position.get(), at -> {
                json.number("lat", at.latitude());
                json.number("lng", at.longitude());
            });
        }
    }

    static void peer(JsonWriter json, Peer peer) throws IOException {
        json.text("address", peer.address());
        json.text("interface", peer.interfaceName());
    }

    /** Programs read "prefix" as plain CIDR, so a source is a member of its own. */
    static void prefix(JsonWriter json, Prefix prefix) throws IOException {
        json.text("prefix", prefix.destination());
        if (prefix.isSourceSpecific()) {
            json.text("source", prefix.source());
        }
    }

    static List<Prefix> destinations(List<Prefix> prefixes) {
        return prefixes.stream().map(Prefix::destination).distinct().toList();
    }

    static void nextHops(JsonWriter json, Route route) throws IOException {
        json.objects("next_hops", route.nextHops(), hop -> {
            peer(json, hop.peer());
            json.number("weight", hop.weight());
        });
    }
}
