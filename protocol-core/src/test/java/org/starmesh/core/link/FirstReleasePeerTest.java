package org.starmesh.core.link;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.starmesh.core.Action;
import org.starmesh.core.Address;
import org.starmesh.core.Event;
import org.starmesh.core.LinkTuning;
import org.starmesh.core.LinkType;
import org.starmesh.core.MeshInterface;
import org.starmesh.core.Peer;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.Settings;
import org.starmesh.core.link.message.Greeting;
import org.starmesh.core.link.message.LinkMessage;
import org.starmesh.core.modes.Mode;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.ByteWriter;
import org.starmesh.core.wire.Header;
import org.starmesh.core.wire.MalformedException;
import org.starmesh.core.wire.Tlv;

/** The peer on a tunnel is of the first release, which knows neither broadcast greetings nor blocks. */
class FirstReleasePeerTest {
    private static final RouterId OURS = new RouterId(0x0a000001);
    private static final RouterId THEIRS = new RouterId(0x0a000002);
    private static final Peer PEER = new Peer("wg0", Address.ipv4(THEIRS.bits()));

    private final Router router = Mode.STAR.start(Settings.of(OURS), new SplittableRandom(1));
    private final List<Action> sent = new ArrayList<>();
    private long now;

    private void join(Settings settings) {
        router.handle(new Event.Reconfigure(settings), now);
        router.handle(
                new Event.InterfaceUp(new MeshInterface(
                        "wg0",
                        LinkType.TUNNEL,
                        1420,
                        false,
                        Optional.of(Address.ipv4(OURS.bits())),
                        Optional.empty(),
                        LinkTuning.DEFAULT)),
                now);
        router.poll(now);
    }

    /** Returns the link messages that the router sends back by unicast. */
    private List<LinkMessage> greet(int question, int answer) throws MalformedException {
        ByteWriter datagram = new Header(1, THEIRS, 7).startDatagram();
        new Greeting(question, answer, 1, 1, 0, 0, Optional.empty(), Optional.empty()).writeTo(datagram);
        router.handle(new Event.Datagram(PEER, ByteBuffer.wrap(datagram.toArray())), now);
        List<LinkMessage> replies = new ArrayList<>();
        for (Action action : router.poll(now)) {
            sent.add(action);
            if (action instanceof Action.Unicast unicast) {
                ByteReader in = new ByteReader(ByteReader.copyOf(unicast.payload()));
                Header.readVersion(in);
                Header.read(in);
                for (Tlv tlv : Tlv.readAll(in)) {
                    Optional.ofNullable(LinkMessage.read(OURS, tlv.type(), tlv.value()))
                            .ifPresent(replies::add);
                }
            }
        }
        return replies;
    }

    @Test
    void itGetsEveryHelloButSeldomTwice() throws MalformedException {
        join(Settings.of(OURS));
        Greeting reply = (Greeting) greet(1, 0).get(0);
        greet(0, reply.question());
        sent.clear();

        List<Integer> sequences = new ArrayList<>();
        while (sequences.size() < 16) {
            now += 100;
            for (LinkMessage message : greet(0, 0)) {
                if (message instanceof LinkMessage.Hello hello) {
                    sequences.add(hello.sequence());
                } else if (message instanceof Greeting greeting) {
                    greet(0, greeting.question());
                }
            }
        }
        assertThat(sequences.get(15) - sequences.get(0)).isEqualTo(15);
        assertThat(sent).filteredOn(Action.Broadcast.class::isInstance).hasSize(2);
    }

    @Test
    void whenBlockedItsQuestionsGetAGoodbyeAndNothingElseDoes() throws MalformedException {
        join(Settings.of(OURS).withBlockedNeighbors(Set.of(THEIRS)));

        assertThat(greet(1, 0)).containsExactly(new LinkMessage.Blocked(), new LinkMessage.Goodbye());
        assertThat(greet(0, 0)).isEmpty();
    }
}
