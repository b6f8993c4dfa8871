package org.starmesh.core.wire;

import java.util.List;
import org.starmesh.core.PacketType;

/** The content of one TLV of a datagram. Types below 32 are shared by all modes; the others belong to the mode. */
public interface Message {
    PacketType packetType();

    /** Appends the whole TLV. */
    void writeTo(ByteWriter out);

    /** The message as text, for {@code starmesh decode}: a line for each thing that it says. */
    List<String> describe();

    static int sizeOf(List<? extends Message> messages) {
        ByteWriter out = new ByteWriter();
        messages.forEach(message -> message.writeTo(out));
        return out.size();
    }
}
