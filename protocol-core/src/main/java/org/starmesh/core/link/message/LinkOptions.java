package org.starmesh.core.link.message;

import java.util.List;
import org.starmesh.core.LinkTuning;
import org.starmesh.core.PacketType;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.ByteWriter;
import org.starmesh.core.wire.MalformedException;
import org.starmesh.core.wire.Message;

/**
 * The settings of the sender's interface that bind both ends of its links. On the wire this is the Terms TLV. It goes
 * with every hello and every unicast greeting, unless it equals {@link #DEFAULT}.
 */
public record LinkOptions(double costFactor, boolean allowsTrains) implements LinkMessage {
    public static final LinkOptions DEFAULT = new LinkOptions(1, true);

    private static final int HUNDREDTHS = 100;
    private static final int NO_TRAINS = 1;

    public static LinkOptions of(LinkTuning tuning) {
        return new LinkOptions(tuning.costFactor(), tuning.measuresSpeed());
    }

    static LinkOptions read(ByteReader in) throws MalformedException {
        int hundredths = in.varintUpTo(HUNDREDTHS * LinkTuning.MOST_COST_FACTOR);
        return new LinkOptions(Math.max(1, (double) hundredths / HUNDREDTHS), (in.u8() & NO_TRAINS) == 0);
    }

    /**
     * Combines both ends' options by taking the stricter of each, so that the same cost factor at both ends counts
     * once.
     */
    public LinkOptions strictest(LinkOptions other) {
        return new LinkOptions(Math.max(costFactor, other.costFactor), allowsTrains && other.allowsTrains);
    }

    public List<Message> unlessDefault() {
        return equals(DEFAULT) ? List.of() : List.of(this);
    }

    @Override
    public List<String> describe() {
        return List.of("terms: cost factor " + costFactor + (allowsTrains ? "" : ", no trains"));
    }

    @Override
    public PacketType packetType() {
        return PacketType.HELLO;
    }

    @Override
    public void writeTo(ByteWriter out) {
        out.tlv(
                TERMS,
                new ByteWriter().varint(Math.round(HUNDREDTHS * costFactor)).u8(allowsTrains ? 0 : NO_TRAINS));
    }
}
