package org.starmesh.daemon.ondemand;

import java.nio.ByteBuffer;

/** The memory that packets are read into, and lent to the router from until its next poll is over. */
final class ReceiveBuffer {
    private static final int MAX_READ_BYTES = 1 << 16;
    /** Each source gets this share of a turn, so that none starves another, and all of them no hello. */
    private static final int READS_PER_SOURCE = 64;

    private final ByteBuffer memory = ByteBuffer.allocate(4 * MAX_READ_BYTES);
    private int shareEnd;
    private int reads;

    /** Only once the router has no use for what it was lent. */
    void clear() {
        memory.clear();
    }

    void nextSource() {
        shareEnd = memory.position() + MAX_READ_BYTES;
        reads = 0;
    }

    /** Whether the source may append to {@link #memory} once more. */
    boolean admitsRead() {
        return reads++ < READS_PER_SOURCE && memory.position() < shareEnd && memory.remaining() >= MAX_READ_BYTES;
    }

    ByteBuffer memory() {
        return memory;
    }
}
