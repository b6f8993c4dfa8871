package org.starmesh.daemon.report;

import java.io.IOException;
import java.util.List;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.Route;
import org.starmesh.core.RouterId;
import org.starmesh.daemon.status.Directory;
import org.starmesh.text.JsonWriter;

/** Members that the status reports and the monitor's events must spell alike. */
final class JsonMembers {
    private JsonMembers() {}

    static void router(JsonWriter json, RouterId id, Directory names) throws IOException {
        json.text("router_id", id);
        json.text("name", names.nameOf(id).orElse(null));
    }

    static void path(JsonWriter json, List<RouterId> path, Directory names) throws IOException {
        json.texts("path", path);
        json.texts(
                "path_names",
                path.stream().map(id -> names.nameOf(id).orElse(null)).toList());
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
