package org.starmesh.sim.network;

/** A first-in, first-out queue in front of a link of limited rate. */
public final class Bottleneck {
    private final double bytesPerMicro;
    private final long mostWaitMicros;
    private double emptyAt;

    public Bottleneck(long bitsPerSecond, long mostWaitMillis) {
        bytesPerMicro = bitsPerSecond / 8e6;
        mostWaitMicros = 1000 * mostWaitMillis;
    }

    /** The microseconds until the frame has been sent, or -1 if the queue is full. */
    long admit(int bytes, long nowMicros) {
        if (emptyAt - nowMicros > mostWaitMicros) {
            return -1;
        }
        emptyAt = Math.max(emptyAt, (double) nowMicros) + bytes / bytesPerMicro;
        return (long) (emptyAt - nowMicros);
    }
}
