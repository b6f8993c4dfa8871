package org.starmesh.core.survey;

import java.util.HexFormat;
import java.util.List;
import org.starmesh.core.Event;
import org.starmesh.core.PacketType;
import org.starmesh.core.RouterId;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.ByteWriter;
import org.starmesh.core.wire.MalformedException;
import org.starmesh.core.wire.Message;

/**
 * The first message of a datagram that crosses routers. The nonces take the place of a link's challenge and counters.
 *
 * @param nonce the sender's, to be sent back
 * @param echo the receiver's, or 0 if the sender has none
 */
public record Envelope(RouterId to, long nonce, long echo) implements Message {
    public static final int TYPE = Event.Routed.FIRST_TLV;

    public static Envelope read(ByteReader in) throws MalformedException {
        return new Envelope(in.router(), in.u64(), in.u64());
    }

    @Override
    public PacketType packetType() {
        return PacketType.SURVEY;
    }

    @Override
    public void writeTo(ByteWriter out) {
        out.tlv(TYPE, new ByteWriter().router(to).u64(nonce).u64(echo));
    }

    @Override
    public List<String> describe() {
        HexFormat hex = HexFormat.of();
        return List.of("routed to " + to + ", nonce " + hex.toHexDigits(nonce) + ", echo " + hex.toHexDigits(echo));
    }
}
