package org.starmesh.core.link.message;

import java.util.List;
import org.starmesh.core.LinkTuning;
import org.starmesh.core.PacketType;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.ByteWriter;
import org.starmesh.core.wire.MalformedException;

/** The cost factor that the sender has set for the receiver. It goes with every greeting, unless it is 1. */
public record NeighborFactor(double factor) implements LinkMessage {
    private static final int HUNDREDTHS = 100;

    static NeighborFactor read(ByteReader in) throws MalformedException {
        int hundredths = in.varintUpTo(HUNDREDTHS * LinkTuning.MOST_COST_FACTOR);
        return new NeighborFactor(Math.max(1, (double) hundredths / HUNDREDTHS));
    }

    @Override
    public List<String> describe() {
        return List.of("cost factor " + factor + " for this neighbor");
    }

    @Override
    public PacketType packetType() {
        return PacketType.LINK;
    }

    @Override
    public void writeTo(ByteWriter out) {
        out.tlv(NEIGHBOR_FACTOR, new ByteWriter().varint(Math.round(HUNDREDTHS * factor)));
    }
}
