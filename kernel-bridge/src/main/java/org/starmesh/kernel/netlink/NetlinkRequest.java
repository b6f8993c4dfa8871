package org.starmesh.kernel.netlink;

import java.nio.ByteBuffer;
import org.starmesh.kernel.sys.Structs;

/** Builds one netlink message: first the fields of its fixed header, then its attributes. */
public final class NetlinkRequest {
    public static final int ACK = 0x4;
    public static final int REPLACE = 0x100;
    public static final int EXCLUSIVE = 0x200;
    public static final int CREATE = 0x400;
    public static final int DUMP = 0x300;

    private static final int REQUEST = 0x1;

    private ByteBuffer buffer = Structs.allocate(96);

    public NetlinkRequest(int type, int flags) {
        int32(0).int16(type).int16(flags | REQUEST).int32(0).int32(0);
    }

    public NetlinkRequest int8(int value) {
        room(1).put((byte) value);
        return this;
    }

    public NetlinkRequest int16(int value) {
        room(2).putShort((short) value);
        return this;
    }

    public NetlinkRequest int32(int value) {
        room(4).putInt(value);
        return this;
    }

    public NetlinkRequest bytes(byte[] value) {
        room(value.length).put(value);
        return this;
    }

    public NetlinkRequest attribute(int type, int value) {
        return int16(8).int16(type).int32(value);
    }

    public NetlinkRequest attribute(int type, byte[] value) {
        return sized(() -> int16(type).bytes(value));
    }

    /** Writes a 16-bit length, whatever {@code content} writes, and padding. */
    public NetlinkRequest sized(Runnable content) {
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
        datagram.put(Structs.memoryOf(buffer.putInt(0, size()).putInt(8, sequence)), 0, size());
    }

    private ByteBuffer room(int bytes) {
        if (buffer.remaining() < bytes) {
            buffer = Structs.allocate(2 * buffer.capacity() + bytes).put(buffer.flip());
        }
        return buffer;
    }
}
