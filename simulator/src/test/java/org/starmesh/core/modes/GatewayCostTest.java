package org.starmesh.core.modes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.starmesh.sim.fixture.Prefixes.FROM_FIBRE;
import static org.starmesh.sim.fixture.Prefixes.FROM_LTE;
import static org.starmesh.sim.fixture.Prefixes.IPV4_DEFAULT;
import static org.starmesh.sim.fixture.Prefixes.IPV4_LAN;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.starmesh.core.Action;
import org.starmesh.core.Cost;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouteStatus;
import org.starmesh.core.RouterId;
import org.starmesh.core.Topology;
import org.starmesh.sim.fixture.Meshes;
import org.starmesh.sim.fixture.PolicyAudit;
import org.starmesh.sim.fixture.TestNetwork;
import org.starmesh.sim.network.TestNode;

/** Costs and sources of announced prefixes, in the modes that have them. */
class GatewayCostTest {
    @ParameterizedTest
    @EnumSource(names = {"STAR", "BEST"})
    void aFilterIsAskedAgainOnlyAboutThePrefixesForWhichItChanged(Mode mode) {
        TestNetwork network = Meshes.line(3, 4).inMode(mode);
        network.node(2).offer(IPV4_DEFAULT, 5);
        Meshes.settled(network);
        Set<Prefix> asked = new HashSet<>();

        network.node(0)
                .configure(settings -> settings.withFiltersChangedOnlyFor(IPV4_DEFAULT::equals)
                        .withFilter(prefix -> {
                            asked.add(prefix);
                            return !prefix.equals(IPV4_DEFAULT);
                        }));
        network.runFor(1000);

        assertThat(asked).containsExactly(IPV4_DEFAULT);
        assertThat(network.node(0).table()).hasSize(2).doesNotContainKey(IPV4_DEFAULT);
    }

    @ParameterizedTest
    @EnumSource(names = {"STAR", "STAR_ORA", "BEST"})
    void aBackupIsUsedOnlyWhileTheOtherGatewayIsGoneEvenByItself(Mode mode) {
        TestNetwork network = Meshes.line(5, 1).inMode(mode);
        network.node(1).offer(IPV4_DEFAULT, 2000);
        network.node(4).offer(IPV4_DEFAULT, 0);
        Meshes.settled(network);
        assertThat(exits(network, IPV4_DEFAULT)).containsOnly(network.node(4));

        network.node(4).withdraw(IPV4_DEFAULT);
        network.runFor(1000);
        assertThat(exits(network, IPV4_DEFAULT)).containsOnly(network.node(1));

        network.node(4).offer(IPV4_DEFAULT, 1000);
        network.runFor(1000);
        assertThat(exits(network, IPV4_DEFAULT)).containsOnly(network.node(4));

        network.node(4).offer(IPV4_DEFAULT, 3000);
        network.runFor(1000);
        assertThat(exits(network, IPV4_DEFAULT)).containsOnly(network.node(1));
    }

