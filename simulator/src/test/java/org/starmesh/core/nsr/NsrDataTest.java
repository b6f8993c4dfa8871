package org.starmesh.core.nsr;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.starmesh.core.Address;
import org.starmesh.core.DataOutcome;
import org.starmesh.core.Event;
import org.starmesh.core.Keyring;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.modes.DatagramText;
import org.starmesh.core.modes.Mode;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.sim.fixture.Keys;
import org.starmesh.sim.fixture.PaperFigure;
import org.starmesh.sim.fixture.TestNetwork;
import org.starmesh.sim.network.TestNode;

/** Encapsulated data comes from the network, unsigned. */
class NsrDataTest {
    private final PaperFigure figure = new PaperFigure(Mode.NSR, 4, "ab bc cd");
    private final Map<TestNode, byte[]> sentBy = new HashMap<>();

    NsrDataTest() {
        figure.network.listenToData((node, datagram) -> sentBy.putIfAbsent(node, ByteReader.copyOf(datagram)));
        figure.send('a', 'd');
    }

    private void inject(char to, Address from, byte[] datagram) {
        figure.node(to).handle(new Event.Encapsulated(new Peer(TestNode.RADIO, from), ByteBuffer.wrap(datagram)));
        figure.network.runFor(5);
    }

    private long count(char at, DataOutcome outcome) {
        return figure.node(at).status().counters().data().get(outcome);
    }

    @Test
    void onlyANeighborIsListenedTo() {
        inject('d', figure.node('a').address(), sentBy.get(figure.node('c')));

        assertThat(count('d', DataOutcome.STRANGER)).isEqualTo(1);
        assertThat(count('d', DataOutcome.DELIVERED)).isEqualTo(1);
    }

    @Test
    void encapsulationIsNoWayIntoANetworkThatIsNotAnnounced() {
        byte[] datagram = sentBy.get(figure.node('c'));
        figure.node('d').announce(new Prefix(Address.ipv4(0), 0));
        ByteBuffer.wrap(datagram).putInt(datagram.length - TestNetwork.PACKET_BYTES + 16, 0x7f000001);
        inject('d', figure.node('c').address(), datagram);
        figure.node('d').announce();
        ByteBuffer.wrap(datagram).putInt(datagram.length - TestNetwork.PACKET_BYTES + 16, 0xc0a80101);
        inject('d', figure.node('c').address(), datagram);

        assertThat(count('d', DataOutcome.NOT_ANNOUNCED)).isEqualTo(2);
        assertThat(count('d', DataOutcome.DELIVERED)).isEqualTo(1);
    }

    @Test
    void aHeaderCutAtAnyByteIsCountedAndDropped() {
        byte[] datagram = sentBy.get(figure.node('b'));
        int minWhole = datagram.length - TestNetwork.PACKET_BYTES + 20;
        for (int length = 0; length < minWhole; length++) {
            inject('c', figure.node('b').address(), Arrays.copyOf(datagram, length));
        }

        assertThat(count('c', DataOutcome.MALFORMED)).isEqualTo(minWhole);
    }

    @Test
    void withKeysDataTeachesNothing() {
        assertThat(DatagramText.describeData(ByteBuffer.wrap(sentBy.get(figure.node('c')))))
                .singleElement()
                .asString()
                .contains("10.0.0.2");
        figure.network
                .nodes()
                .forEach(node ->
                        node.configure(settings -> settings.withKeyring(new Keyring(List.of(Keys.key(1)), false))));
        figure.network.runFor(2_000_000);
        assertThat(figure.knownLinks('d')).doesNotContain("ba");

        inject('d', figure.node('c').address(), sentBy.get(figure.node('c')));
        assertThat(count('d', DataOutcome.DELIVERED)).isEqualTo(2);
        assertThat(figure.knownLinks('d')).doesNotContain("ba");
    }

    @Test
    void withoutKeysDataTeachesTheWayBack() {
        figure.network.runFor(2_000_000);
        assertThat(figure.knownLinks('d')).doesNotContain("ba");

        inject('d', figure.node('c').address(), sentBy.get(figure.node('c')));
        assertThat(figure.knownLinks('d')).contains("ba");
    }

    @Test
    void aRelayThatHasLostItsEpochIsBelievedAllTheSame() {
        for (int restart = 0; restart < 5; restart++) {
            figure.node('b').kill();
            figure.node('b').start();
            figure.network.runFor(3000);
        }
        figure.node('b').kill();
        figure.node('b').loseState();
        figure.network.cut(1, 2);
        figure.node('b').start();
        figure.link("bd");

        assertThat(figure.knownLinks('a')).contains("bd").doesNotContain("bc");
    }
}
