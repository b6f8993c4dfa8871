package org.starmesh.core.link.message;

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
public sealed interface LinkMessage extends Message
        permits Greeting,
                GreetingBatch,
                LinkOptions,
                LinkMessage.Hello,
                LinkMessage.LossNotice,
                LinkMessage.Alarm,
                LinkMessage.Loaded,
                LinkMessage.Claims,
                LinkMessage.Ipv6Copy,
                LinkMessage.Copy,
                LinkMessage.Call,
                LinkMessage.Blocked,
                NeighborFactor,
                PrefixClaim,
                LinkMessage.Resuming,
                LinkMessage.Goodbye {
    int HELLO = 1;
    int GREETING = 2;
    int GOODBYE = 3;
    int LOSS_NOTICE = 4;
    int CLAIMS = 5;
    int IPV6_COPY = 6;
    int RESUMING = 7;
    int GREETINGS = 8;
    int ALARM = 9;
    int LOADED = 10;
    int TERMS = 11;
    int COPY = 15;
    int CALL = 16;
    int BLOCKED = 17;
    int NEIGHBOR_FACTOR = 18;
    int PREFIX_CLAIM = 19;

    /** Null for a type that is not one of these. */
    static @Nullable LinkMessage read(RouterId sender, int type, ByteReader in) throws MalformedException {
        return switch (type) {
            case HELLO -> Hello.read(in);
            case GREETING -> Greeting.read(in);
            case GOODBYE -> new Goodbye();
            case LOSS_NOTICE -> new LossNotice(in.router(), in.router(), in.u8());
            case CLAIMS -> Claims.read(in);
            case IPV6_COPY -> new Ipv6Copy();
            case RESUMING -> new Resuming();
            case GREETINGS -> GreetingBatch.read(sender, in);
            case ALARM -> new Alarm(in.router());
            case LOADED -> new Loaded();
            case TERMS -> LinkOptions.read(in);
            case COPY -> new Copy();
            case CALL -> new Call();
            case BLOCKED -> new Blocked();
            case NEIGHBOR_FACTOR -> NeighborFactor.read(in);
            case PREFIX_CLAIM -> PrefixClaim.read(in);
            default -> null;
        };
    }

    /**
     * The first message of every broadcast.
     *
     * @param sequence counts the broadcasts on this interface, modulo 65,536
     * @param nextWithinMillis the next broadcast comes no later than this
     * @param losses how many links the sender has dropped on this interface in this session
     * @param lost the neighbors of the last few dropped links, newest last; empty in the steady state
     */
    record Hello(int sequence, long nextWithinMillis, long losses, List<RouterId> lost) implements LinkMessage {
        private static final int UNIT_MILLIS = 250;
        private static final int MAX_UNITS = 2400;

        private static Hello read(ByteReader in) throws MalformedException {
            int sequence = in.u16();
            long next = (long) in.varintUpTo(MAX_UNITS) * UNIT_MILLIS;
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
     * Tells {@code lost} that its link to {@code origin} is dead. It cannot be told directly, so the notice is relayed
     * along routes.
     */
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
     * The sender's link to this router has failed under traffic, so every receiver should probe its own links to that
     * router.
     */
    record Alarm(RouterId lost) implements LinkMessage {
        @Override
        public List<String> describe() {
            return List.of("alarm: lost " + lost);
        }

        @Override
        public PacketType packetType() {
            return PacketType.HELLO;
        }

        @Override
        public void writeTo(ByteWriter out) {
            out.tlv(ALARM, new ByteWriter().router(lost));
        }
    }

    /**
     * A router's claim to its id, which is flooded through the mesh to detect two routers with the same id.
     *
     * @param tag tells two claimants of one id apart
     * @param urgent whether hellos are brought forward to carry it /
     */
    record Claim(RouterId router, int tag, int round, boolean urgent) {
        public static final int ROUNDS = 128;
        public static final int BYTES = 7;
    }

    /** Claims, piggybacked on a hello. */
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

    /** This broadcast is sent by unicast, to a peer that broadcasts may not reach. */
    record Copy() implements LinkMessage {
        @Override
        public List<String> describe() {
            return List.of("copy of a broadcast");
        }

        @Override
        public PacketType packetType() {
            return PacketType.HELLO;
        }

        @Override
        public void writeTo(ByteWriter out) {
            out.tlv(COPY, new ByteWriter());
        }
    }

    /** The sender lists the receiver among its peers, and wants copies of its broadcasts. */
    record Call() implements LinkMessage {
        @Override
        public List<String> describe() {
            return List.of("call");
        }

        @Override
        public PacketType packetType() {
            return PacketType.HELLO;
        }

        @Override
        public void writeTo(ByteWriter out) {
            out.tlv(CALL, new ByteWriter());
        }
    }

    /** Comes with a goodbye: the sender wants no link, so the receiver need not ask again. */
    record Blocked() implements LinkMessage {
        @Override
        public List<String> describe() {
            return List.of("blocked");
        }

        @Override
        public PacketType packetType() {
            return PacketType.HELLO;
        }

        @Override
        public void writeTo(ByteWriter out) {
            out.tlv(BLOCKED, new ByteWriter());
        }
    }

    /** The sender carries a bulk transfer on this interface. */
    record Loaded() implements LinkMessage {
        @Override
        public List<String> describe() {
            return List.of("loaded");
        }

        @Override
        public PacketType packetType() {
            return PacketType.HELLO;
        }

        @Override
        public void writeTo(ByteWriter out) {
            out.tlv(LOADED, new ByteWriter());
        }
    }

    /** The sender has restarted, and may not have learned all its routes again yet. */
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
