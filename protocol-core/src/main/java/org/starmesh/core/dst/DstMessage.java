package org.starmesh.core.dst;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.PacketType;
import org.starmesh.core.RouterId;
import org.starmesh.core.demand.SearchTarget;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.ByteWriter;
import org.starmesh.core.wire.MalformedException;
import org.starmesh.core.wire.Message;

/** A query or a reply. Each is broadcast together with an update of the sender's table. */
sealed interface DstMessage extends Message {
    int QUERY = 37;
    int REPLY = 38;

    static @Nullable DstMessage read(int type, ByteReader in) throws MalformedException {
        return switch (type) {
            case QUERY -> new Query(in.router(), SearchTarget.read(in), in.u8());
            case REPLY -> new Reply(in.router(), SearchTarget.read(in));
            default -> null;
        };
    }

    /** With 0 hops it is the paper's zero-hop query, which no neighbor passes on. */
    record Query(RouterId origin, SearchTarget target, int hops) implements DstMessage {
        @Override
        public PacketType packetType() {
            return PacketType.REQUEST;
        }

        @Override
        public void writeTo(ByteWriter out) {
            out.tlv(QUERY, target.writeTo(new ByteWriter().router(origin)).u8(hops));
        }

        @Override
        public List<String> describe() {
            return List.of("query from " + origin + " for " + target + ", " + hops + " hops");
        }
    }

    /** The paper's reply update. */
    record Reply(RouterId origin, SearchTarget target) implements DstMessage {
        @Override
        public PacketType packetType() {
            return PacketType.UPDATE;
        }

        @Override
        public void writeTo(ByteWriter out) {
            out.tlv(REPLY, target.writeTo(new ByteWriter().router(origin)));
        }

        @Override
        public List<String> describe() {
            return List.of("reply to " + origin + " for " + target);
        }
    }
}
