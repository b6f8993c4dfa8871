package org.starmesh.sim;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.starmesh.core.tree.ReportMessage;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.Header;
import org.starmesh.core.wire.MalformedException;

/** Reads what routers send. */
final class Datagrams {
    private Datagrams() {}

    static byte[] bytes(ByteBuffer payload) {
        byte[] bytes = new byte[payload.remaining()];
        payload.duplicate().get(bytes);
        return bytes;
    }

    static List<ReportMessage> reportMessages(ByteBuffer payload) {
        try {
            ByteReader in = new ByteReader(bytes(payload));
            Header.readVersion(in);
            Header header = Header.read(in);
            List<ReportMessage> messages = new ArrayList<>();
            while (in.hasMore()) {
                Optional.ofNullable(ReportMessage.read(header.sender(), in.u8(), in.tlvValue()))
                        .ifPresent(messages::add);
            }
            return messages;
        } catch (MalformedException malformed) {
            throw new AssertionError("a router sent a malformed datagram", malformed);
        }
    }
}
