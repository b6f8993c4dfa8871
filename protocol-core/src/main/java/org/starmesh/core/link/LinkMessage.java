package org.starmesh.core.link;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.PacketType;
import org.starmesh.core.RouterId;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.ByteWriter;
import org.starmesh.core.wire.MalformedException;
import org.starmesh.core.wire.Message;

/** The messages of link sensing. */
public sealed interface LinkMessage extends Message {
    int HELLO = 1;
    int GREETING = 2;
    int GOODBYE = 3;
    int LOSS_NOTICE = 4;

    /** Null for a type that is not one of these. */
    static @Nullable LinkMessage read(int type, ByteReader in) throws MalformedException {
        return switch (type) {
            case HELLO -> Hello.read(in);
            case GREETING -> Greeting.read(in);
            case GOODBYE -> new Goodbye();
            case LOSS_NOTICE -> new LossNotice(new RouterId(in.u32()), new RouterId(in.u32()), in.u8());
            default -> null;
        };
    }

    /**
     * Opens every broadcast.
     *
     * @param sequence counts the broadcasts on this interface, modulo 65,536
     * @param nextWithinMillis the next broadcast comes no later than this
     * @param losses how many neighbors the sender has lost on this interface
     * @param lost the last few of those, newest last; empty in the steady state
     */
    record Hello(int sequence, long nextWithinMillis, long losses, List<RouterId> lost) implements LinkMessage {
        private static final int UNIT_MILLIS = 250;
        private static final int MOST_UNITS = 2400;

        private static Hello read(ByteReader in) throws MalformedException {
            int sequence = in.u16();
            long next = (long) in.varintUpTo(MOST_UNITS) * UNIT_MILLIS;
            long losses = in.varint();
            List<RouterId> lost = new ArrayList<>();
            while (in.hasMore()) {
                lost.add(new RouterId(in.u32()));
            }
            if (lost.size() > losses) {
                throw new MalformedException("a hello names more losses than it counts");
            }
            return new Hello(sequence, next, losses, lost);
        }

        @Override
        public PacketType packetType() {
            return PacketType.HELLO;
        }

        @Override
        public void writeTo(ByteWriter out) {
            ByteWriter value = new ByteWriter()
                    .u16(sequence)
                    .varint((nextWithinMillis + UNIT_MILLIS - 1) / UNIT_MILLIS)
                    .varint(losses);
            lost.forEach(id -> value.u32(id.bits()));
            out.tlv(HELLO, value);
        }
    }

    /**
     * The unicast handshake, and the report of how well the sender hears the receiver.
     *
     * @param question a number to send back, or 0
     * @param answer the number sent back, or 0
     * @param delivery the share of the receiver's broadcasts that the sender gets
     * @param sequence that of the sender's last hello
     * @param losses as in a hello
     */
    record Greeting(int question, int answer, double delivery, int sequence, long losses) implements LinkMessage {
        private static Greeting read(ByteReader in) throws MalformedException {
            return new Greeting(in.u16(), in.u16(), Math.max(1, in.u8()) / 255.0, in.u16(), in.varint());
        }

        @Override
        public PacketType packetType() {
            return PacketType.LINK;
        }

        @Override
        public void writeTo(ByteWriter out) {
            int share = (int) Math.round(255 * delivery);
            out.tlv(
                    GREETING,
                    new ByteWriter()
                            .u16(question)
                            .u16(answer)
                            .u8(share)
                            .u16(sequence)
                            .varint(losses));
        }
    }

    /** Passed from neighbor to neighbor until it reaches {@code lost}, whose link to {@code origin} is dead. */
    record LossNotice(RouterId origin, RouterId lost, int hopsLeft) implements LinkMessage {
        @Override
        public PacketType packetType() {
            return PacketType.LINK;
        }

        @Override
        public void writeTo(ByteWriter out) {
            out.tlv(
                    LOSS_NOTICE,
                    new ByteWriter().u32(origin.bits()).u32(lost.bits()).u8(hopsLeft));
        }
    }

    /** The sender is stopping and will forward no more. */
    record Goodbye() implements LinkMessage {
        @Override
        public PacketType packetType() {
            return PacketType.GOODBYE;
        }

        @Override
        public void writeTo(ByteWriter out) {
            out.tlv(GOODBYE, new ByteWriter());
        }
    }
}
