package org.starmesh.core.star;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.starmesh.core.Address;
import org.starmesh.core.Cost;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouteReason;
import org.starmesh.core.RouteStatus;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.Topology;
import org.starmesh.sim.fixture.Meshes;
import org.starmesh.sim.fixture.SteadyFlow;
import org.starmesh.sim.fixture.TestNetwork;
import org.starmesh.sim.network.TestNode;

class PrefixTest {
    private static final Prefix DEFAULT_ROUTE = new Prefix(Address.ipv4(0), 0);
    private static final Address OUTSIDE = Address.ipv4(0xc0000201);

    @Test
    void theNearestAnnouncerWinsAndTheOtherTakesOver() {
        TestNetwork network = Meshes.line(6, 1);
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
        SteadyFlow flow = new SteadyFlow(network, network.node(0), OUTSIDE, 1);
        network.runFor(10_000);
        flow.stop();
        network.runFor(100);
        assertThat(flow.deliveredShare()).isEqualTo(1);
    }

    @Test
    void aGatewayThatDiesIsLeftAsFastAsALinkIsRepaired() {
        for (int seed = 0; seed < 10; seed++) {
            TestNetwork network = Meshes.grid(5, seed);
            network.node(6).announce(DEFAULT_ROUTE);
            network.node(24).announce(DEFAULT_ROUTE);
            Meshes.settled(network);
            SteadyFlow flow = new SteadyFlow(network, network.node(3), OUTSIDE, 50);
            network.runFor(5000 + 53L * seed);
            network.node(6).powerOff();
            network.runFor(10_000);

            assertThat(flow.longestGapMillis()).isLessThan(1500);
        }
    }

    @Test
    void aGatewayThatANewLinkBringsNearerWins() {
        TestNetwork network = Meshes.line(10, 4);
        network.node(0).announce(DEFAULT_ROUTE);
        network.node(9).announce(DEFAULT_ROUTE);
        Meshes.settled(network);
        assertThat(network.node(4).nextHop(OUTSIDE).address())
                .isEqualTo(network.node(3).address());
        network.link(4, 7);
        network.runFor(30_000);

        assertThat(network.node(4).nextHop(OUTSIDE).address())
                .isEqualTo(network.node(7).address());
    }

    @Test
    void aRelayThatDeniesAPrefixHidesItFromThoseBehindIt() {
        TestNetwork network = Meshes.line(3, 5);
        network.node(0).announce(DEFAULT_ROUTE);
        Meshes.settled(network);
        network.node(1).configure(settings -> settings.withFilter(prefix -> prefix.length() > 0));
        network.runFor(100);
        assertThat(network.node(1).table()).doesNotContainKey(DEFAULT_ROUTE);
        assertThat(network.node(1).lastRouteReason()).isEqualTo(RouteReason.FILTERED);
        assertThat(network.node(2).table()).doesNotContainKey(DEFAULT_ROUTE);
        assertThat(network.node(2).lastRouteReason()).isEqualTo(RouteReason.DECLINED);

        network.node(1).configure(settings -> settings.withFilter(prefix -> true));
        network.runFor(100);
        assertThat(network.node(2).table()).containsKey(DEFAULT_ROUTE);
    }

    @Test
    void aDeniedPrefixUnderADefaultRouteDoesNotLoopAndGoesRoundIfItCan() {
        Prefix site = new Prefix(Address.ipv4(0xc0000200), 24);
        TestNetwork network = Meshes.line(4, 7);
        network.node(0).announce(DEFAULT_ROUTE);
        network.node(3).announce(site);
        network.node(2).configure(settings -> settings.withFilter(prefix -> !prefix.equals(site)));
        Meshes.settled(network);
        new SteadyFlow(network, network.node(1), OUTSIDE, 10);
        network.runFor(10_000);
        assertThat(network.loopedPackets()).isZero();
        assertThat(network.node(1).table()).doesNotContainKey(site);

        TestNode other = network.addNode();
        network.link(1, 4);
        network.link(4, 3);
        other.start();
        network.runFor(5000);
        assertThat(network.node(1).nextHop(site.address()).address()).isEqualTo(other.address());
    }

    @Test
    void eachRouteChangeHasItsReason() {
        TestNetwork network = Meshes.settled(Meshes.line(2, 6));
        TestNode node = network.node(0);
        List<RouteReason> reasons = new ArrayList<>();
        for (Runnable step : List.<Runnable>of(
                () -> network.node(1).announce(DEFAULT_ROUTE),
                () -> node.announce(DEFAULT_ROUTE),
                node::announce,
                network.node(1)::announce,
                network.node(1)::stop)) {
            step.run();
            network.runFor(1000);
            reasons.add(node.lastRouteReason());
        }

        assertThat(reasons)
                .containsExactly(
                        RouteReason.LEARNED,
                        RouteReason.LOCAL,
                        RouteReason.LEARNED,
                        RouteReason.WITHDRAWN,
                        RouteReason.UNREACHABLE);
    }

    @Test
    void anAnnouncementThatCannotBeRoutedNeverLeavesTheRouter() {
        TestNetwork network = Meshes.line(2, 2);
        network.node(0).announce(new Prefix(Address.ipv4(0x7f000000), 8), new Prefix(Address.ipv4(0xe0000001), 32));
        Meshes.settled(network);

        assertThat(network.node(1).table())
                .containsOnlyKeys(Prefix.host(network.node(0).address()));
    }

    @Test
    void routesShowTheirWholePathAndTheTopologyItsSourceTree() {
        TestNetwork network = Meshes.settled(Meshes.line(4, 3));
        List<RouterId> ids = network.nodes().stream().map(TestNode::id).toList();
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
