package org.starmesh.kernel;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;

/** A 48-bit link-layer address. Its first byte is the most significant of the 48 bits. */
public record MacAddress(long bits) {
    public static final MacAddress BROADCAST = new MacAddress(0xffff_ffff_ffffL);

    public static final int BYTES = 6;

    public MacAddress {
        if (bits >>> 48 != 0) {
            throw new IllegalArgumentException("a MAC address has 48 bits, unlike " + Long.toHexString(bits));
        }
    }

    public static MacAddress read(ByteBuffer buffer, int offset) {
        long bits = 0;
        for (int i = 0; i < BYTES; i++) {
            bits = bits << 8 | (buffer.get(offset + i) & 0xff);
        }
        return new MacAddress(bits);
    }

    public boolean isUnicast() {
        return (bits >>> 40 & 1) == 0;
    }

    public byte[] bytes() {
        return Arrays.copyOfRange(ByteBuffer.allocate(8).putLong(bits).array(), 2, 8);
    }

    @Override
    public String toString() {
        return HexFormat.ofDelimiter(":").formatHex(bytes());
    }
}
