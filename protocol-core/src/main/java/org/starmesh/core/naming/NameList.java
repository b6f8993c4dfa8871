package org.starmesh.core.naming;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.PacketType;
import org.starmesh.core.RouterId;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.ByteWriter;
import org.starmesh.core.wire.MalformedException;
import org.starmesh.core.wire.Message;

/**
 * Some names, in a broadcast.
 *
 * @param asked the neighbor that is asked to broadcast every name that it knows
 * @param isAnswer whether the sender is doing that
 */
public record NameList(@Nullable RouterId asked, boolean isAnswer, List<NameEntry> entries) implements Message {
    public static final int TYPE = 20;

    /** The TLV's type and length, the flags and the router that is asked. */
    static final int MAX_HEAD_BYTES = 8;

    private static final int ASKS = 1;
    private static final int ANSWERS = 2;

    public static NameList read(ByteReader in) throws MalformedException {
        int flags = in.u8();
        RouterId asked = (flags & ASKS) != 0 ? in.router() : null;
        List<NameEntry> entries = new ArrayList<>();
        while (in.hasMore()) {
            entries.add(NameEntry.read(in));
        }
        return new NameList(asked, (flags & ANSWERS) != 0, entries);
    }

    @Override
    public PacketType packetType() {
        return PacketType.HELLO;
    }

    @Override
    public void writeTo(ByteWriter out) {
        ByteWriter value = new ByteWriter().u8((asked == null ? 0 : ASKS) | (isAnswer ? ANSWERS : 0));
        if (asked != null) {
            value.router(asked);
        }
        entries.forEach(entry -> entry.writeTo(value));
        out.tlv(TYPE, value);
    }

    @Override
    public List<String> describe() {
        List<String> lines = new ArrayList<>();
        lines.add("names" + (isAnswer ? ", as asked" : "") + (asked == null ? "" : ", asking " + asked + " for all"));
        entries.forEach(entry -> lines.add("  " + entry.describe()));
        return lines;
    }
}