    @ParameterizedTest
    @EnumSource(names = {"STAR", "STAR_ORA", "BEST"})
    void aNewCostThatLeavesAGatewayTheCheapestMovesNoTrafficEvenForAMoment(Mode mode) {
        TestNetwork network = Meshes.line(5, 1).inMode(mode);
        network.node(0).offer(IPV4_DEFAULT, 0);
        network.node(4).offer(IPV4_DEFAULT, 2000);
        Meshes.settled(network);

        for (int cost : List.of(10, 500, 20, 0)) {
            network.node(0).offer(IPV4_DEFAULT, cost);
            for (int millis = 0; millis < 1000; millis++) {
                assertThat(exits(network, IPV4_DEFAULT))
                        .as("%d ms after cost %d", millis, cost)
                        .containsOnly(network.node(0));
                network.runFor(1);
            }
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"STAR", "STAR_ORA", "BEST"})
    void theCostIsShownButItsStubIsNot(Mode mode) {
        TestNetwork network = Meshes.line(3, 2).inMode(mode);
        network.node(2).offer(IPV4_DEFAULT, 2000);
        Meshes.settled(network);
        List<RouterId> ids = network.nodes().stream().map(TestNode::id).toList();

        RouteStatus route = network.node(0).router().routes().get(0);
        assertThat(route.cost()).isEqualTo(new Cost(2032));
        assertThat(route.path()).isEqualTo(ids);
        for (TestNode node : network.nodes()) {
            List<Topology.Node> known = node.router().topology().nodes();
            assertThat(known).extracting(Topology.Node::id).isEqualTo(ids);
            assertThat(known.get(2).prefixes()).contains(IPV4_DEFAULT);
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"STAR", "STAR_ORA", "BEST"})
    void eachSourceLeavesByItsOwnGatewayAndRoundAHostThatCannotRouteBySource(Mode mode) {
        TestNetwork network = Meshes.ring(6, 3).inMode(mode);
        for (TestNode node : network.nodes()) {
            node.useIpv6(true);
            node.configure(settings -> settings.withSourceSpecificRoutes(node != network.node(1)));
        }
        network.node(0).offer(FROM_FIBRE, 0);
        network.node(3).offer(FROM_LTE, 0);
        Meshes.settled(network);

        assertThat(network.node(1).table()).doesNotContainKeys(FROM_FIBRE, FROM_LTE);
        for (int node : List.of(0, 2, 3, 4, 5)) {
            assertThat(PolicyAudit.exitOf(network.node(node), network, FROM_FIBRE))
                    .isSameAs(network.node(0));
            assertThat(PolicyAudit.exitOf(network.node(node), network, FROM_LTE))
                    .isSameAs(network.node(3));
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"STAR", "STAR_ORA", "BEST"})
    void aGatewayThatLostItsStateStillChangesWhatItAnnouncesAtACost(Mode mode) {
        TestNetwork network = Meshes.line(3, 4).inMode(mode);
        TestNode gateway = network.node(2);
        gateway.offer(IPV4_DEFAULT, 50);
        Meshes.settled(network);
        for (int change = 0; change < 5; change++) {
            gateway.offer(IPV4_LAN, 50);
            gateway.withdraw(IPV4_LAN);
        }
        network.runFor(1000);
        gateway.kill();
        gateway.loseState();
        gateway.withdraw(IPV4_DEFAULT);
        gateway.offer(IPV4_LAN, 50);
        gateway.start();
        network.runFor(15_000);

        assertThat(network.node(0).table()).containsKey(IPV4_LAN).doesNotContainKey(IPV4_DEFAULT);
    }

    @ParameterizedTest
    @EnumSource(names = {"STAR", "STAR_ORA", "BEST"})
    void theHostHearsWhenAnotherRouterAnnouncesItsPrefixAndWhenThatEnds(Mode mode) {
        TestNetwork network = Meshes.line(3, 5).inMode(mode);
        TestNode owner = network.node(0);
        owner.configure(settings -> settings.withDiagnostics(true));
        owner.offer(IPV4_LAN, 0);
        Meshes.settled(network);
        network.node(2).offer(IPV4_LAN, 100);
        network.runFor(1000);
        network.node(2).withdraw(IPV4_LAN);
        network.runFor(1000);

        assertThat(owner.log())
                .filteredOn(Action.PrefixShared.class::isInstance)
                .containsExactly(
                        new Action.PrefixShared(
                                IPV4_LAN, List.of(network.node(2).id())),
                        new Action.PrefixShared(IPV4_LAN, List.of()));
        assertThat(network.node(2).log()).noneMatch(Action.PrefixShared.class::isInstance);
    }

    private static List<TestNode> exits(TestNetwork network, Prefix prefix) {
        return network.nodes().stream()
                .map(node -> PolicyAudit.exitOf(node, network, prefix))
                .toList();
    }
}
