package org.starmesh.core.auth;

import java.util.HexFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.PacketType;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.ByteWriter;
import org.starmesh.core.wire.MalformedException;
import org.starmesh.core.wire.Message;

/** The messages of authentication. */
public sealed interface AuthMessage extends Message {
    int COUNTER = 24;
    int SIGNATURE = 25;
    int CHALLENGE = 26;
    int PROOF = 27;
    int SIGNATURE_BYTES = 16;

    /** Null for a type that is not one of these, and for a signature, which is compared and never decoded. */
    static @Nullable AuthMessage read(int type, ByteReader in) throws MalformedException {
        return switch (type) {
            case COUNTER -> {
                long value = in.varint();
                yield new Counter(value >>> 1, (value & 1) != 0, in.varintUpTo(Integer.MAX_VALUE));
            }
            case CHALLENGE -> new Challenge(in.u64());
            case PROOF -> new Proof(in.u64(), in.varint());
            default -> null;
        };
    }

    @Override
    default PacketType packetType() {
        return PacketType.LINK;
    }

    /**
     * The packet counter, against replay. Broadcasts and unicasts are counted separately, as in RFC 9467, because Wi-Fi
     * power saving delays broadcasts.
     *
     * @param interfaceNumber names the sender's interface, so that the datagram cannot be replayed on another link
     */
    record Counter(long count, boolean broadcast, int interfaceNumber) implements AuthMessage {
        @Override
        public List<String> describe() {
            return List.of(
                    (broadcast ? "broadcast" : "unicast") + " counter " + count + " on interface " + interfaceNumber);
        }

        @Override
        public void writeTo(ByteWriter out) {
            out.tlv(
                    COUNTER,
                    new ByteWriter().varint(2 * count + (broadcast ? 1 : 0)).varint(interfaceNumber));
        }
    }

    /** Asks a peer to show that its session is live, and not a recording. */
    record Challenge(long nonce) implements AuthMessage {
        @Override
        public List<String> describe() {
            return List.of("challenge " + HexFormat.of().toHexDigits(nonce));
        }

        @Override
        public void writeTo(ByteWriter out) {
            out.tlv(CHALLENGE, new ByteWriter().u64(nonce));
        }
    }

    /**
     * The reply to a challenge.
     *
     * @param broadcasts the sender's broadcast counter. The unicast counter is that of the datagram which carries the
     *     proof.
     */
    record Proof(long nonce, long broadcasts) implements AuthMessage {
        @Override
        public List<String> describe() {
            return List.of("proof " + HexFormat.of().toHexDigits(nonce) + ", broadcast counter " + broadcasts);
        }

        @Override
        public void writeTo(ByteWriter out) {
            out.tlv(PROOF, new ByteWriter().u64(nonce).varint(broadcasts));
        }
    }
}
