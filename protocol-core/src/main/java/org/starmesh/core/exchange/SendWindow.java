package org.starmesh.core.exchange;

import java.util.List;
import org.starmesh.core.link.timing.LinkTiming;
import org.starmesh.core.output.Budget;
import org.starmesh.core.wire.Message;

/**
 * Paces the unicast answers to one neighbor. A long report goes in bursts of fragments, and the request for the next
 * burst acknowledges the last. A burst is sized to take about 250 ms and a round trip at the measured rate.
 */
final class SendWindow {
    private static final long BURST_MILLIS = 250;
    private static final int MAX_FRAGMENTS = 8;

    /**
     * A traffic shaper lets the first bytes through at once, so the rate estimate grows by at most this factor for each
     * burst.
     */
    private static final double MAX_GROWTH = 4;

    private double bytesPerMilli = Budget.MIN_BYTES_PER_MILLI;
    private long held = -1;
    private int sentUpTo;
    private int bytesInFlight;
    private long sentAt;

    /** An earlier burst may still have been on its way, so the next request cannot be timed. */
    private boolean isAmbiguous;

    /**
     * Updates the rate estimate from a request. Returns false for a repeated request whose answer may still be on its
     * way.
     */
    boolean acceptRequest(ReportMessage.Request request, LinkTiming timing, long now) {
        bytesPerMilli = Math.max(timing.slowestBytesPerMilli(), bytesPerMilli);
        boolean repeats = request.held() == held && request.offset() < sentUpTo;
        if (repeats && (double) (now - sentAt) < bytesInFlight / bytesPerMilli + (double) timing.minRoundTripMillis()) {
            return false;
        }
        if (repeats && !timing.losesFrames()) {
            bytesPerMilli = Math.max(timing.slowestBytesPerMilli(), bytesPerMilli / 2);
        } else if (!repeats && request.partial() != null && bytesInFlight > 0 && !isAmbiguous) {
            long millis = Math.max(1, now - sentAt - timing.minRoundTripMillis());
            bytesPerMilli = Math.max(
                    timing.slowestBytesPerMilli(),
                    Math.min(MAX_GROWTH * bytesPerMilli, (double) bytesInFlight / millis));
            timing.budget().addSpeedSample((int) (bytesPerMilli * millis), millis, false);
        }
        isAmbiguous = repeats && (double) (now - sentAt) < bytesInFlight / timing.slowestBytesPerMilli();
        held = request.held();
        return true;
    }

    long millisFor(int bytes) {
        return (long) (bytes / bytesPerMilli);
    }

    int fragments(int roomBytes, LinkTiming timing) {
        double bytes = bytesPerMilli * (BURST_MILLIS + timing.minRoundTripMillis());
        return (int) Math.max(1, Math.min(MAX_FRAGMENTS, bytes / roomBytes));
    }

    void sent(List<Message> burst, long now) {
        bytesInFlight = Message.sizeOf(burst);
        sentUpTo = burst.get(burst.size() - 1) instanceof ReportMessage.Fragment last
                ? last.offset() + last.content().remaining()
                : bytesInFlight;
        sentAt = now;
    }
}
