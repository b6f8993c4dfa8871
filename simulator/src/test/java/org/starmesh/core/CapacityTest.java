package org.starmesh.core;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.starmesh.core.modes.Mode;
import org.starmesh.core.wire.Limits;
import org.starmesh.sim.fixture.Audit;
import org.starmesh.sim.fixture.Meshes;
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

        assertThat(capacity.routers()).isEqualTo(Limits.ROUTERS);
        assertThat(capacity.links()).isEqualTo(Limits.LINKS);
        assertThat(capacity.prefixes()).isEqualTo(Limits.PREFIXES);
        assertThat(capacity.topologyLinks()).isEqualTo(Limits.TOPOLOGY_LINKS);
        assertThat(capacity.reportedEntries()).isEqualTo(Limits.REPORTED_ENTRIES);
        assertThat(capacity.reportedDestinations()).isEqualTo(Limits.REPORTED_ENTRIES);
        assertThat(capacity.updateBytes()).isEqualTo(Limits.UPDATE_BYTES);
        assertThat(capacity.reassemblyBytes()).isEqualTo(Limits.REASSEMBLY_BYTES);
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
    void aDistanceTableWithTooManyPrefixesIsRefused() {
        TestNetwork network = threeWays(Mode.BEST);
        network.node(4).announce(Meshes.manyPrefixes(SMALL.prefixes() + 1));
        network.runFor(60_000);

        assertThat(network.node(0).table()).hasSize(4);
        assertThat(network.node(1).table()).hasSizeGreaterThan(SMALL.prefixes());
        assertThat(Meshes.warnings(network.node(0)))
                .singleElement()
                .asString()
                .contains(SMALL.prefixes() + " prefixes");
    }
}
