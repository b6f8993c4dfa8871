package org.starmesh.kernel;

import java.nio.ByteBuffer;

/** Builds one netlink message: first the fields of its fixed header, then its attributes. */
final class NetlinkRequest {
    static final int ACK = 0x4;
    static final int REPLACE = 0x100;
    static final int EXCLUSIVE = 0x200;
    static final int CREATE = 0x400;
    static final int DUMP = 0x300;

    private static final int REQUEST = 0x1;

    private ByteBuffer buffer = Libc.struct(96);

    NetlinkRequest(int type, int flags) {
        int32(0).int16(type).int16(flags | REQUEST).int32(0).int32(0);
    }

    NetlinkRequest int8(int value) {
        room(1).put((byte) value);
        return this;
    }

    NetlinkRequest int16(int value) {
        room(2).putShort((short) value);
        return this;
    }

    NetlinkRequest int32(int value) {
        room(4).putInt(value);
        return this;
    }

    NetlinkRequest bytes(byte[] value) {
        room(value.length).put(value);
        return this;
    }

    NetlinkRequest attribute(int type, int value) {
        return int16(8).int16(type).int32(value);
    }

    NetlinkRequest attribute(int type, byte[] value) {
        return sized(() -> int16(type).bytes(value));
    }

    /** Writes a 16-bit length, whatever {@code content} writes, and padding. */
    NetlinkRequest sized(Runnable content) {
        int start = buffer.position();
        int16(0);
        content.run();
        int length = buffer.position() - start;
        if (length > 0xffff) {
            throw new IllegalArgumentException("a netlink attribute has at most 65535 bytes, not " + length);
        }
        buffer.putShort(start, (short) length);
        return bytes(new byte[Attributes.aligned(length) - length]);
    }

    int size() {
        return buffer.position();
    }

    void writeTo(ByteBuffer datagram, int sequence) {
        datagram.put(Libc.memoryOf(buffer.putInt(0, size()).putInt(8, sequence)), 0, size());
    }

    private ByteBuffer room(int bytes) {
        if (buffer.remaining() < bytes) {
            buffer = Libc.struct(2 * buffer.capacity() + bytes).put(buffer.flip());
        }
        return buffer;
    }
}
