package org.starmesh.core.wire;

import org.starmesh.core.PacketType;

/** The content of one TLV of a datagram. Types below 32 are shared by all modes; the others belong to the mode. */
public interface Message {
    PacketType packetType();

    /** Appends the whole TLV. */
    void writeTo(ByteWriter out);
}
