package org.starmesh.sim;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.starmesh.core.Address;
import org.starmesh.core.DownReason;
import org.starmesh.core.DropReason;
import org.starmesh.core.Event;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.Settings;

class RestartTest {
    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aRelayThatCrashesIsBackWithinSecondsWithOrWithoutItsState(boolean keepsState) {
        Network network = Meshes.settled(Meshes.line(5, 1));
        for (int flap = 0; flap < 5; flap++) {
            network.node(3).stop();
            network.runFor(2000);
            network.node(3).start();
            network.runFor(2000);
        }
        network.node(3).stop();
        network.runFor(2000);
        network.node(2).kill();
        if (!keepsState) {
            network.node(2).loseState();
        }
        network.node(2).start();
        network.node(3).start();

        Meshes.awaitRight(network, 3000);
        assertThat(Meshes.warnings(network.node(2))).isEmpty();
    }

    @Test
    void aGoodbyeWithdrawsTheRouterAtOnce() {
        Network network = Meshes.settled(Meshes.line(4, 2));
        network.node(3).stop();

        Meshes.awaitRight(network, 200);
        assertThat(network.node(3).table()).isEmpty();
        assertThat(Meshes.link(network, 2, 3).lastDown()).contains(DownReason.GOODBYE);
    }

    @Test
    void aDeadDaemonIsGivenUpAlthoughItsKernelAnswers() {
        Network network = Meshes.settled(Meshes.line(3, 3));
        network.node(2).kill();

        Meshes.awaitRight(network, 60_000);
        assertThat(Meshes.link(network, 1, 2).lastDown()).contains(DownReason.NO_REPLY);
    }

    @Test
    void datagramsOfThePreviousRunCauseNoStorm() {
        Network network = Meshes.line(3, 4);
        List<ByteBuffer> old = new ArrayList<>();
        network.air.listen((node, payload) -> {
            if (node == network.node(1)) {
                old.add(payload);
            }
        });
        Meshes.settled(network);
        network.air.listen((node, payload) -> {});
        network.node(1).kill();
        network.node(1).start();
        network.runFor(1000);
        long before = Meshes.updates(network);
        old.forEach(payload -> network.node(0)
                .handle(new Event.Datagram(new Peer(Node.RADIO, network.node(1).address()), payload)));
        network.runFor(60_000);

        assertThat(Meshes.updates(network)).isEqualTo(before);
        assertThat(network.node(0).status().counters().dropped().get(DropReason.STALE))
                .isEqualTo(old.size());
        assertThat(Audit.fault(network)).isEmpty();
    }

    @Test
    void prefixesOfThePreviousRunAreWithdrawn() {
        Network network = Meshes.line(4, 5);
        network.node(0).announce(new Prefix(Address.ipv4(0xc0000200), 24));
        Meshes.settled(network);
        assertThat(network.node(3).table()).hasSize(4);
        network.node(0).kill();
        network.node(0).loseState();
        network.node(0).announce();
        network.node(0).start();
        network.runFor(5000);

        assertThat(network.node(3).table()).hasSize(3);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2, 3})
    void twoRoutersWithOneIdRaiseAnAlarmAndDoNotRace(int twinHangsOff) {
        Network network = Meshes.line(4, 6);
        network.addNode(Settings.of(network.node(0).id()));
        network.link(twinHangsOff, 4);
        network.addNode();
        network.link(4, 5);
        network.addNode();
        network.link(0, 6);
        network.startAll();
        network.runFor(120_000);
        long before = Meshes.updates(network);
        network.runFor(600_000);

        assertThat(network.nodes())
                .anyMatch(node -> node.status().duplicateId()
                        && Meshes.warnings(node).get(0).contains("router id"));
        assertThat(Meshes.updates(network) - before).isLessThan(60);
    }

    @Test
    void routersThatComeAndGoForDaysAreForgotten() {
        Network network = Meshes.settled(Meshes.line(3, 7));
        for (int visitor = 3; visitor < 100; visitor++) {
            Node node = network.addNode();
            network.link(2, visitor);
            node.start();
            network.runFor(5000);
            node.powerOff();
            network.cut(2, visitor);
            network.runFor(1_800_000);
        }

        assertThat(Audit.fault(network)).isEmpty();
        assertThat(network.node(2).status().neighbors()).hasSize(1);
        assertThat(network.node(0).router().topology().nodes()).hasSize(3);
    }
}
