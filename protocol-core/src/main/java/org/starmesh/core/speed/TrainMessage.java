package org.starmesh.core.speed;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.PacketType;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.ByteWriter;
import org.starmesh.core.wire.MalformedException;
import org.starmesh.core.wire.Message;

/**
 * The messages that measure a link's speed. A packet train is several {@link Car}s and an {@link End}, each in a
 * datagram of its own. The receiver answers with a {@link Timing}.
 */
public sealed interface TrainMessage extends Message {
    int CAR = 12;
    int END = 13;
    int TIMING = 14;

    /** Null for a type that is not one of these. */
    static @Nullable TrainMessage read(int type, ByteReader in) throws MalformedException {
        return switch (type) {
            case CAR -> new Car(in.u8(), in.u8(), in.rest().length);
            case END -> new End(in.u8());
            case TIMING -> new Timing(in.u8(), in.varintUpTo(Timing.MAX_VALUE), in.varintUpTo(Timing.MAX_VALUE));
            default -> null;
        };
    }

    @Override
    default PacketType packetType() {
        return PacketType.LINK;
    }

    /** One packet of a train. Its padding is there only to take time on the link. */
    record Car(int train, int index, int paddingBytes) implements TrainMessage {
        @Override
        public List<String> describe() {
            return List.of("train " + train + ", car " + index + ", " + paddingBytes + " bytes of padding");
        }

        @Override
        public void writeTo(ByteWriter out) {
            out.tlv(CAR, new ByteWriter().u8(train).u8(index).bytes(new byte[paddingBytes]));
        }
    }

    /**
     * Ends a train and asks for its timing. It is small, so that it may still fit into a queue which has dropped the
     * last cars.
     */
    record End(int train) implements TrainMessage {
        @Override
        public List<String> describe() {
            return List.of("end of train " + train);
        }

        @Override
        public void writeTo(ByteWriter out) {
            out.tlv(END, new ByteWriter().u8(train));
        }
    }

    /** This many bytes of the train's frames arrived in this time. */
    record Timing(int train, int bytes, int micros) implements TrainMessage {
        static final int MAX_VALUE = 100_000_000;

        @Override
        public List<String> describe() {
            return List.of("timing of train " + train + ": " + bytes + " bytes in " + micros + " us");
        }

        @Override
        public void writeTo(ByteWriter out) {
            out.tlv(TIMING, new ByteWriter().u8(train).varint(bytes).varint(micros));
        }
    }
}
