package org.starmesh.map.format;

import java.util.List;
import java.util.OptionalDouble;
import org.starmesh.map.MeshMap;
import org.starmesh.text.Failure;
import org.starmesh.text.input.Decimals;
import org.starmesh.text.input.JsonValue;

/** Reads the output of olsrd's jsoninfo plugin. Its tables may come in one document or in several. */
final class OlsrdFile {
    private final MapBuilder map;

    private OlsrdFile(MapBuilder map) {
        this.map = map;
    }

    static boolean recognizes(JsonValue document) {
        return document.get("topology", "hna", "mid").isPresent();
    }

    static MeshMap read(List<JsonValue> documents, MapBuilder map) throws Failure {
        if (documents.stream().noneMatch(document -> document.get("topology").isPresent())) {
            throw map.wrong(
                    documents.get(0).line(), "olsrd's 'topology' is missing", "ask jsoninfo for /topology/hna/mid");
        }
        OlsrdFile reader = new OlsrdFile(map);
        // Links may name a router by any of its addresses, so those are read first.
        for (JsonValue document : documents) {
            for (JsonValue router : reader.table(document.get("mid"))) {
                reader.addresses(router);
            }
        }
        for (JsonValue document : documents) {
            reader.links(reader.table(document.get("topology")));
        }
        for (JsonValue document : documents) {
            reader.gateways(reader.table(document.get("hna")));
            reader.gateways(reader.table(document.get("config").get("hna")));
        }
        return map.finish("the file gives neither quality nor cost");
    }

    private List<JsonValue> table(JsonValue table) throws Failure {
        return table.isPresent() ? map.list(table) : List.of();
    }

    /** Newer releases put the main address in an object of its own. */
    private void addresses(JsonValue router) throws Failure {
        int node = node((router.get("main").isPresent() ? router.get("main") : router).get("ipaddress"));
        for (JsonValue alias : router.get("aliases").inner()) {
            map.nodes.addAddress(node, alias.get("ipaddress").text());
        }
    }

    private void links(List<JsonValue> links) throws Failure {
        double unit = Etx.olsrdUnit(links, "tcedgecost");
        for (JsonValue link : links) {
            Sighting sighting = new Sighting(node(link.get("lasthopip")), node(link.get("destinationip")));
            // The topology has one link for each pair of routers, by whichever addresses it names them.
            sighting.sourceInterface = map.nodes.ids().get(sighting.source);
            sighting.targetInterface = map.nodes.ids().get(sighting.target);
            JsonValue cost = link.get("tcedgecost");
            sighting.implied =
                    map.number(cost, text -> Etx.isInfinite(text) ? 0 : Etx.delivery(Etx.read(text, 0) / unit));
            // olsrd routes nothing over a link whose cost says that it is broken, whatever its qualities.
            if (!sighting.implied.equals(OptionalDouble.of(0))) {
                sighting.forward = map.number(link.get("neighborlinkquality"), Decimals::share);
                sighting.reverse = map.number(link.get("linkquality"), Decimals::share);
            }
            map.add(link.line(), sighting);
        }
    }

    private void gateways(List<JsonValue> networks) throws Failure {
        for (JsonValue network : networks) {
            if (network.get("genmask").text().matches("0[.0]*")) {
                map.gateways.add(node(network.get("gateway")));
            }
        }
    }

    private int node(JsonValue address) throws Failure {
        String name = map.name(address);
        return map.at(address.line(), () -> map.nodes.findOrAdd(name));
    }
}
