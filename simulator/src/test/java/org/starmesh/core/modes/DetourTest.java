package org.starmesh.core.modes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.starmesh.sim.fixture.Prefixes.IPV4_DEFAULT;
import static org.starmesh.sim.fixture.Prefixes.IPV4_LAN;
import static org.starmesh.sim.fixture.Prefixes.IPV6_LAN;

import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.starmesh.core.Address;
import org.starmesh.core.RouteReason;
import org.starmesh.core.RouterId;
import org.starmesh.sim.fixture.Channel;
import org.starmesh.sim.fixture.Meshes;
import org.starmesh.sim.fixture.PolicyAudit;
import org.starmesh.sim.fixture.SteadyFlow;
import org.starmesh.sim.fixture.TestNetwork;
import org.starmesh.sim.network.TestNode;

/** Prefixes that cannot take the shortest path, in the proactive modes. */
class DetourTest {
    private static final Address OUTSIDE = Address.ipv4(0xcb007101);

    @ParameterizedTest
    @EnumSource(names = {"STAR", "STAR_ORA", "BEST"})
    void ipv6TakesTheLongWayRoundALinkWithoutItAndTheMeshFallsSilent(Mode mode) {
        TestNetwork network = Meshes.line(7, 1).inMode(mode);
        network.nodes().forEach(node -> node.useIpv6(true));
        network.wire(0, 6, 1, 1, Channel.PERFECT);
        network.node(6).offer(IPV6_LAN, 0);
        Meshes.settled(network);
        long updates = Meshes.updates(network);
        network.runFor(600_000);

        assertThat(PolicyAudit.exitOf(network.node(0), network, IPV6_LAN)).isSameAs(network.node(6));
        assertThat(network.node(0).nextHop(network.node(6).address()).interfaceName())
                .isEqualTo("wire6");
        assertThat(Meshes.updates(network)).isEqualTo(updates);
    }

    @ParameterizedTest
    @EnumSource(names = {"STAR", "STAR_ORA", "BEST"})
    void trafficGoesRoundARelayThatDeniesItsPrefixAndCausesNoReports(Mode mode) {
        TestNetwork network = Meshes.ring(8, 2).inMode(mode);
        network.node(0).offer(IPV4_LAN, 0);
        network.node(1).configure(settings -> settings.withFilter(prefix -> !prefix.equals(IPV4_LAN)));
        Meshes.settled(network);
        long updates = Meshes.updates(network);
        SteadyFlow flow = new SteadyFlow(network, network.node(2), IPV4_LAN.address(), 10);
        network.runFor(30_000);
        flow.stop();
        network.runFor(100);

        assertThat(flow.deliveredShare()).isEqualTo(1);
        assertThat(Meshes.updates(network)).isEqualTo(updates);
        assertThat(network.node(1).router().refused()).isEqualTo(Map.of(IPV4_LAN, RouteReason.FILTERED));
    }

    @ParameterizedTest
    @EnumSource(names = {"STAR", "STAR_ORA", "BEST"})
    void aStrayDefaultRouteCostsNoPacket(Mode mode) {
        for (int seed = 0; seed < 3; seed++) {
            TestNetwork network = Meshes.grid(4, seed).inMode(mode);
            RouterId gateway = network.node(0).id();
            network.nodes()
                    .forEach(node -> node.configure(settings -> settings.withAnnouncerFilter(
                            (prefix, announcer) -> prefix.length() > 0 || announcer.equals(gateway))));
            network.node(0).offer(IPV4_DEFAULT, 0);
            Meshes.settled(network);
            SteadyFlow flow = new SteadyFlow(network, network.node(11), OUTSIDE, 200);
            network.runFor(1000);
            network.node(15).offer(IPV4_DEFAULT, 0);
            network.runFor(5000);
            assertThat(PolicyAudit.exitOf(network.node(11), network, IPV4_DEFAULT))
                    .isSameAs(network.node(0));
            network.node(15).withdraw(IPV4_DEFAULT);
            network.runFor(5000);
            flow.stop();
            network.runFor(100);

            assertThat(flow.deliveredShare()).isEqualTo(1);
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"STAR", "STAR_ORA", "BEST"})
    void aRegionThatLosesItsLastPathGivesUpSoon(Mode mode) {
        TestNetwork network = Meshes.grid(6, 3);
        TestNode relay = network.addNode();
        TestNode announcer = network.addNode();
        network.inMode(mode);
        network.link(0, 36);
        network.link(36, 37);
        announcer.offer(IPV4_LAN, 0);
        Meshes.settled(network);
        relay.configure(settings -> settings.withFilter(prefix -> !prefix.equals(IPV4_LAN)));
        network.runFor(6000);

        assertThat(network.nodes()).noneMatch(node -> node.table().containsKey(IPV4_LAN));
    }
}
