package org.starmesh.core.star;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.starmesh.core.Address;
import org.starmesh.core.DropReason;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouteStatus;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.exchange.ReportMessage;
import org.starmesh.core.tree.LinkState;
import org.starmesh.core.tree.SourceTree;
import org.starmesh.core.tree.TreeDelta;
import org.starmesh.sim.fixture.Audit;
import org.starmesh.sim.fixture.Datagrams;
import org.starmesh.sim.fixture.Footprint;
import org.starmesh.sim.fixture.Meshes;
import org.starmesh.sim.fixture.ScriptedNeighbor;
import org.starmesh.sim.fixture.SyntheticMesh;
import org.starmesh.sim.fixture.TestNetwork;
import org.starmesh.sim.network.TestNode;

class LimitTest {
    @Test
    void prefixesPastTheLimitAreRefusedAndCountedWhileRoutesStay() {
        TestNetwork network = Meshes.line(3, 1);
        network.node(0).announce(Meshes.manyPrefixes(60_000));
        Meshes.settled(network);
        assertThat(network.node(2).table()).hasSize(60_002);

        network.node(2)
                .announce(IntStream.range(0, 60_000)
                        .mapToObj(i -> Prefix.host(Address.ipv4(0x64400000 + i)))
                        .toArray(Prefix[]::new));
        network.runFor(60_000);
        assertThat(network.node(1).table()).hasSize(60_002);
        assertThat(network.node(1).status().counters().dropped().get(DropReason.LIMIT))
                .isPositive();
        assertThat(Meshes.warnings(network.node(1))).singleElement().asString().contains("100000 prefixes");

        network.node(0).announce();
        network.runFor(400_000);
        assertThat(network.node(1).table()).containsKey(Prefix.host(Address.ipv4(0x64400000)));
    }

    @Test
    void aFloodOfRequestsGetsABoundedNumberOfAnswers() {
        TestNetwork network = Meshes.line(2, 2);
        List<ByteBuffer> genuine = Datagrams.recordFrom(network, 1);
        Meshes.settled(network);
        long before = Meshes.updates(network);
        for (int i = 0; i < 1000; i++) {
            Datagrams.forge(
                    network.node(0), network.node(1), genuine.get(0), new ReportMessage.Request(0, 1000, null, 0));
        }
        network.runFor(1);

        assertThat(Meshes.updates(network) - before).isBetween(1L, 64L);
        assertThat(network.node(0).status().counters().dropped().get(DropReason.LIMIT))
                .isEqualTo(1000 - 64);
    }

    @Test
    void fragmentsThatNeverCompleteAreThrownAway() {
        TestNetwork network = new TestNetwork(7, 3);
        IntStream.range(1, 7).forEach(leaf -> network.link(0, leaf));
        Map<TestNode, ByteBuffer> samples = new LinkedHashMap<>();
        network.listen(samples::put);
        Meshes.settled(network);
        ByteBuffer content = ByteBuffer.allocate(60_000);
        for (TestNode leaf : network.nodes().subList(1, 7)) {
            for (int offset = 0; offset < 4_000_000; offset += 60_000) {
                Datagrams.forge(
                        network.node(0),
                        leaf,
                        samples.get(leaf),
                        new ReportMessage.Fragment(new ReportMessage.Span(0, 99), 4 << 20, offset, false, content));
            }
        }
        network.runFor(20_000);

        assertThat(Meshes.warnings(network.node(0))).singleElement().asString().contains("bytes of fragments");
        assertThat(Audit.fault(network)).isEmpty();
    }

    @Test
    void routersPastTheLimitAreRefusedWhileRoutesStay() {
        TestNetwork network = Meshes.line(3, 4);
        List<ByteBuffer> genuine = Datagrams.recordFrom(network, 1);
        Meshes.settled(network);
        RouterId relay = network.node(1).id();
        List<LinkState> crowd = IntStream.range(0, 20_000)
                .mapToObj(i -> new LinkState(relay, new RouterId(0x0b000000 + i), 16, 1))
                .toList();
        Datagrams.forge(
                network.node(0),
                network.node(1),
                genuine.get(0),
                new ReportMessage.Update(
                        relay, new ReportMessage.Span(0, 99), new TreeDelta(crowd, List.of(), List.of())));
        network.runFor(1);

        assertThat(network.node(0).status().counters().dropped().get(DropReason.LIMIT))
                .isEqualTo(1);
        assertThat(network.node(0).table()).hasSize(2);
    }

    @Test
    void aSnapshotOfADeepMeshGrowsOnlyWithItsRoutes() {
        Router first = ScriptedNeighbor.startRouter(SyntheticMesh.id(0));
        List<LinkState> chain = IntStream.range(1, 3000)
                .mapToObj(i -> new LinkState(SyntheticMesh.id(i), SyntheticMesh.id(i + 1), 16, 1))
                .toList();
        new ScriptedNeighbor(SourceTree.of(SyntheticMesh.id(1), chain)).join(first, 0);
        List<RouteStatus> routes = first.routes();

        assertThat(routes.get(2999).path()).hasSize(3001).startsWith(SyntheticMesh.id(0), SyntheticMesh.id(1));
        assertThat(Footprint.of(routes).totalSize()).isLessThan(3000 * 1000);
    }

    @Test
    void aRouterHoldsAThousandNeighbors() {
        Router hub = ScriptedNeighbor.startRouter(SyntheticMesh.id(0));
        for (int i = 1; i <= 1000; i++) {
            LinkState back = new LinkState(SyntheticMesh.id(i), SyntheticMesh.id(0), 16, 1);
            new ScriptedNeighbor(SourceTree.of(back.head(), List.of(back))).join(hub, i);
        }

        assertThat(hub.status(1000).routes()).isEqualTo(1000);
    }
}
