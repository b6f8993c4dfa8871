package org.starmesh.daemon.ondemand;

import java.nio.ByteBuffer;

/** The memory that data packets are read into. The router may use a packet in it until its next poll is over. */
final class ReceiveBuffer {
    private static final int MAX_READ_BYTES = 1 << 16;
    /**
     * Each socket or device gets this many reads in a turn, so that none starves another and data never delays a hello.
     */
    private static final int READS_PER_SOURCE = 64;

    private final ByteBuffer memory = ByteBuffer.allocate(4 * MAX_READ_BYTES);
    private int shareEnd;
    private int reads;

    /** Call it only when the router has been polled since the last read. */
    void clear() {
        memory.clear();
    }

    void nextSource() {
        shareEnd = memory.position() + MAX_READ_BYTES;
        reads = 0;
    }

    /**
     * Uses up one of the present source's reads. Returns false if the source has had its share, or {@link #memory} is
     * full.
     */
    boolean takeRead() {
        return reads++ < READS_PER_SOURCE && memory.position() < shareEnd && memory.remaining() >= MAX_READ_BYTES;
    }

    ByteBuffer memory() {
        return memory;
    }
}
