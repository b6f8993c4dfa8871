package org.starmesh.map.format;

import java.util.List;
import org.starmesh.map.MeshMap;
import org.starmesh.text.Failure;
import org.starmesh.text.input.JsonValue;

/** Reads the formats of batadv-vis called jsondoc, which is one document, and json, which has one on each line. */
final class VisJson {
    private final MapBuilder map;
    private final VisGraph graph;

    private VisJson(MapBuilder map) {
        this.map = map;
        graph = new VisGraph(map);
    }

    static boolean recognizes(JsonValue document) {
        return document.get("vis", "primary", "secondary", "router").isPresent();
    }

    static MeshMap read(List<JsonValue> documents, MapBuilder map) throws Failure {
        VisJson reader = new VisJson(map);
        for (JsonValue document : documents) {
            if (document.get("vis").isPresent()) {
                for (JsonValue router : map.list(document.get("vis"))) {
                    reader.router(router);
                }
            } else {
                reader.line(document);
            }
        }
        return reader.graph.finish();
    }

    private void router(JsonValue router) throws Failure {
        String primary = map.name(router.get("primary"));
        graph.addInterface(router.line(), primary, primary);
        for (JsonValue secondary : router.get("secondary").inner()) {
            graph.addInterface(secondary.line(), primary, map.name(secondary));
        }
        for (JsonValue neighbor : router.get("neighbors").inner()) {
            graph.addInterface(neighbor.line(), primary, map.name(neighbor.get("router")));
            edge(neighbor);
        }
    }

    /** A line with a "gateway" names a client of the router, and no gateway of the mesh. */
    private void line(JsonValue line) throws Failure {
        if (line.get("primary").isPresent()) {
            router(line);
        } else if (line.get("secondary").isPresent()) {
            graph.addInterface(line.line(), map.name(line.get("of")), map.name(line.get("secondary")));
        } else if (!line.get("gateway").isPresent()) {
            edge(line);
        }
    }

    private void edge(JsonValue edge) throws Failure {
        graph.addEdge(
                edge.line(),
                map.name(edge.get("router")),
                map.name(edge.get("neighbor")),
                edge.get("metric", "label").text());
    }
}
