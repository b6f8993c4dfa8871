package org.starmesh.kernel.sys;

import com.sun.jna.Memory;
import com.sun.jna.Pointer;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;

/** Sends several datagrams with one sendmmsg, so that no pause of this process can come between them. */
public final class MultiSend {
    /**
     * A struct mmsghdr is a msghdr of seven words and a length. The iovecs, of two words each, follow the last header.
     */
    private static final int HEADER_BYTES = 8 * Libc.WORD_BYTES;

    private static final int VECTOR_BYTES = 2 * Libc.WORD_BYTES;

    private MultiSend() {}

    /** Returns 0, or the error number if not even the first was sent. */
    public static int send(int descriptor, byte[] to, byte[] control, List<ByteBuffer> payloads, int flags) {
        int vectors = payloads.size() * HEADER_BYTES;
        int controlAt = vectors + payloads.size() * VECTOR_BYTES;
        int nameAt = controlAt + control.length;
        int size = nameAt
                + to.length
                + payloads.stream().mapToInt(ByteBuffer::remaining).sum();
        try (Memory memory = new Memory(size)) {
            memory.clear();
            long base = Pointer.nativeValue(memory);
            ByteBuffer fields = memory.getByteBuffer(0, size).order(ByteOrder.nativeOrder());
            fields.put(controlAt, control).put(nameAt, to).position(nameAt + to.length);
            for (int i = 0; i < payloads.size(); i++) {
                int vector = vectors + i * VECTOR_BYTES;
                long[] header = {base + nameAt, 0, base + vector, 1, base + controlAt, control.length};
                for (int word = 0; word < header.length; word++) {
                    Structs.putWord(fields, i * HEADER_BYTES + word * Libc.WORD_BYTES, header[word]);
                }
                fields.putInt(i * HEADER_BYTES + Libc.WORD_BYTES, to.length);
                Structs.putWord(fields, vector, base + fields.position());
                Structs.putWord(
                        fields, vector + Libc.WORD_BYTES, payloads.get(i).remaining());
                fields.put(payloads.get(i).duplicate());
            }
            return Libc.sendmmsg(descriptor, memory, payloads.size(), flags) < 0 ? Libc.errno() : 0;
        }
    }
}
