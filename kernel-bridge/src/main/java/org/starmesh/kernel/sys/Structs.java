package org.starmesh.kernel.sys;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** C structures as byte buffers in native byte order. A word has the size of a pointer, a long and a size_t. */
public final class Structs {
    private Structs() {}

    /** A zeroed structure on the Java heap. */
    public static ByteBuffer allocate(int bytes) {
        return ByteBuffer.allocate(bytes).order(ByteOrder.nativeOrder());
    }

    /** The structure's own array, not a copy, so that a system call can write to it. */
    @SuppressWarnings("ByteBufferBackingArray") // A structure is the whole of its array.
    public static byte[] memoryOf(ByteBuffer struct) {
        return struct.array();
    }

    public static void putWord(ByteBuffer struct, int offset, long value) {
        if (Libc.WORD_BYTES == 8) {
            struct.putLong(offset, value);
        } else {
            struct.putInt(offset, (int) value);
        }
    }

    static long getWord(ByteBuffer struct, int offset) {
        return Libc.WORD_BYTES == 8 ? struct.getLong(offset) : Integer.toUnsignedLong(struct.getInt(offset));
    }
}
