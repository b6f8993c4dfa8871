package org.starmesh.core.distance;

import java.util.List;
import org.starmesh.core.PacketType;
import org.starmesh.core.RouterId;
import org.starmesh.core.wire.ByteWriter;
import org.starmesh.core.wire.Message;

/** Asks each router on the way to the destination to report its path, if that is not the one it last reported. */
record Doubt(RouterId destination, int hopsLeft) implements Message {
    static final int TYPE = 36;

    @Override
    public PacketType packetType() {
        return PacketType.REQUEST;
    }

    @Override
    public void writeTo(ByteWriter out) {
        out.tlv(TYPE, new ByteWriter().router(destination).u8(hopsLeft));
    }

    @Override
    public List<String> describe() {
        return List.of("doubts the path to " + destination + ", " + hopsLeft + " hops left");
    }
}
