package org.starmesh.core.survey;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.function.Consumer;
import org.starmesh.core.Address;
import org.starmesh.core.Cost;
import org.starmesh.core.DownReason;
import org.starmesh.core.LinkType;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.RouterId;
import org.starmesh.core.Survey;
import org.starmesh.core.naming.NameEntry;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.ByteWriter;
import org.starmesh.core.wire.IdDeltas;
import org.starmesh.core.wire.MalformedException;

/** The wire format of a router's answer to a survey. It begins with the router's {@link NameEntry}. */
final class AnswerCodec {
    private static final int MAX_PROBLEMS = 16;
    private static final int MAX_KIND_CHARS = 32;
    private static final int MAX_TEXT_CHARS = 400;
    private static final int MAX_BYTES_PER_CHAR = 3;
    private static final int MAX_DEPARTURES = 256;
    private static final int MAX_PATH_ROUTERS = 64;
    private static final int MAX_ROUND_TRIP_MILLIS = 1_000_000;

    private static final int DECLINES = 1;
    private static final int GATEWAY = 2;
    private static final int ID_IS_ADDRESS = 4;
    private static final int HAS_ADDRESS = 8;
    private static final int EXAMINED = 16;

    // The places in these lists are part of the wire format.
    private static final List<LinkType> TYPES = List.of(LinkType.WIRELESS, LinkType.WIRED, LinkType.TUNNEL);
    private static final List<NeighborStatus.State> STATES = List.of(
            NeighborStatus.State.UP,
            NeighborStatus.State.ONE_WAY,
            NeighborStatus.State.DOWN,
            NeighborStatus.State.SEND_ONLY,
            NeighborStatus.State.STANDBY,
            NeighborStatus.State.BLOCKED);
    private static final List<DownReason> REASONS = List.of(
            DownReason.GOODBYE,
            DownReason.HELLO_TIMEOUT,
            DownReason.PROBE_TIMEOUT,
            DownReason.MAC_FEEDBACK,
            DownReason.RESOLUTION_FAILED,
            DownReason.NO_REPLY,
            DownReason.ONE_WAY,
            DownReason.LOSS_NOTICE,
            DownReason.REPLACED,
            DownReason.INTERFACE_DOWN);

    private static final int MUTE = 0x20;
    private static final int HAS_SIGNAL = 0x40;

    /** A speed is two digits and a power of ten. There are 90 such pairs of digits. */
    private static final int DIGIT_PAIRS = 90;

    private static final int MAX_SPEED_CODE = 12 * DIGIT_PAIRS;

    private AnswerCodec() {}

    /** About how many links would take as much memory as the decoded answer. */
    static int weightOf(byte[] answer) {
        return 1 + answer.length / 8;
    }

    static byte[] write(NameEntry name, Survey.Answer answer) {
        ByteWriter out = name.writeTo(new ByteWriter());
        if (answer.declines()) {
            return out.u8(DECLINES).toArray();
        }
        boolean idIsAddress =
                answer.address().equals(Optional.of(Address.ipv4(answer.router().bits())));
        Optional<Address> other = answer.address().filter(_address -> !idIsAddress);
        out.u8((answer.isGateway() ? GATEWAY : 0)
                | (idIsAddress ? ID_IS_ADDRESS : 0)
                | (other.isPresent() ? HAS_ADDRESS : 0)
                | (answer.problems().isPresent() ? EXAMINED : 0));
        other.ifPresent(out::address);
        out.varint(answer.uptimeMinutes());
        writeList(
                answer.problems().orElse(List.of()),
                MAX_PROBLEMS,
                out,
                problem -> out.text(cut(problem.kind(), MAX_KIND_CHARS))
                        .text(cut(problem.text(), MAX_TEXT_CHARS))
                        .text(cut(problem.remedy(), MAX_TEXT_CHARS)));
        writeList(
                answer.departures(),
                MAX_DEPARTURES,
                out,
                departure -> writeLink(answer.router(), departure.link(), out)
                        .varint(departure.silentSeconds())
                        .u8(1 + departure.reason().map(REASONS::indexOf).orElse(-1)));
        // Links come last, so that a hub with too many for one answer loses only the last of them.
        ByteWriter links = new ByteWriter();
        int count = 0;
        for (; count < answer.links().size() && out.size() + links.size() < Chunks.MAX_ANSWER_BYTES - 32; count++) {
            RouterId before =
                    count == 0 ? answer.router() : answer.links().get(count - 1).neighbor();
            writeLink(before, answer.links().get(count), links);
        }
        return out.varint(count).append(links).toArray();
    }

