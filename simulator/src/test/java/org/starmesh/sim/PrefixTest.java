package org.starmesh.sim;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.starmesh.core.Address;
import org.starmesh.core.Cost;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouteStatus;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.Topology;

class PrefixTest {
    private static final Prefix DEFAULT_ROUTE = new Prefix(Address.ipv4(0), 0);
    private static final Address OUTSIDE = Address.ipv4(0xc0000201);

    @Test
    void theNearestAnnouncerWinsAndTheOtherTakesOver() {
        Network network = Meshes.line(6, 1);
        network.node(0).announce(DEFAULT_ROUTE);
        network.node(5).announce(DEFAULT_ROUTE);
        Meshes.settled(network);
        assertThat(network.node(2).nextHop(OUTSIDE).address())
                .isEqualTo(network.node(1).address());
        assertThat(network.node(3).nextHop(OUTSIDE).address())
                .isEqualTo(network.node(4).address());
        assertThat(network.node(0).nextHop(OUTSIDE)).isNull();

        network.node(0).announce();
        network.runFor(500);
        Flow flow = new Flow(network, network.node(0), OUTSIDE, 1);
        network.runFor(10_000);
        flow.stop();
        network.runFor(100);
        assertThat(flow.deliveredShare()).isEqualTo(1);
    }

    @Test
    void anAnnouncementThatCannotBeRoutedNeverLeavesTheRouter() {
        Network network = Meshes.line(2, 2);
        network.node(0).announce(new Prefix(Address.ipv4(0x7f000000), 8), new Prefix(Address.ipv4(0xe0000001), 32));
        Meshes.settled(network);

        assertThat(network.node(1).table())
                .containsOnlyKeys(Prefix.host(network.node(0).address()));
    }

    @Test
    void routesShowTheirWholePathAndTheTopologyItsSourceTree() {
        Network network = Meshes.settled(Meshes.line(4, 3));
        List<RouterId> ids = network.nodes().stream().map(Node::id).toList();
        Router router = network.node(0).router();

        RouteStatus farthest = router.routes().get(2);
        assertThat(farthest.path()).isEqualTo(ids);
        assertThat(farthest.cost()).isEqualTo(new Cost(48));
        assertThat(router.topology().nodes()).extracting(Topology.Node::id).isEqualTo(ids);
        assertThat(router.topology().edges())
                .filteredOn(Topology.Edge::inSourceTree)
                .extracting(Topology.Edge::to)
                .isEqualTo(ids.subList(1, 4));
    }
}
