package org.starmesh.core.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.starmesh.core.Address;
import org.starmesh.core.RouterId;

/** Reads the wire format's primitives, and never past the end. */
public final class ByteReader {
    private final byte[] bytes;
    private int at;

    public ByteReader(byte[] bytes) {
        this.bytes = bytes;
    }

    /** Copies the buffer's remaining bytes, without moving its position. */
    public static byte[] copyOf(ByteBuffer buffer) {
        byte[] copy = new byte[buffer.remaining()];
        buffer.duplicate().get(copy);
        return copy;
    }

    int position() {
        return at;
    }

    public boolean hasMore() {
        return at < bytes.length;
    }

    public int u8() throws MalformedException {
        if (!hasMore()) {
            throw new MalformedException("cut short");
        }
        return bytes[at++] & 0xff;
    }

    public int u16() throws MalformedException {
        return (u8() << 8) | u8();
    }

    public int u32() throws MalformedException {
        return (u16() << 16) | u16();
    }

    public long u64() throws MalformedException {
        return ((long) u32() << 32) | Integer.toUnsignedLong(u32());
    }

    /** Unsigned LEB128 of at most 8 bytes. */
    public long varint() throws MalformedException {
        long value = 0;
        for (int shift = 0; shift < 56; shift += 7) {
            int next = u8();
            value |= (long) (next & 0x7f) << shift;
            if (next < 0x80) {
                return value;
            }
        }
        throw new MalformedException("a varint is longer than 8 bytes");
    }

    public int varintUpTo(int limit) throws MalformedException {
        long value = varint();
        if (value > limit) {
            throw new MalformedException(value + " is past the limit of " + limit);
        }
        return (int) value;
    }

    byte[] bytes(int count) throws MalformedException {
        if (count > bytes.length - at) {
            throw new MalformedException("cut short");
        }
        at += count;
        return Arrays.copyOfRange(bytes, at - count, at);
    }

    public RouterId router() throws MalformedException {
        return new RouterId(u32());
    }

    public boolean flag() throws MalformedException {
        return u8() != 0;
    }

    public Address address() throws MalformedException {
        int length = u8();
        if (length != 4 && length != 16) {
            throw new MalformedException("an address has " + length + " bytes");
        }
        return Address.of(bytes(length));
    }

    /** A length and that many bytes of UTF-8. Bytes that are not UTF-8 become U+FFFD. */
    public String text(int maxBytes) throws MalformedException {
        return new String(bytes(varintUpTo(maxBytes)), UTF_8);
    }

    public byte[] rest() throws MalformedException {
        return bytes(bytes.length - at);
    }

    /** The value of the TLV whose type was just read. */
    public ByteReader tlvValue() throws MalformedException {
        return new ByteReader(bytes(varintUpTo(Integer.MAX_VALUE)));
    }
}
