package org.starmesh.core.link;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.starmesh.core.Cost;
import org.starmesh.core.DownReason;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.NeighborStatus.State;
import org.starmesh.core.modes.Mode;
import org.starmesh.sim.fixture.Channel;
import org.starmesh.sim.fixture.Meshes;
import org.starmesh.sim.fixture.TestNetwork;

/** A triangle in which node 0 blocks node 1, or makes it dearer. */
class NeighborRuleTest {
    private static TestNetwork triangle(Mode mode) {
        TestNetwork network = Meshes.ring(3, 3).inMode(mode);
        network.startAll();
        network.runFor(30_000);
        return network;
    }

    private static void block(TestNetwork network, int at, int blocked) {
        network.node(at)
                .configure(settings -> settings.withBlockedNeighbors(
                        Set.of(network.node(blocked).id())));
    }

    /** The hops of the last of several packets, or 0 if none arrives. */
    private static int hops(TestNetwork network, int from, int to) {
        int[] hops = {0};
        for (int i = 0; i < 20; i++) {
            hops[0] = 0;
            network.send(network.node(from), network.node(to).address(), taken -> hops[0] = taken);
            network.runFor(500);
        }
        return hops[0];
    }

    @ParameterizedTest
    @EnumSource(Mode.class)
    void aBlockAtOneEndEndsTheLinkAtBothUntilItIsLifted(Mode mode) {
        TestNetwork network = triangle(mode);
        assertThat(hops(network, 1, 0)).isEqualTo(1);
        block(network, 0, 1);

        assertThat(List.of(hops(network, 0, 1), hops(network, 1, 0))).containsOnly(2);
        network.runFor(300_000);
        assertThat(Meshes.link(network, 0, 1).state()).isEqualTo(State.BLOCKED);
        assertThat(Meshes.link(network, 1, 0).state()).isEqualTo(State.DOWN);
        assertThat(Meshes.link(network, 1, 0).lastDown()).contains(DownReason.BLOCKED);
        assertThat(Meshes.linkFailures(network)).isEqualTo(2);
        assertThat(Meshes.controlBytesOver(network, 300_000)).isLessThan(5);

        network.node(0).configure(settings -> settings.withBlockedNeighbors(Set.of()));
        network.runFor(500);
        assertThat(Meshes.link(network, 0, 1).state()).isEqualTo(State.UP);
        assertThat(Meshes.link(network, 1, 0).state()).isEqualTo(State.UP);
    }

    @Test
    void aRestartOfEitherEndChangesNothing() {
        TestNetwork network = triangle(Mode.STAR);
        block(network, 0, 1);
        for (int restarted : List.of(0, 1)) {
            network.node(restarted).kill();
            network.node(restarted).start();
            network.runFor(30_000);

            assertThat(Meshes.link(network, 0, 1).state()).isEqualTo(State.BLOCKED);
            assertThat(Meshes.link(network, 1, 0).state()).isEqualTo(State.DOWN);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void eitherEndCanBlockALinkThatWorksOneWay(boolean bySender) {
        TestNetwork network = Meshes.ring(3, 3).inMode(Mode.STARA);
        network.oneWay(1, 0, null);
        network.startAll();
        network.runFor(30_000);
        assertThat(Meshes.link(network, 0, 1).state()).isEqualTo(State.SEND_ONLY);

        block(network, bySender ? 0 : 1, bySender ? 1 : 0);
        network.runFor(70_000);
        assertThat(network.node(0).status().neighbors())
                .extracting(NeighborStatus::state)
                .containsExactly(State.UP);
        assertThat(hops(network, 0, 1)).isEqualTo(2);
    }

    @ParameterizedTest
    @EnumSource(Mode.class)
    void aDearerNeighborIsAvoidedInBothDirections(Mode mode) {
        TestNetwork network = triangle(mode);
        int cost = Meshes.link(network, 0, 1).cost().orElseThrow().value();
        network.node(0)
                .configure(settings ->
                        settings.withCostFactors(Map.of(network.node(1).id(), 8.0)));
        network.runFor(60_000);

        assertThat(Meshes.link(network, 0, 1).cost()).contains(new Cost(8 * cost));
        assertThat(Meshes.link(network, 1, 0).cost()).contains(new Cost(8 * cost));
        assertThat(Meshes.link(network, 0, 2).cost()).contains(new Cost(cost));
        // Mode dst has a route to each neighbor without a search, so it never learns of the way round.
        assertThat(List.of(hops(network, 0, 1), hops(network, 1, 0))).containsOnly(mode == Mode.DST ? 1 : 2);

        network.node(0).configure(settings -> settings.withCostFactors(Map.of()));
        network.runFor(500);
        assertThat(Meshes.link(network, 1, 0).cost()).contains(new Cost(cost));
        assertThat(Meshes.linkFailures(network)).isZero();
    }

    @Test
    void aFactorMultipliesAFixedCostAndSurvivesTheOtherEndsRestart() {
        TestNetwork network = new TestNetwork(2, 1);
        network.wire(0, 1, 10, 20, Channel.PERFECT);
        network.node(0)
                .configure(settings ->
                        settings.withCostFactors(Map.of(network.node(1).id(), 3.0)));
        Meshes.settled(network).node(1).suspend();
        network.node(1).start();
        network.runFor(3000);

        assertThat(Meshes.link(network, 0, 1).cost()).contains(new Cost(30));
        assertThat(Meshes.link(network, 1, 0).cost()).contains(new Cost(60));
    }
}
