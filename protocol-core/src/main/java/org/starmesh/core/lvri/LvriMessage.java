package org.starmesh.core.lvri;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.PacketType;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;
import org.starmesh.core.demand.SearchTarget;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.ByteWriter;
import org.starmesh.core.wire.MalformedException;
import org.starmesh.core.wire.Message;
import org.starmesh.core.wire.PrefixListCodec;

/** The messages that create, renew and end regions. Link states inside a region travel in STAR's messages. */
sealed interface LvriMessage extends Message {
    int REQUEST = 36;
    int ANNOUNCEMENT = 37;
    int LEAVE = 38;

    /** Larger than any path's cost, and small enough that a sum of a few cannot overflow. */
    int MAX_LABEL = 1 << 24;

    static @Nullable LvriMessage read(int type, ByteReader in) throws MalformedException {
        return switch (type) {
            case REQUEST ->
                new MeshRequest(
                        Id.read(in),
                        SearchTarget.read(in),
                        label(in),
                        in.u8(),
                        in.flag(),
                        in.flag() ? Bounds.read(in) : null);
            case ANNOUNCEMENT ->
                new MeshAnnouncement(
                        Id.read(in), Destination.read(in), in.flag(), label(in), label(in), label(in), in.router());
            case LEAVE -> new Leave();
            default -> null;
        };
    }

    private static int label(ByteReader in) throws MalformedException {
        return in.varintUpTo(MAX_LABEL);
    }

    /** Names one request. */
    record Id(RouterId source, int number) {
        static Id read(ByteReader in) throws MalformedException {
            return new Id(in.router(), in.u16());
        }

        ByteWriter start() {
            return new ByteWriter().router(source).u16(number);
        }
    }

    /** A region's destination, the prefix for which it is sought, and its sequence number, which wraps. */
    record Destination(RouterId router, Prefix prefix, int sequence) {
        static Destination read(ByteReader in) throws MalformedException {
            return new Destination(in.router(), PrefixListCodec.decodePrefix(in), in.u16());
        }

        ByteWriter writeTo(ByteWriter out) {
            return PrefixListCodec.encode(prefix, out.router(router)).u16(sequence);
        }
    }

    /**
     * Keeps a request inside a region that exists.
     *
     * @param interest the paper's interest bound, with delta added
     * @param successor the sender's next router towards the destination, which passes the request on whatever its labels
     */
    record Bounds(RouterId destination, int interest, RouterId successor) {
        static Bounds read(ByteReader in) throws MalformedException {
            return new Bounds(in.router(), label(in), in.router());
        }
    }

    /** The paper's mesh request (MR). It gives each router its S-label; {@code sourceLabel} is the sender's. */
    record MeshRequest(
            Id id,
            SearchTarget target,
            int sourceLabel,
            int hops,
            boolean anyoneMayAnswer,
            @Nullable Bounds bounds) implements LvriMessage {
        MeshRequest withOneHopLess() {
            return new MeshRequest(id, target, sourceLabel, hops - 1, anyoneMayAnswer, bounds);
        }

        MeshRequest with(int ownLabel, @Nullable Bounds onward) {
            return new MeshRequest(id, target, ownLabel, hops, anyoneMayAnswer, onward);
        }

        @Override
        public PacketType packetType() {
            return PacketType.REQUEST;
        }

        @Override
        public void writeTo(ByteWriter out) {
            ByteWriter value = target.writeTo(id.start())
                    .varint(sourceLabel)
                    .u8(hops)
                    .flag(anyoneMayAnswer)
                    .flag(bounds != null);
            if (bounds != null) {
                value.router(bounds.destination()).varint(bounds.interest()).router(bounds.successor());
            }
            out.tlv(REQUEST, value);
        }

        @Override
        public List<String> describe() {
            return List.of("mesh request from " + id.source() + " for " + target + ", S-label " + sourceLabel + ", "
                    + hops + " hops"
                    + (bounds == null ? "" : ", to " + bounds.destination() + " within " + bounds.interest()));
        }
    }

    /**
     * The paper's long mesh announcement (MA). It gives each router its D-label; the labels in it are the sender's.
     *
     * @param cached whether a router other than the destination has answered, from a label that it held
     * @param bound the paper's existence bound, with delta added
     * @param predecessor the router that gave the sender its S-label, which is in the region whatever its labels
     */
    record MeshAnnouncement(
            Id answers,
            Destination destination,
            boolean cached,
            int destinationLabel,
            int sourceLabel,
            int bound,
            RouterId predecessor)
            implements LvriMessage {
        MeshAnnouncement with(int ownDestinationLabel, int ownSourceLabel, RouterId ownPredecessor) {
            return new MeshAnnouncement(
                    answers, destination, cached, ownDestinationLabel, ownSourceLabel, bound, ownPredecessor);
        }

        @Override
        public PacketType packetType() {
            return PacketType.REQUEST;
        }

        @Override
        public void writeTo(ByteWriter out) {
            out.tlv(
                    ANNOUNCEMENT,
                    destination
                            .writeTo(answers.start())
                            .flag(cached)
                            .varint(destinationLabel)
                            .varint(sourceLabel)
                            .varint(bound)
                            .router(predecessor));
        }

        @Override
        public List<String> describe() {
            return List.of("mesh announcement of " + destination.prefix() + " at " + destination.router() + " for "
                    + answers.source() + ", sequence " + destination.sequence() + ", D-label " + destinationLabel
                    + ", S-label " + sourceLabel + ", bound " + bound);
        }
    }

    /** The sender is in no region. */
    record Leave() implements LvriMessage {
        @Override
        public PacketType packetType() {
            return PacketType.LINK;
        }

        @Override
        public void writeTo(ByteWriter out) {
            out.tlv(LEAVE, new ByteWriter());
        }

        @Override
        public List<String> describe() {
            return List.of("in no region");
        }
    }
}
