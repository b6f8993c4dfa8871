package org.starmesh.core.link;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HexFormat;
import org.junit.jupiter.api.Test;
import org.starmesh.core.Address;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;
import org.starmesh.core.Settings;
import org.starmesh.sim.fixture.Channel;
import org.starmesh.sim.fixture.Meshes;
import org.starmesh.sim.fixture.TestNetwork;
import org.starmesh.sim.network.TestNode;

class Ipv6Test {
    private static final Prefix SITE =
            new Prefix(Address.of(HexFormat.of().parseHex("20010db8" + "00".repeat(12))), 48);

    @Test
    void dualStackNodesSpeakIpv4OnlyAndRouteIpv6ByLinkLocalAddresses() {
        TestNetwork network = Meshes.line(3, 1);
        network.nodes().forEach(node -> node.useIpv6(true));
        network.node(2).announce(SITE);
        Meshes.settled(network);

        assertThat(network.node(0).nextHop(SITE.address()).address())
                .isEqualTo(network.node(1).linkLocal());
        assertThat(network.node(1).status().neighbors()).hasSize(2);
        assertThat(Meshes.controlBytesOver(network, 600_000)).isLessThan(4);
    }

    @Test
    void aRelayWithOnlyIpv6CarriesBothFamiliesBetweenDualStackNodes() {
        TestNetwork network = Meshes.line(4, 2);
        network.nodes().forEach(node -> node.useIpv6(node != network.node(2)));
        network.node(3).announce(SITE);
        Meshes.settled(network);

        assertThat(network.node(1).nextHop(network.node(3).address()).address())
                .isEqualTo(network.node(2).linkLocal());
        assertThat(network.node(0).table()).containsKey(SITE);
        assertThat(network.node(0).status().neighbors())
                .as("no second link from the IPv6 copies")
                .hasSize(1);
    }

    @Test
    void aRouteWaitsUntilTheLinkHasIpv6() {
        TestNetwork network = Meshes.line(2, 3);
        network.node(0).useIpv6(true);
        network.node(1).announce(SITE);
        Meshes.settled(network);
        assertThat(network.node(0).table()).doesNotContainKey(SITE);
        assertThat(Meshes.warnings(network.node(0))).singleElement().asString().contains("has no IPv6");

        network.node(1).useIpv6(true);
        network.runFor(100);
        assertThat(network.node(0).table()).containsKey(SITE);
        assertThat(Meshes.linkFailures(network)).isZero();
    }

    @Test
    void ipv6TakesTheLinkThatHasItWhenACheaperOneHasNot() {
        TestNetwork network = Meshes.line(2, 5);
        network.wire(0, 1, 8, 8, Channel.PERFECT);
        network.nodes().forEach(node -> node.useIpv6(true));
        network.node(1).announce(SITE);
        Meshes.settled(network);

        assertThat(network.node(0).nextHop(SITE.address()).interfaceName()).isEqualTo(TestNode.RADIO);
    }

    @Test
    void aLinkFollowsIpv4AsItComesAndGoes() {
        TestNetwork network = Meshes.line(2, 6);
        network.node(0).useIpv6(true);
        network.node(1).useIpv6(false);
        Meshes.settled(network);
        for (boolean ipv4 : new boolean[] {true, false, true}) {
            network.node(1).useIpv6(ipv4);
            Meshes.awaitCorrectRoutes(network, 3000);
            network.runFor(Meshes.SETTLE_MILLIS);
            assertThat(network.node(0).status().neighbors())
                    .filteredOn(link -> link.state() != NeighborStatus.State.DOWN)
                    .singleElement()
                    .matches(link -> link.peer().address().isIpv4() == ipv4);
        }

        assertThat(Meshes.controlBytesOver(network, 600_000)).isLessThan(4);
    }

    @Test
    void twoPeersWithOneLinkLocalAddressOnTwoInterfacesAreTwoNeighbors() {
        TestNetwork network = new TestNetwork(2, 4);
        network.addNode(network.node(1).address(), Settings.of(new RouterId(0x0a000063)));
        network.link(0, 1);
        network.wire(0, 2, 8, 8, Channel.PERFECT);
        network.startAll();
        network.runFor(60_000);

        assertThat(network.node(0).status().neighbors())
                .hasSize(2)
                .allMatch(link -> link.state() == NeighborStatus.State.UP);
        assertThat(network.node(0).status().mismatches()).isEmpty();
    }
}
