package org.starmesh.sim;

/** A first-in, first-out queue in front of a link of limited rate. */
final class Bottleneck {
    private final double bytesPerMilli;
    private final long mostWaitMillis;
    private double emptyAt;

    Bottleneck(long bitsPerSecond, long mostWaitMillis) {
        bytesPerMilli = bitsPerSecond / 8000.0;
        this.mostWaitMillis = mostWaitMillis;
    }

    /** How long until the frame has been sent, or -1 if the queue is full. */
    long admit(int bytes, long now) {
        if (emptyAt - now > mostWaitMillis) {
            return -1;
        }
        emptyAt = Math.max(emptyAt, (double) now) + bytes / bytesPerMilli;
        return (long) (emptyAt - now);
    }
}
