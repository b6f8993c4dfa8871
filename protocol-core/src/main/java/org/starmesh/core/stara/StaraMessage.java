package org.starmesh.core.stara;

import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Address;
import org.starmesh.core.PacketType;
import org.starmesh.core.RouterId;
import org.starmesh.core.demand.SearchTarget;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.ByteWriter;
import org.starmesh.core.wire.MalformedException;
import org.starmesh.core.wire.Message;

/** STARA's control messages. */
sealed interface StaraMessage extends Message {
    int BEACON = 32;
    int SEEK = 33;
    int OFFERS = 34;
    int HEARD = 35;
    int ACKNOWLEDGEMENT = 36;

    /** This many offers fit the least MTU that IPv6 allows. */
    int MAX_OFFERS = 32;

    static @Nullable StaraMessage read(int type, ByteReader in) throws MalformedException {
        return switch (type) {
            case BEACON -> new Beacon(in.u32());
            case SEEK -> new Seek(Flood.read(in), SearchTarget.read(in), in.flag());
            case OFFERS -> new Offers(Offer.readAll(in));
            case HEARD ->
                new Heard(
                        Flood.read(in),
                        in.router(),
                        in.u32(),
                        in.u32(),
                        in.address(),
                        in.flag() ? Optional.of(in.address()) : Optional.empty(),
                        Heard.readMac(in),
                        Offer.readAll(in));
            case ACKNOWLEDGEMENT ->
                new Acknowledgement(in.u32(), in.u16(), in.u32(), Flood.read(in), DelayProbe.readPath(in));
            default -> null;
        };
    }

    /** Identifies a flood, and says how many hops it may still travel. */
    record Flood(RouterId origin, int number, int hops) {
        static Flood read(ByteReader in) throws MalformedException {
            return new Flood(in.router(), in.u32(), in.u8());
        }

        ByteWriter writeTo(ByteWriter out) {
            return out.router(origin).u32(number).u8(hops);
        }

        Flood withHops(int left) {
            return new Flood(origin, number, left);
        }
    }

    /**
     * The paper's probing packet, which is part of every broadcast. A listener that cannot answer over the same link
     * floods the nonce back in a {@link Heard}.
     */
    record Beacon(int nonce) implements StaraMessage {
        @Override
        public PacketType packetType() {
            return PacketType.HELLO;
        }

        @Override
        public void writeTo(ByteWriter out) {
            out.tlv(BEACON, new ByteWriter().u32(nonce));
        }

        @Override
        public List<String> describe() {
            return List.of("beacon " + HexFormat.of().toHexDigits(nonce));
        }
    }

    /** Asks the neighbors for their offers or, if it is flooded, the announcers for a new sequence number. */
    record Seek(Flood flood, SearchTarget target, boolean flooded) implements StaraMessage {
        @Override
        public PacketType packetType() {
            return PacketType.REQUEST;
        }

        @Override
        public void writeTo(ByteWriter out) {
            out.tlv(SEEK, target.writeTo(flood.writeTo(new ByteWriter())).flag(flooded));
        }

        @Override
        public List<String> describe() {
            return List.of(flood.origin() + " seeks " + target + ", " + flood.hops() + " hops");
        }
    }

    /** The sender's own offers. */
    record Offers(List<Offer> offers) implements StaraMessage {
        @Override
        public PacketType packetType() {
            return PacketType.UPDATE;
        }

        @Override
        public void writeTo(ByteWriter out) {
            out.tlv(OFFERS, Offer.writeAll(offers, new ByteWriter()));
        }

        @Override
        public List<String> describe() {
            return Stream.concat(Stream.of("offers"), offers.stream().map(Offer::describe))
                    .toList();
        }
    }

    /**
     * Acknowledges a beacon: the flood's origin hears {@code sender} over a one-way link, can be reached at these
     * addresses, and makes these offers. {@code run} changes when the origin restarts.
     */
    record Heard(
            Flood flood,
            RouterId sender,
            int nonce,
            int run,
            Address address,
            Optional<Address> linkLocal,
            long mac,
            List<Offer> offers)
            implements StaraMessage {
        private static final long GROUP_BIT = 1L << 40;

        static long readMac(ByteReader in) throws MalformedException {
            long mac = in.u64();
            if (mac >>> 48 != 0 || (mac & GROUP_BIT) != 0) {
                throw new MalformedException("not the MAC address of one station");
            }
            return mac;
        }

        Heard with(Flood onward) {
            return new Heard(onward, sender, nonce, run, address, linkLocal, mac, offers);
        }

        @Override
        public PacketType packetType() {
            return PacketType.LINK;
        }

        @Override
        public void writeTo(ByteWriter out) {

            ByteWriter value = flood.writeTo(new ByteWriter())
                    .router(sender)
                    .u32(nonce)
                    .u32(run)
                    .address(address)
                    .flag(linkLocal.isPresent());
            linkLocal.ifPresent(value::address);
            out.tlv(HEARD, Offer.writeAll(offers, value.u64(mac)));
        }

        @Override
        public List<String> describe() {
            return Stream.concat(
                            Stream.of(flood.origin() + " hears " + sender + " one way, at " + address),
                            offers.stream().map(Offer::describe))
                    .toList();
        }
    }

    /**
     * Tells the sender of a delay probe when it arrived.
     *
     * @param clock changes when the destination's clock starts again
     * @param flood has 0 hops if the message is a unicast, over a link that works both ways
     * @param path the routers that it has yet to reach, the next one last
     */
    record Acknowledgement(int probe, int clock, int arrivedAt, Flood flood, List<RouterId> path)
            implements StaraMessage {
        Acknowledgement with(Flood onward, List<RouterId> left) {
            return new Acknowledgement(probe, clock, arrivedAt, onward, left);
        }

        @Override
        public PacketType packetType() {
            return PacketType.LINK;
        }

        @Override
        public void writeTo(ByteWriter out) {
            out.tlv(
                    ACKNOWLEDGEMENT,
                    DelayProbe.writePath(
                            path,
                            flood.writeTo(new ByteWriter().u32(probe).u16(clock).u32(arrivedAt))));
        }

        @Override
        public List<String> describe() {
            return List.of("probe " + HexFormat.of().toHexDigits(probe) + " arrived at "
                    + Integer.toUnsignedString(arrivedAt) + " ms, for " + path);
        }
    }
}
