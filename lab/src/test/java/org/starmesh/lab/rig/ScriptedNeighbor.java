package org.starmesh.lab.rig;

import java.nio.ByteBuffer;
import java.util.HexFormat;
import org.starmesh.lab.node.DatagramInjector;
import org.starmesh.lab.node.MeshNode;

/**
 * Speaks just enough of docs/protocols/protocol.md to become one daemon's neighbor and announce whatever it is told to.
 */
public final class ScriptedNeighbor implements AutoCloseable {
    private static final HexFormat HEX = HexFormat.of();
    private static final String HEADER = "b1010a63000111223344";
    private static final int HELLO = 1;
    private static final int GREETING = 2;
    private static final int UPDATE = 34;
    private static final int LINKS = 1;
    private static final int ANNOUNCEMENTS = 4;
    private static final String NEXT_HELLO_IN_TEN_MINUTES = "e012";

    private final DatagramInjector socket;
    private final String daemon;
    private int hellos;

    public ScriptedNeighbor(MeshNode node, String daemon) {
        socket = new DatagramInjector(node);
        this.daemon = daemon;
    }

    /** Sends a hello, and answers the greetings that have arrived. */
    public void greet() {
        hellos++;
        send(DatagramInjector.BROADCAST, tlv(HELLO, "%04x".formatted(hellos) + NEXT_HELLO_IN_TEN_MINUTES + "00"));
        for (DatagramInjector.Received heard : socket.receiveAll()) {
            ByteBuffer datagram = heard.payload().position(HEADER.length() / 2);
            if (heard.from().equals(daemon) && datagram.get() == GREETING) {
                short question = datagram.getShort(datagram.position() + 1);
                send(daemon, tlv(GREETING, "0000%04xffff%04x0000".formatted(question, hellos)));
            }
        }
    }

    /** Sends a whole report that has one prefix, given in its wire form. The version must be below 128. */
    public void announce(int version, String prefix) {
        send(
                daemon,
                tlv(
                        UPDATE,
                        "%02x00".formatted(version)
                                + tlv(ANNOUNCEMENTS, "00%02x01".formatted(version) + prefix + "00")));
    }

    /**
     * Reports one more batch of routers in this neighbor's source tree. Every version must add the same number. Router
     * n has this neighbor's id plus n, and its parent is router (n - 1) / 3.
     */
    public void growTree(int version, int routers) {
        StringBuilder links = new StringBuilder();
        int first = (version - 1) * routers + 1;
        for (int n = first; n < first + routers; n++) {
            int zigzagToHead = 2 * (n - (n - 1) / 3) - 1;
            links.append(varint(n == first ? 4 * n : 2))
                    .append(varint(2 * zigzagToHead))
                    .append(varint(1));
        }
        send(daemon, tlv(UPDATE, varint(version) + varint(version == 1 ? 0 : 1) + tlv(LINKS, links.toString())));
    }

    @Override
    public void close() {
        socket.close();
    }

    private void send(String address, String tlv) {
        socket.send(address, HEX.parseHex(HEADER + tlv));
    }

    private static String tlv(int type, String value) {
        return "%02x".formatted(type) + varint(value.length() / 2) + value;
    }

    private static String varint(int value) {
        return value < 128 ? "%02x".formatted(value) : "%02x".formatted(value % 128 + 128) + varint(value / 128);
    }
}
