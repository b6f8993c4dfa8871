package org.starmesh.core.exchange;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Capacity;
import org.starmesh.core.PacketType;
import org.starmesh.core.RouterId;
import org.starmesh.core.output.DatagramSize;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.ByteWriter;
import org.starmesh.core.wire.MalformedException;
import org.starmesh.core.wire.Message;

/** The messages that keep a neighbor's copy of a report current. Version 0 is the empty report. */
public sealed interface ReportMessage extends Message {
    int VERSION = 32;
    int REQUEST = 33;
    int UPDATE = 34;
    int FRAGMENT = 35;

    /** Returns null for a TLV type that is not a report message. */
    static @Nullable ReportMessage read(Delta.Decoder decoder, RouterId sender, int type, ByteReader in)
            throws MalformedException {
        return switch (type) {
            case VERSION -> new Version(in.varint());
            case REQUEST -> Request.read(in);
            case UPDATE -> new Update(sender, Span.read(in), decoder.decode(sender, in.rest()));
            case FRAGMENT -> Fragment.read(in);
            default -> null;
        };
    }

    /** Names the delta that turns version {@code base} into {@code version}. */
    record Span(long base, long version) {
        static Span read(ByteReader in) throws MalformedException {
            long version = in.varint();
            long back = in.varint();
            if (version == 0 || back > version) {
                throw new MalformedException("an update's base is not before its version");
            }
            return new Span(back == 0 ? 0 : version - back, version);
        }

        String describe() {
            return base == 0 ? "whole version " + version : "version " + base + " to " + version;
        }

        ByteWriter writeTo(ByteWriter out) {
            return out.varint(version).varint(base == 0 ? 0 : version - base);
        }
    }

    /** The version of the sender's report. */
    record Version(long version) implements ReportMessage {
        @Override
        public List<String> describe() {
            return List.of("report version " + version);
        }

        @Override
        public PacketType packetType() {
            return PacketType.HELLO;
        }

        @Override
        public void writeTo(ByteWriter out) {
            out.tlv(VERSION, new ByteWriter().varint(version));
        }
    }

    /**
     * Asks for the delta from the version held to the current one.
     *
     * @param roomBytes the largest fragment wanted
     * @param partial a delta of which the first {@code offset} bytes have arrived
     */
    record Request(long held, int roomBytes, @Nullable Span partial, int offset) implements ReportMessage {
        private static Request read(ByteReader in) throws MalformedException {
            long held = in.varint();
            int room = Math.max(DatagramSize.MIN_ROOM_BYTES, in.varintUpTo(0xffff));
            int offset = in.varintUpTo(Capacity.FULL.updateBytes());
            return new Request(held, room, offset == 0 ? null : Span.read(in), offset);
        }

        @Override
        public List<String> describe() {
            return List.of("request, holding version " + held
                    + (partial == null ? "" : " and " + offset + " bytes of " + partial.describe()));
        }

        @Override
        public PacketType packetType() {
            return PacketType.REQUEST;
        }

        @Override
        public void writeTo(ByteWriter out) {
            ByteWriter value = new ByteWriter().varint(held).varint(roomBytes).varint(offset);
            out.tlv(REQUEST, partial == null ? value : partial.writeTo(value));
        }
    }

    /** A delta that fits in one datagram. */
    record Update(RouterId sender, Span span, Delta delta) implements ReportMessage {

        @Override
        public List<String> describe() {
            return Stream.concat(
                            Stream.of("update: " + span.describe()),
                            delta.describe().map(line -> "  " + line))
                    .toList();
        }

        @Override
        public PacketType packetType() {
            return PacketType.UPDATE;
        }

        @Override
        public void writeTo(ByteWriter out) {
            out.tlv(UPDATE, span.writeTo(new ByteWriter()).bytes(delta.encode(sender)));
        }
    }

    /**
     * Part of an encoded delta.
     *
     * @param endsBurst whether the sender now waits to be asked for more
     */
    record Fragment(Span span, int totalBytes, int offset, boolean endsBurst, ByteBuffer content)
            implements ReportMessage {
        private static Fragment read(ByteReader in) throws MalformedException {
            Span span = Span.read(in);
            int total = in.varintUpTo(Capacity.FULL.updateBytes());
            int position = in.varintUpTo(2 * total);
            byte[] content = in.rest();
            if (content.length == 0 || content.length > total - position / 2) {
                throw new MalformedException("a fragment is empty or runs past the end of its update");
            }
            return new Fragment(span, total, position / 2, position % 2 == 1, ByteBuffer.wrap(content));
        }

        byte[] bytes() {
            return ByteReader.copyOf(content);
        }

        @Override
        public List<String> describe() {
            return List.of("fragment of " + span.describe() + ": bytes " + offset + " to "
                    + (offset + content.remaining()) + " of " + totalBytes);
        }

        @Override
        public PacketType packetType() {
            return PacketType.UPDATE;
        }

        @Override
        public void writeTo(ByteWriter out) {
            ByteWriter value =
                    span.writeTo(new ByteWriter()).varint(totalBytes).varint(2L * offset + (endsBurst ? 1 : 0));
            out.tlv(FRAGMENT, value.bytes(bytes()));
        }
    }
}
