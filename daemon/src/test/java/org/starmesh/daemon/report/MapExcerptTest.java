package org.starmesh.daemon.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.starmesh.core.Address;
import org.starmesh.core.Cost;
import org.starmesh.core.Prefix;
import org.starmesh.core.Route;
import org.starmesh.core.RouteStatus;
import org.starmesh.core.Topology;
import org.starmesh.daemon.Examples;
import org.starmesh.daemon.status.Snapshot;

class MapExcerptTest {
    @Test
    void ofAHugeMeshTheNearestRoutersAreKeptWithTheirPaths() {
        Snapshot huge = Examples.ladder(3000, 40);
        MapExcerpt excerpt = MapExcerpt.of(huge);
        assertThat(excerpt.topology().edges())
                .filteredOn(Topology.Edge::inSourceTree)
                .hasSize(999);
        assertThat(excerpt.omittedFrom(huge.topology()))
                .isEqualTo(Map.of("routers", 2000L, "links", 3000L, "prefixes", 3000L * 40 - 1000 * 32));
    }

    @Test
    void aGatewayWithManyPrefixesKeepsItsDefaultRoute() {
        Prefix everywhere = new Prefix(Address.of(new byte[16]), 0);
        List<Prefix> prefixes = Stream.concat(IntStream.range(0, 40).mapToObj(Examples::prefix), Stream.of(everywhere))
                .toList();
        Snapshot base = Examples.running();
        Topology topology = new Topology(List.of(new Topology.Node(Examples.id(1), prefixes)), List.of());
        Snapshot snapshot =
                new Snapshot(base.mode(), 1, base.interfaces(), base.faults(), base.router(), List.of(), topology);
        assertThat(MapExcerpt.of(snapshot).topology().nodes().get(0).prefixes())
                .hasSize(32)
                .contains(everywhere);
    }

    @Test
    void eachRouterHasOneRouteAndThatToItsIdIsPreferred() {
        Snapshot base = Examples.running();
        List<RouteStatus> routes = Stream.of(7, 2, 8)
                .map(host -> new RouteStatus(
                        Route.via(Examples.prefix(host), Examples.SECOND),
                        new Cost(host),
                        List.of(Examples.id(1), Examples.id(2))))
                .toList();
        Snapshot snapshot =
                new Snapshot(base.mode(), 1, base.interfaces(), base.faults(), base.router(), routes, base.topology());
        assertThat(MapExcerpt.of(snapshot).routes()).containsExactly(routes.get(1));
    }
}
