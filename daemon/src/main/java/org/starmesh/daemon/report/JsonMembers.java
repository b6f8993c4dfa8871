package org.starmesh.daemon.report;

import java.io.IOException;
import org.starmesh.core.Peer;
import org.starmesh.core.Route;
import org.starmesh.text.JsonWriter;

/** Members that the status reports and the monitor's events must spell alike. */
final class JsonMembers {
    private JsonMembers() {}

    static void peer(JsonWriter json, Peer peer) throws IOException {
        json.text("address", peer.address());
        json.text("interface", peer.interfaceName());
    }

    static void nextHops(JsonWriter json, Route route) throws IOException {
        json.objects("next_hops", route.nextHops(), hop -> {
            peer(json, hop.peer());
            json.number("weight", hop.weight());
        });
    }
}
