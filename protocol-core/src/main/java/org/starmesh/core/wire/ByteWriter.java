package org.starmesh.core.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import org.starmesh.core.Address;
import org.starmesh.core.RouterId;

/** Writes the wire format's primitives into a growing buffer. */
public final class ByteWriter {
    private byte[] bytes = new byte[32];
    private int size;

    public ByteWriter u8(int value) {
        reserve(1);
        bytes[size++] = (byte) value;
        return this;
    }

    public ByteWriter u16(int value) {
        return u8(value >>> 8).u8(value);
    }

    public ByteWriter u32(int value) {
        return u16(value >>> 16).u16(value);
    }

    public ByteWriter u64(long value) {
        return u32((int) (value >>> 32)).u32((int) value);
    }

    public ByteWriter bytes(byte[] source) {
        return bytes(source, 0, source.length);
    }

    public ByteWriter varint(long value) {
        long left = value;
        for (; left >= 0x80; left >>>= 7) {
            u8((int) left | 0x80);
        }
        return u8((int) left);
    }

    public ByteWriter bytes(byte[] source, int from, int count) {
        reserve(count);
        System.arraycopy(source, from, bytes, size, count);
        size += count;
        return this;
    }

    public ByteWriter router(RouterId router) {
        return u32(router.bits());
    }

    public ByteWriter flag(boolean set) {
        return u8(set ? 1 : 0);
    }

    public ByteWriter address(Address address) {
        return u8(address.bitLength() / 8).bytes(address.bytes());
    }

    public ByteWriter text(String text) {
        byte[] encoded = text.getBytes(UTF_8);
        return varint(encoded.length).bytes(encoded);
    }

    public ByteWriter append(ByteWriter other) {
        return bytes(other.bytes, 0, other.size);
    }

    public ByteWriter tlv(int type, ByteWriter value) {
        return u8(type).varint(value.size).append(value);
    }

    /** Writes a TLV, unless its value is empty. */
    public ByteWriter section(int type, ByteWriter value) {
        return value.size == 0 ? this : tlv(type, value);
    }

    public int size() {
        return size;
    }

    public byte[] toArray() {
        return Arrays.copyOf(bytes, size);
    }

    private void reserve(int count) {
        if (size + count > bytes.length) {
            bytes = Arrays.copyOf(bytes, Math.max(size + count, 2 * bytes.length));
        }
    }
}
