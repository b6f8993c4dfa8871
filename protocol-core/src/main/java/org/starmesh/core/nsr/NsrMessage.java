package org.starmesh.core.nsr;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.stream.Stream;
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

/** NSR's control messages. Each ends in link states. */
sealed interface NsrMessage extends Message {
    int HELLO = 32;
    int REQUEST = 33;
    int REPLY = 34;
    int ERROR = 35;

    List<Nls> states();

    String summary();

    @Override
    default List<String> describe() {
        return Stream.concat(Stream.of(summary()), states().stream().map(state -> "  " + state.describe()))
                .toList();
    }

    static @Nullable NsrMessage read(RouterId sender, int type, ByteReader in) throws MalformedException {
        return switch (type) {
            case HELLO -> new Hello(Nls.readAll(in));
            case REQUEST -> Request.read(sender, in);
            case REPLY ->
                new Reply(Id.read(in), in.router(), PrefixListCodec.decodePrefix(in), readRoute(in), Nls.readAll(in));
            case ERROR -> RouteError.read(in);
            default -> null;
        };
    }

    private static SourceRoute readRoute(ByteReader in) throws MalformedException {
        return SourceRoute.read(ByteBuffer.wrap(in.tlvValue().rest())).withStates(null);
    }

    private static ByteWriter writeRoute(SourceRoute route, ByteWriter out) {
        byte[] bytes = route.withStates(null).encode();
        return out.varint(bytes.length).bytes(bytes);
    }

    private static @Nullable Prefix readOptionalPrefix(ByteReader in) throws MalformedException {
        return in.flag() ? PrefixListCodec.decodePrefix(in) : null;
    }

    private static ByteWriter writeOptionalPrefix(@Nullable Prefix prefix, ByteWriter out) {
        return prefix == null ? out.flag(false) : PrefixListCodec.encode(prefix, out.flag(true));
    }

    /**
     * The paper's broadcast id, with the router that chose it. Replies and errors have one too, so that their
     * retransmissions are handled once.
     */
    record Id(RouterId router, int epoch, int number) {
        static Id read(ByteReader in) throws MalformedException {
            return new Id(in.router(), in.u8(), in.u32());
        }

        ByteWriter start() {
            return new ByteWriter().router(router).u8(epoch).u32(number);
        }
    }

    /** The sender's own links. */
    record Hello(List<Nls> states) implements NsrMessage {
        @Override
        public PacketType packetType() {
            return PacketType.HELLO;
        }

        @Override
        public void writeTo(ByteWriter out) {
            out.tlv(HELLO, Nls.writeAll(states, new ByteWriter()));
        }

        @Override
        public String summary() {
            return "neighborhood";
        }
    }

    /**
     * A route request (RREQ). The heads of its states are the path that it has travelled.
     *
     * @param hops how many it may travel in all; 1 makes it non-propagating
     * @param source the origin's prefix that holds the waiting packet's source, so that return traffic needs no search
     */
    record Request(
            Id id, SearchTarget target, int hops, @Nullable Prefix source, List<Nls> states) implements NsrMessage {
        private static Request read(RouterId sender, ByteReader in) throws MalformedException {
            Request request =
                    new Request(Id.read(in), SearchTarget.read(in), in.u8(), readOptionalPrefix(in), Nls.readAll(in));
            List<RouterId> path = request.path();
            if (path.isEmpty()
                    || path.size() > Math.min(request.hops, SourceRoute.MAX_HOPS)
                    || !path.get(0).equals(request.id.router())
                    || !path.get(path.size() - 1).equals(sender)) {
                throw new MalformedException(
                        "a request's path is too long, or does not lead from its origin to its sender");
            }
            return request;
        }

        List<RouterId> path() {
            return states.stream().map(Nls::head).toList();
        }

        Request with(List<Nls> more) {
            return new Request(id, target, hops, source, more);
        }

        @Override
        public PacketType packetType() {
            return PacketType.REQUEST;
        }

        @Override
        public void writeTo(ByteWriter out) {
            out.tlv(
                    REQUEST,
                    Nls.writeAll(
                            states,
                            writeOptionalPrefix(
                                    source, target.writeTo(id.start()).u8(hops))));
        }

        @Override
        public String summary() {
            return "route request from " + id.router() + " for " + target + ", at most " + hops + " hops";
        }
    }

    /** A route reply (RREP), which names the announcer of a prefix. */
    record Reply(Id id, RouterId announcer, Prefix prefix, SourceRoute route, List<Nls> states) implements NsrMessage {
        @Override
        public PacketType packetType() {
            return PacketType.UPDATE;
        }

        @Override
        public void writeTo(ByteWriter out) {
            out.tlv(
                    REPLY,
                    Nls.writeAll(
                            states,
                            writeRoute(
                                    route,
                                    PrefixListCodec.encode(prefix, id.start().router(announcer)))));
        }

        @Override
        public String summary() {
            return "route reply " + route.describe() + ": " + announcer + " announces " + prefix;
        }
    }

    /**
     * A route error (RERR). It goes back along the path that the data took, and its first state is the reporter's.
     *
     * @param broken the data's route, as the reporter received it
     * @param mayBeSuppressed whether the router before the reporter may drop the error, if that router can repair the
     *     route itself
     * @param notAnnounced the data's destination, if the route was intact but the reporter does not announce that
     *     address
     */
    record RouteError(
            Id id,
            SourceRoute broken,
            boolean mayBeSuppressed,
            @Nullable Prefix notAnnounced,
            List<Nls> states) implements NsrMessage {
        private static RouteError read(ByteReader in) throws MalformedException {
            return new RouteError(Id.read(in), readRoute(in), in.flag(), readOptionalPrefix(in), Nls.readAll(in));
        }

        RouteError with(List<Nls> more) {
            return new RouteError(id, broken, mayBeSuppressed, notAnnounced, more);
        }

        @Override
        public PacketType packetType() {
            return PacketType.UPDATE;
        }

        @Override
        public void writeTo(ByteWriter out) {
            out.tlv(
                    ERROR,
                    Nls.writeAll(
                            states,
                            writeOptionalPrefix(
                                    notAnnounced, writeRoute(broken, id.start()).flag(mayBeSuppressed))));
        }

        @Override
        public String summary() {
            return "route error from " + id.router() + ": "
                    + (notAnnounced == null
                            ? "broken route " + broken.describe()
                            : "it does not announce " + notAnnounced);
        }
    }
}
