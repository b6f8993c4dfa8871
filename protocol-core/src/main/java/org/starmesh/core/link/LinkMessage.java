package org.starmesh.core.link;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Address;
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
    int CLAIMS = 5;
    int IPV6_COPY = 6;
    int RESUMING = 7;

    /** Null for a type that is not one of these. */
    static @Nullable LinkMessage read(int type, ByteReader in) throws MalformedException {
        return switch (type) {
            case HELLO -> Hello.read(in);
            case GREETING -> Greeting.read(in);
            case GOODBYE -> new Goodbye();
            case LOSS_NOTICE -> new LossNotice(in.router(), in.router(), in.u8());
            case CLAIMS -> Claims.read(in);
            case IPV6_COPY -> new Ipv6Copy();
            case RESUMING -> new Resuming();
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
                lost.add(in.router());
            }
            if (lost.size() > losses) {
                throw new MalformedException("a hello names more losses than it counts");
            }
            return new Hello(sequence, next, losses, lost);
        }

        @Override
        public List<String> describe() {
            return List.of("hello " + sequence + ", next within " + nextWithinMillis + " ms, losses " + losses
                    + (lost.isEmpty() ? "" : ", lost " + lost));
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
            lost.forEach(id -> value.router(id));
            out.tlv(HELLO, value);
        }
    }

    /**
     * The unicast handshake, and the report of how well the sender hears the receiver.
     *
     * @param question a number to send back, or 0
     * @param answer the number sent back, or 0
     * @param delivery the share of the receiver's broadcasts that the sender gets
     * @param echo the delivery that the receiver last reported, which it has forgotten if it restarted
     * @param sequence that of the sender's last hello
     * @param losses as in a hello
     * @param linkLocal the sender's next-hop address for IPv6
     */
    record Greeting(
            int question,
            int answer,
            double delivery,
            double echo,
            int sequence,
            long losses,
            Optional<Address> linkLocal)
            implements LinkMessage {
        private static final long LINK_LOCAL_PREFIX = 0xfe80L << 48;

        private static Greeting read(ByteReader in) throws MalformedException {
            return new Greeting(
                    in.u16(), in.u16(), readShare(in), readShare(in), in.u16(), in.varint(), readLinkLocal(in));
        }

        private static double readShare(ByteReader in) throws MalformedException {
            return Math.max(1, in.u8()) / 255.0;
        }

        private static Optional<Address> readLinkLocal(ByteReader in) throws MalformedException {
            int length = in.u8();
            if (length == 0) {
                return Optional.empty();
            }
            long high = length == 16 ? in.u64() : LINK_LOCAL_PREFIX;
            if ((length != 8 && length != 16) || high >>> 54 != LINK_LOCAL_PREFIX >>> 54) {
                throw new MalformedException("a next hop is not an IPv6 link-local address");
            }
            return Optional.of(
                    Address.of(new ByteWriter().u64(high).u64(in.u64()).toArray()));
        }

        @Override
        public List<String> describe() {
            return List.of("greeting, question " + question + ", answer " + answer + ", delivery "
                    + Math.round(100 * delivery) + "%"
                    + linkLocal.map(address -> ", link-local " + address).orElse(""));
        }

        @Override
        public PacketType packetType() {
            return PacketType.LINK;
        }

        @Override
        public void writeTo(ByteWriter out) {

            byte[] address = linkLocal.map(Address::bytes).orElse(new byte[0]);
            int implied = address.length > 0 && ByteBuffer.wrap(address).getLong() == LINK_LOCAL_PREFIX ? 8 : 0;
            ByteWriter value = new ByteWriter()
                    .u16(question)
                    .u16(answer)
                    .u8((int) Math.round(255 * delivery))
                    .u8((int) Math.round(255 * echo))
                    .u16(sequence)
                    .varint(losses);
            out.tlv(GREETING, value.u8(address.length - implied).bytes(address, implied, address.length - implied));
        }
    }

    /** Passed from neighbor to neighbor until it reaches {@code lost}, whose link to {@code origin} is dead. */
    record LossNotice(RouterId origin, RouterId lost, int hopsLeft) implements LinkMessage {
        @Override
        public List<String> describe() {
            return List.of("loss notice: " + origin + " has lost " + lost + ", " + hopsLeft + " hops left");
        }

        @Override
        public PacketType packetType() {
            return PacketType.LINK;
        }

        @Override
        public void writeTo(ByteWriter out) {
            out.tlv(LOSS_NOTICE, new ByteWriter().router(origin).router(lost).u8(hopsLeft));
        }
    }

    /**
     * A router's claim to its id, flooded through the mesh.
     *
     * @param tag tells two claimants of one id apart
     * @param urgent whether hellos are brought forward to carry it
     */
    record Claim(RouterId router, int tag, int round, boolean urgent) {
        public static final int ROUNDS = 128;
        static final int BYTES = 7;
    }

    /** Claims, riding in a hello. */
    record Claims(List<Claim> claims) implements LinkMessage {
        private static Claims read(ByteReader in) throws MalformedException {
            List<Claim> claims = new ArrayList<>();
            while (in.hasMore()) {
                RouterId router = in.router();
                int tag = in.u16();
                int last = in.u8();
                claims.add(new Claim(router, tag, last % Claim.ROUNDS, last >= Claim.ROUNDS));
            }
            return new Claims(claims);
        }

        @Override
        public List<String> describe() {
            return claims.stream()
                    .map(claim -> "claim to " + claim.router() + ", tag " + claim.tag() + ", round " + claim.round())
                    .toList();
        }

        @Override
        public PacketType packetType() {
            return PacketType.HELLO;
        }

        @Override
        public void writeTo(ByteWriter out) {
            ByteWriter value = new ByteWriter();
            claims.forEach(claim -> value.router(claim.router())
                    .u16(claim.tag())
                    .u8(claim.round() + (claim.urgent() ? Claim.ROUNDS : 0)));
            out.tlv(CLAIMS, value);
        }
    }

    /** This broadcast was also sent over IPv4, so only a receiver without IPv4 needs it. */
    record Ipv6Copy() implements LinkMessage {
        @Override
        public List<String> describe() {
            return List.of("copy of an IPv4 broadcast");
        }

        @Override
        public PacketType packetType() {
            return PacketType.HELLO;
        }

        @Override
        public void writeTo(ByteWriter out) {
            out.tlv(IPV6_COPY, new ByteWriter());
        }
    }

    /** The sender has restarted and may not have the whole picture yet. */
    record Resuming() implements LinkMessage {
        @Override
        public List<String> describe() {
            return List.of("resuming");
        }

        @Override
        public PacketType packetType() {
            return PacketType.HELLO;
        }

        @Override
        public void writeTo(ByteWriter out) {
            out.tlv(RESUMING, new ByteWriter());
        }
    }

    /** The sender is stopping and will forward no more. */
    record Goodbye() implements LinkMessage {
        @Override
        public List<String> describe() {
            return List.of("goodbye");
        }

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
