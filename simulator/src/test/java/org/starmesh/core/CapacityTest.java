package org.starmesh.core;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.starmesh.core.modes.Mode;
import org.starmesh.core.tree.LinkState;
import org.starmesh.core.tree.SourceTree;
import org.starmesh.sim.fixture.Audit;
import org.starmesh.sim.fixture.Footprint;
import org.starmesh.sim.fixture.Meshes;
import org.starmesh.sim.fixture.ScriptedNeighbor;
import org.starmesh.sim.fixture.SyntheticMesh;
import org.starmesh.sim.fixture.TestNetwork;
import org.starmesh.sim.network.TestNode;

/** One router with little memory, among routers that have plenty. */
class CapacityTest {
    private static final Capacity SMALL = Capacity.ofHeap(10 << 20);
    private static final Prefix LAN = new Prefix(Address.ipv4(0xc0a80700), 24);

    /** Node 0 is small. It reaches node 4 through each of 1, 2 and 3. */
    private static TestNetwork threeWays(Mode mode) {
        TestNetwork network = new TestNetwork(5, 1).inMode(mode);
        IntStream.rangeClosed(1, 3).forEach(relay -> {
            network.link(0, relay);
            network.link(relay, 4);
        });
        network.node(0).configure(settings -> settings.withCapacity(SMALL));
        return Meshes.settled(network);
    }

    @Test
    void theHeapOfABoardWithAGigabyteHoldsAllThatTheProtocolAllows() {
        Capacity capacity = Capacity.ofHeap(430L << 20);

        assertThat(capacity.routers()).isEqualTo(20_000);
        assertThat(capacity.links()).isEqualTo(2048);
        assertThat(capacity.prefixes()).isEqualTo(100_000);
        assertThat(capacity.topologyLinks()).isEqualTo(400_000);
        assertThat(capacity.reportedEntries()).isEqualTo(1_200_000);
        assertThat(capacity.reportedDestinations()).isEqualTo(1_200_000);
        assertThat(capacity.updateBytes()).isEqualTo(4 << 20);
        assertThat(capacity.reassemblyBytes()).isEqualTo(16 << 20);
    }

    @Test
    void aStarRouterFollowsEveryNeighborThroughAFloodThatItHoldsOnlyOnce() {
        TestNetwork network = threeWays(Mode.STAR);
        TestNode small = network.node(0);
        int flood = SMALL.reportedEntries() * 2 / 3;
        for (int size : new int[] {flood - 100, flood}) {
            network.node(4).announce(Meshes.manyPrefixes(size));
            network.runFor(60_000);
        }
        assertThat(small.table()).hasSize(4);
        assertThat(Meshes.warnings(small)).singleElement().asString().contains(SMALL.prefixes() + " prefixes");

        for (int relay = 1; relay <= 3; relay++) {
            network.node(relay).announce(LAN);
            network.runFor(2000);
            assertThat(small.table()).containsKey(LAN);
            network.node(relay).announce();
            network.runFor(2000);
            assertThat(small.table()).doesNotContainKey(LAN);
        }
        long updates = Meshes.updates(network);
        network.runFor(600_000);
        assertThat(Meshes.updates(network)).isEqualTo(updates);
    }

    @ParameterizedTest
    @EnumSource(names = {"STAR", "BEST"})
    void aFloodThatCannotEvenBeHeldIsRefusedEarlyAndForgottenOnceItEnds(Mode mode) {
        TestNetwork network = threeWays(mode);
        TestNode small = network.node(0);
        network.node(4).announce(Meshes.manyPrefixes(SMALL.updateBytes() / 3));
        network.runFor(60_000);
        assertThat(small.table()).hasSize(4);
        assertThat(Meshes.warnings(small)).singleElement().asString().contains("bytes in one update");
        long before = network.controlBytes();
        network.runFor(60_000);
        assertThat(network.controlBytes() - before).isLessThan(3L * SMALL.updateBytes());

        network.node(4).announce(LAN);
        network.runFor(30_000);
        assertThat(small.table()).containsKey(LAN);
        assertThat(Audit.fault(network)).isEmpty();
    }

    @Test
    void aRouterThatIsFilledWithRoutersLinksAndReportsKeepsHalfOfItsHeapFree() {
        long heapBytes = 16 << 20;
        Capacity capacity = Capacity.ofHeap(heapBytes);
        Router router =
                ScriptedNeighbor.startRouter(Settings.of(SyntheticMesh.id(0)).withCapacity(capacity));
        int neighbors = 200;
        int others = capacity.routers() - neighbors - 1;
        for (int neighbor = 1; neighbor <= neighbors; neighbor++) {
            // The first few trees differ in every link. The later ones repeat them, and so add only entries.
            int fanOut = 1 + neighbor % (capacity.topologyLinks() / others - 5);
            int root = neighbor;
            List<LinkState> links = IntStream.range(0, others)
                    .mapToObj(i -> new LinkState(
                            SyntheticMesh.id(i < fanOut ? root : 1000 + i - fanOut), SyntheticMesh.id(1000 + i), 16, 1))
                    .toList();
            new ScriptedNeighbor(SourceTree.of(SyntheticMesh.id(root), links)).join(router, neighbor);
        }

        assertThat(router.status(neighbors).counters().dropped().get(DropReason.LIMIT))
                .isPositive();
        assertThat(router.status(neighbors).routes()).isEqualTo(capacity.routers() - 1);
        assertThat(Footprint.of(router).totalSize()).isLessThan(heapBytes / 2);
    }

    @ParameterizedTest
    @EnumSource(names = {"STAR", "BEST"})
    void aRouterThatStartsAmongTooManyPrefixesRoutesTheRestAndFollowsChanges(Mode mode) {
        TestNetwork network = threeWays(mode);
        TestNode small = network.node(0);
        small.powerOff();
        network.node(4).announce(Meshes.manyPrefixes(SMALL.prefixes() * 2));
        network.runFor(60_000);
        small.start();
        network.runFor(60_000);
        assertThat(small.table()).hasSize(4);
        assertThat(Meshes.warnings(small)).last().asString().contains(SMALL.prefixes() + " prefixes");

        int relay = Meshes.nextHop(network, 0, 4);
        network.cut(relay, 4);
        network.node(relay).announce(LAN);
        network.runFor(120_000);
        assertThat(Meshes.nextHop(network, 0, 4)).isNotEqualTo(relay);
        assertThat(small.table()).hasSize(5).containsKey(LAN);

        network.node(4).announce(Meshes.manyPrefixes(SMALL.prefixes() / 2));
        network.runFor(10_000);
        assertThat(small.table()).hasSize(5 + SMALL.prefixes() / 2);
    }

    @Test
    void versionsOfAFloodThatLaggingNeighborsHoldCountEach() {
        TestNetwork network = threeWays(Mode.STAR);
        int flood = SMALL.reportedEntries() * 2 / 5;
        for (int relay = 1; relay <= 3; relay++) {
            int first = 0x64400000 + relay * flood;
            network.node(4)
                    .announce(IntStream.range(first, first + flood)
                            .mapToObj(bits -> Prefix.host(Address.ipv4(bits)))
                            .toArray(Prefix[]::new));
            network.runFor(3000);
            assertThat(Meshes.warnings(network.node(0)).toString().contains("reported links and prefixes"))
                    .isEqualTo(relay == 3);
            network.node(relay).pause(60_000);
        }
    }
}
