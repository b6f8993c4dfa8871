package org.starmesh.sim;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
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
import org.starmesh.core.exchange.ReportMessage;
import org.starmesh.core.exchange.ReportPublisher;
import org.starmesh.core.link.Greeting;
import org.starmesh.core.link.LinkMessage;
import org.starmesh.core.modes.Mode;
import org.starmesh.core.tree.Difference;
import org.starmesh.core.tree.LinkState;
import org.starmesh.core.tree.Report;
import org.starmesh.core.tree.SourceTree;
import org.starmesh.core.tree.TreeFormat;
import org.starmesh.core.wire.ByteWriter;
import org.starmesh.core.wire.Header;
import org.starmesh.core.wire.Message;

/** Plays one neighbor in a {@link SyntheticMesh}, through real datagrams. */
final class ScriptedNeighbor {
    private static final int ROOM_BYTES = 60_000;
    private static final int FAILURES = 64;

    private final Header header;
    private final Peer peer;
    private final Report whole;
    private final List<LinkState> failing = new ArrayList<>();
    private final List<Difference> detours = new ArrayList<>();
    private final List<Difference> returns = new ArrayList<>();
    private long version = 1;

    ScriptedNeighbor(SourceTree tree) {
        header = new Header(1, tree.root(), 1);
        peer = new Peer(Node.RADIO, Address.ipv4(tree.root().bits()));
        whole = new Report(tree, Set.of());
    }

    ScriptedNeighbor(SyntheticMesh mesh, int index) {
        this(mesh.tree(index, null));
        SplittableRandom random = new SplittableRandom(index);
        for (int i = 0; i < FAILURES; i++) {
            failing.add(whole.tree().link(random.nextInt(20, whole.tree().size())));
            Report around = new Report(mesh.tree(index, failing.get(i)), Set.of());
            detours.add(around.since(whole));
            returns.add(whole.since(around));
        }
    }

    static Router startRouter(RouterId id) {
        Router router = Mode.STAR.start(Settings.of(id), new SplittableRandom(0));
        router.handle(
                new Event.InterfaceUp(new MeshInterface(
                        Node.RADIO,
                        LinkType.WIRELESS,
                        1500,
                        true,
                        Optional.of(Address.ipv4(id.bits())),
                        Optional.empty(),
                        LinkTuning.DEFAULT)),
                0);
        return router;
    }

    void join(Router router, long now) {
        send(router, now, hello(), greeting(1, 0));
        for (Action action : router.poll(now)) {
            if (action instanceof Action.Unicast greeting && greeting.to().equals(peer)) {
                int question = greeting.payload().getShort(12) & 0xffff;
                send(router, now, greeting(0, question));
            }
        }
        ReportPublisher<Report> publisher = new ReportPublisher<>(header.sender(), TreeFormat.UNSHARED);
        publisher.publish(whole);
        publisher.since(0, ROOM_BYTES, 8).forEach(part -> send(router, now, part));
        router.poll(now);
    }

    /** Fails a link, and at the next call brings it back. */
    void sendNextUpdate(Router router, long now) {
        boolean fails = version % 2 == 1;
        int which = (int) ((version - 1) / 2 % FAILURES);
        version++;
        LinkState link = failing.get(which);
        Difference change = (fails ? detours : returns).get(which);
        LinkState state = new LinkState(link.head(), link.tail(), fails ? LinkState.FAILED : link.cost(), now + 2);
        Difference difference = new Difference(change.links(), change.removed(), List.of(state));
        send(
                router,
                now,
                hello(),
                new ReportMessage.Update(header.sender(), new ReportMessage.Span(version - 1, version), difference));
    }

    /** As the first release greets, which is answered at once. */
    private static Message greeting(int question, int answer) {
        return new Greeting(question, answer, 1, 1, 1, 0, Optional.empty(), Optional.empty());
    }

    private Message hello() {
        return new LinkMessage.Hello((int) (version & 0xffff), 20_000, 0, List.of());
    }

    private void send(Router router, long now, Message... messages) {
        ByteWriter datagram = header.startDatagram();
        Arrays.stream(messages).forEach(message -> message.writeTo(datagram));
        router.handle(new Event.Datagram(peer, ByteBuffer.wrap(datagram.toArray())), now);
    }
}
