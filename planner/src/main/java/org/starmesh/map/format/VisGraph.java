package org.starmesh.map.format;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import org.starmesh.map.MeshMap;
import org.starmesh.text.Failure;
import org.starmesh.text.input.Decimals;

/**
 * What batman-adv's vis says in any of its syntaxes. Its links join interfaces, whose routers may be listed further on,
 * so they are resolved at the end.
 */
final class VisGraph {
    private record Edge(int line, String from, String to, double delivery) {}

    private final MapBuilder map;
    private final List<Edge> edges = new ArrayList<>();

    VisGraph(MapBuilder map) {
        this.map = map;
    }

    /** A router is known by the address of its primary interface. */
    void addInterface(int line, String primary, String address) throws Failure {
        map.nodes.addAddress(map.at(line, () -> map.nodes.add(primary)), address);
    }

    /** The metric is 1 over the share of packets that get through. */
    void addEdge(int line, String from, String to, String metric) throws Failure {
        double delivery =
                Etx.isInfinite(metric) ? 0 : 1 / map.at(line, () -> Decimals.decimal(metric, "a vis metric", 1, 1e6));
        edges.add(new Edge(line, from, to, delivery));
    }

    /** A neighbor that runs no vis server is listed nowhere else, and still is a node. */
    MeshMap finish() throws Failure {
        for (Edge edge : edges) {
            Sighting sighting = map.at(
                    edge.line(), () -> new Sighting(map.nodes.findOrAdd(edge.from()), map.nodes.findOrAdd(edge.to())));
            sighting.sourceInterface = edge.from();
            sighting.targetInterface = edge.to();
            sighting.forward = OptionalDouble.of(edge.delivery());
            map.add(edge.line(), sighting);
        }
        return map.finish("the file gives no metric");
    }
}
