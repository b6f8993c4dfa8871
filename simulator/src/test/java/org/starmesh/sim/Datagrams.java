package org.starmesh.sim;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.starmesh.core.Event;
import org.starmesh.core.Peer;
import org.starmesh.core.exchange.ReportMessage;
import org.starmesh.core.link.LinkMessage;
import org.starmesh.core.tree.TreeFormat;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.ByteWriter;
import org.starmesh.core.wire.Header;
import org.starmesh.core.wire.MalformedException;
import org.starmesh.core.wire.Message;

/** Reads what routers send. */
final class Datagrams {
    private Datagrams() {}

    /** A list that fills with all that the node sends from now on. */
    static List<ByteBuffer> recordFrom(Network network, int sender) {
        List<ByteBuffer> sent = new ArrayList<>();
        network.air.listen((node, payload) -> {
            if (node == network.node(sender)) {
                sent.add(payload);
            }
        });
        return sent;
    }

    /** Delivers the message under the header of one of the sender's own datagrams. */
    static void forge(Node receiver, Node sender, ByteBuffer genuine, Message message) {
        ByteWriter datagram = new ByteWriter().bytes(ByteReader.copyOf(genuine), 0, 10);
        message.writeTo(datagram);
        receiver.handle(
                new Event.Datagram(new Peer(Node.RADIO, sender.address()), ByteBuffer.wrap(datagram.toArray())));
    }

    /** Cuts the link, and takes it down at one end this very instant. */
    static void goodbye(Network network, Node receiver, Node sender, ByteBuffer genuine) {
        forge(receiver, sender, genuine, new LinkMessage.Goodbye());
        network.cut(network.nodes().indexOf(receiver), network.nodes().indexOf(sender));
    }

    static List<ReportMessage> reportMessages(ByteBuffer payload) {
        try {
            ByteReader in = new ByteReader(ByteReader.copyOf(payload));
            Header.readVersion(in);
            Header header = Header.read(in);
            List<ReportMessage> messages = new ArrayList<>();
            while (in.hasMore()) {
                Optional.ofNullable(ReportMessage.read(TreeFormat.UNSHARED, header.sender(), in.u8(), in.tlvValue()))
                        .ifPresent(messages::add);
            }
            return messages;
        } catch (MalformedException malformed) {
            throw new AssertionError("a router sent a malformed datagram", malformed);
        }
    }
}