    static Survey.Answer read(NameEntry name, ByteReader in) throws MalformedException {
        RouterId router = name.router();
        int flags = in.u8();
        if ((flags & DECLINES) != 0) {
            return new Survey.Answer(
                    router, name.plate(), true, false, Optional.empty(), 0, Optional.empty(), List.of(), List.of());
        }
        Optional<Address> address = (flags & HAS_ADDRESS) != 0
                ? Optional.of(in.address())
                : Optional.of(Address.ipv4(router.bits())).filter(_id -> (flags & ID_IS_ADDRESS) != 0);
        long uptimeMinutes = in.varintUpTo(Integer.MAX_VALUE);
        List<Survey.Problem> problems = new ArrayList<>();
        for (int left = in.varintUpTo(MAX_PROBLEMS); left > 0; left--) {
            int maxBytes = MAX_BYTES_PER_CHAR * MAX_TEXT_CHARS;
            problems.add(new Survey.Problem(
                    in.text(MAX_BYTES_PER_CHAR * MAX_KIND_CHARS), in.text(maxBytes), in.text(maxBytes)));
        }
        List<Survey.Departure> departures = new ArrayList<>();
        for (int left = in.varintUpTo(MAX_DEPARTURES); left > 0; left--) {
            departures.add(new Survey.Departure(
                    readLink(router, in), in.varintUpTo(Integer.MAX_VALUE), at(REASONS, in.u8() - 1)));
        }
        List<Survey.LinkReading> links = new ArrayList<>();
        for (int left = in.varintUpTo(Chunks.MAX_BYTES); left > 0; left--) {
            links.add(readLink(
                    links.isEmpty() ? router : links.get(links.size() - 1).neighbor(), in));
        }
        return new Survey.Answer(
                router,
                name.plate(),
                false,
                (flags & GATEWAY) != 0,
                address,
                uptimeMinutes,
                (flags & EXAMINED) != 0 ? Optional.of(List.copyOf(problems)) : Optional.empty(),
                List.copyOf(links),
                List.copyOf(departures));
    }

    /** The neighbor is written as a step from another id. A figure that may be absent is written as 0, or else plus 1. */
    static ByteWriter writeLink(RouterId base, Survey.LinkReading link, ByteWriter out) {
        out.varint(IdDeltas.signedDelta(base, link.neighbor()))
                .u8(STATES.indexOf(link.state())
                        | (TYPES.indexOf(link.type()) << 3)
                        | (link.isMute() ? MUTE : 0)
                        | (link.signalDbm().isPresent() ? HAS_SIGNAL : 0))
                .varint(link.cost().map(Cost::value).orElse(0))
                .u8(link.deliveryIn())
                .u8(1 + link.deliveryOut().orElse(-1))
                .varint(
                        link.bitsPerSecond().isPresent()
                                ? speedCode(link.bitsPerSecond().getAsLong())
                                : 0)
                .varint(Math.min(1 + link.roundTripMillis().orElse(-1), MAX_ROUND_TRIP_MILLIS));
        link.signalDbm().ifPresent(out::u8);
        return out;
    }

    /** A state or a type of a later release reads as down, or as wireless. */
    static Survey.LinkReading readLink(RouterId base, ByteReader in) throws MalformedException {
        RouterId neighbor = IdDeltas.takeSigned(base, in.varint());
        int flags = in.u8();
        int cost = in.varintUpTo(Cost.LINK_LIMIT.value());
        int deliveryIn = in.varintUpTo(100);
        int deliveryOut = in.varintUpTo(101);
        int speed = in.varintUpTo(MAX_SPEED_CODE);
        int roundTrip = in.varintUpTo(MAX_ROUND_TRIP_MILLIS);
        return new Survey.LinkReading(
                neighbor,
                at(TYPES, (flags >> 3) & 3).orElse(LinkType.WIRELESS),
                at(STATES, flags & 7).orElse(NeighborStatus.State.DOWN),
                (flags & MUTE) != 0,
                cost == 0 ? Optional.empty() : Optional.of(new Cost(cost)),
                deliveryIn,
                deliveryOut == 0 ? OptionalInt.empty() : OptionalInt.of(deliveryOut - 1),
                speed == 0 ? OptionalLong.empty() : OptionalLong.of(speedOf(speed)),
                roundTrip == 0 ? OptionalLong.empty() : OptionalLong.of(roundTrip - 1L),
                (flags & HAS_SIGNAL) != 0 ? OptionalInt.of((byte) in.u8()) : OptionalInt.empty());
    }

    private static int speedCode(long bitsPerSecond) {
        int power = (int) Math.log10((double) bitsPerSecond) - 1;
        return power * DIGIT_PAIRS + (int) Math.round(bitsPerSecond / Math.pow(10, power)) - 10;
    }

    private static long speedOf(int code) {
        int power = code / DIGIT_PAIRS;
        return (10 + code % DIGIT_PAIRS) * Math.round(Math.pow(10, power));
    }

    static void writeRouters(List<RouterId> routers, ByteWriter out) {
        writeList(routers, MAX_PATH_ROUTERS, out, out::router);
    }

    static List<RouterId> readRouters(ByteReader in) throws MalformedException {
        List<RouterId> routers = new ArrayList<>();
        for (int left = in.varintUpTo(MAX_PATH_ROUTERS); left > 0; left--) {
            routers.add(in.router());
        }
        return List.copyOf(routers);
    }

    private static <T> void writeList(List<T> items, int max, ByteWriter out, Consumer<T> write) {
        out.varint(Math.min(items.size(), max));
        items.stream().limit(max).forEach(write);
    }

    private static <T> Optional<T> at(List<T> values, int index) {
        return index >= 0 && index < values.size() ? Optional.of(values.get(index)) : Optional.empty();
    }

    static String cut(String text, int maxChars) {
        return text.length() <= maxChars ? text : text.substring(0, maxChars - 3) + "...";
    }
}
