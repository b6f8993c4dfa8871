package org.starmesh.core.survey;

import java.util.HexFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.PacketType;
import org.starmesh.core.RouterId;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.ByteWriter;
import org.starmesh.core.wire.MalformedException;
import org.starmesh.core.wire.Message;

/** The messages of surveys and traces. They share one TLV type, and begin with a kind and the number of their wave. */
public sealed interface WaveMessage extends Message {
    int TYPE = 21;

    int QUESTION = 0;
    int CALL = 1;
    int ACK = 2;
    int PING = 3;
    int PONG = 4;

    /** A segment's kind is this plus its flags. */
    int SEGMENT = 8;

    /** Null for a kind or a topic of a later release. */
    static @Nullable WaveMessage read(ByteReader in) throws MalformedException {
        int kind = in.u8();
        int wave = in.u32();
        return switch (kind) {
            case QUESTION, CALL -> Question.read(wave, kind == CALL, in);
            case ACK, PING, PONG -> new Signal(wave, kind, in.varintUpTo(Integer.MAX_VALUE));
            default -> kind / SEGMENT == 1 ? Segment.read(wave, kind, in) : null;
        };
    }

    int wave();

    @Override
    default PacketType packetType() {
        return PacketType.SURVEY;
    }

    private static ByteWriter start(int kind, int wave) {
        return new ByteWriter().u8(kind).u32(wave);
    }

    private static String name(int wave) {
        return "wave " + HexFormat.of().toHexDigits(wave) + ": ";
    }

    /**
     * Passes a question on, and so also shows that the sender has joined the wave.
     *
     * @param isCall whether the receiver is to reply with its own question
     * @param rank the cost of the sender's way back to the asker
     * @param parent where the sender's answers go; the sender itself if they go nowhere
     */
    record Question(int wave, boolean isCall, int rank, RouterId parent, Topic topic) implements WaveMessage {
        static final int MAX_RANK = 1 << 28;

        private static @Nullable Question read(int wave, boolean isCall, ByteReader in) throws MalformedException {
            int rank = in.varintUpTo(MAX_RANK);
            RouterId parent = in.router();
            Topic topic = Topic.read(in);
            return topic == null ? null : new Question(wave, isCall, rank, parent, topic);
        }

        @Override
        public void writeTo(ByteWriter out) {
            ByteWriter value =
                    start(isCall ? CALL : QUESTION, wave).varint(rank).router(parent);
            topic.writeTo(value);
            out.tlv(TYPE, value);
        }

        @Override
        public List<String> describe() {
            return List.of(name(wave) + topic.describe() + ", rank " + rank + ", parent " + parent
                    + (isCall ? ", reply wanted" : ""));
        }
    }

    /**
     * A chunk of answers, or a part of one.
     *
     * @param number rises with each segment that the sender sends in this wave
     * @param isLast whether all the sender's children have answered, and nothing is left
     */
    @SuppressWarnings("ArrayRecordComponent") // The bytes are never changed or compared.
    record Segment(int wave, int number, boolean startsChunk, boolean endsChunk, boolean isLast, byte[] bytes)
            implements WaveMessage {
        private static final int STARTS = 1;
        private static final int ENDS = 2;
        private static final int LAST = 4;

        private static Segment read(int wave, int flags, ByteReader in) throws MalformedException {
            int number = in.varintUpTo(Integer.MAX_VALUE);
            return new Segment(
                    wave, number, (flags & STARTS) != 0, (flags & ENDS) != 0, (flags & LAST) != 0, in.rest());
        }

        @Override
        public void writeTo(ByteWriter out) {
            int kind = SEGMENT + (startsChunk ? STARTS : 0) + (endsChunk ? ENDS : 0) + (isLast ? LAST : 0);
            out.tlv(TYPE, start(kind, wave).varint(number).bytes(bytes));
        }

        @Override
        public List<String> describe() {
            return List.of(
                    name(wave) + "segment " + number + ", " + bytes.length + " bytes" + (isLast ? ", last" : ""));
        }
    }

    /** The acknowledgment of a segment, a ping or a pong. */
    record Signal(int wave, int kind, int number) implements WaveMessage {
        @Override
        public void writeTo(ByteWriter out) {
            out.tlv(TYPE, start(kind, wave).varint(number));
        }

        @Override
        public List<String> describe() {
            return List.of(name(wave) + (kind == ACK ? "ack " : kind == PING ? "ping " : "pong ") + number);
        }
    }
}
