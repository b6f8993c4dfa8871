package org.starmesh.kernel.firewall;

import java.util.Arrays;
import java.util.function.IntPredicate;
import org.starmesh.kernel.sys.Structs;

/** Bytes of which any bit may be unknown. An unknown bit has the value 0, and so has every bit beyond the end. */
final class Bits {
    private final byte[] value;
    private final byte[] unknown;

    private Bits(byte[] value, byte[] unknown) {
        this.value = value;
        this.unknown = unknown;
    }

    static Bits of(byte[] value) {
        return new Bits(value.clone(), new byte[value.length]);
    }

    static Bits ofByte(int value) {
        return of(new byte[] {(byte) value});
    }

    /** In network byte order. */
    static Bits ofShort(int value) {
        return of(new byte[] {(byte) (value >> 8), (byte) value});
    }

    /** In the host's byte order. */
    static Bits ofInt(int value, int unknownBits) {
        return new Bits(bytesOf(value & ~unknownBits), bytesOf(unknownBits));
    }

    static Bits unknown(int length) {
        byte[] all = new byte[length];
        Arrays.fill(all, (byte) -1);
        return new Bits(new byte[length], all);
    }

    private static byte[] bytesOf(int value) {
        return Structs.memoryOf(Structs.allocate(4).putInt(value));
    }

    int length() {
        return value.length;
    }

    /** Overwrites a part, as far as it fits. */
    Bits put(int offset, Bits part) {
        for (int i = 0; i < part.length() && offset + i < length(); i++) {
            value[offset + i] = part.value[i];
            unknown[offset + i] = part.unknown[i];
        }
        return this;
    }

    /** What lies outside these bytes is unknown in the slice. */
    Bits slice(int offset, int length) {
        Bits slice = unknown(length);
        for (int i = 0; i < length && offset >= 0 && i < length() - offset; i++) {
            slice.value[i] = value[offset + i];
            slice.unknown[i] = unknown[offset + i];
        }
        return slice;
    }

    Bits masked(byte[] mask, byte[] xor) {
        Bits result = slice(0, length());
        for (int i = 0; i < length(); i++) {
            result.unknown[i] = (byte) (unknown[i] & at(mask, i));
            result.value[i] = (byte) (((value[i] & at(mask, i)) ^ at(xor, i)) & ~result.unknown[i]);
        }
        return result;
    }

    Truth isEqualTo(byte[] other) {
        Truth equal = Truth.YES;
        for (int i = 0; i < length(); i++) {
            if (((value[i] ^ at(other, i)) & ~unknown[i]) != 0) {
                return Truth.NO;
            }
            equal = unknown[i] != 0 ? Truth.MAYBE : equal;
        }
        return equal;
    }

    /** Compares only the bits of the mask. */
    Truth isEqualTo(byte[] other, byte[] mask) {
        return masked(mask, of(other).masked(mask, new byte[0]).value).isEqualTo(new byte[0]);
    }

    Truth isAtLeast(byte[] other) {
        return whatever(order -> order >= 0, other);
    }

    Truth isAtMost(byte[] other) {
        return whatever(order -> order <= 0, other);
    }

    /** Tries the least and the greatest value that the unknown bits allow. */
    private Truth whatever(IntPredicate holds, byte[] other) {
        byte[] greatest = new byte[length()];
        for (int i = 0; i < length(); i++) {
            greatest[i] = (byte) (value[i] | unknown[i]);
        }
        byte[] bound = Arrays.copyOf(other, length());
        boolean forLeast = holds.test(Arrays.compareUnsigned(value, bound));
        return forLeast == holds.test(Arrays.compareUnsigned(greatest, bound)) ? Truth.of(forLeast) : Truth.MAYBE;
    }

    private static int at(byte[] bytes, int index) {
        return index < bytes.length ? bytes[index] : 0;
    }
}
