package org.starmesh.core.link;

import java.util.OptionalInt;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.StationCounters;

/** Turns a station's running counters into what unicast achieves on the link. */
final class MacEvidence {
    private static final int CONCLUSIVE_FRAMES = 32;

    /** Counts go stale once traffic has left the link, and would otherwise keep it away for ever. */
    private static final long STALE_MILLIS = 600_000;

    /** A busy link would otherwise fill the estimate's whole memory in one reading. */
    private static final long MOST_TRIALS_PER_READING = 4;

    private SuccessRate tries = new SuccessRate();
    private SuccessRate frames = new SuccessRate();
    private @Nullable StationCounters last;
    private long lastFrameAt;
    private double trySuccessCarry;
    private double frameSuccessCarry;

    /** Returns whether frames were given up since the last reading. */
    boolean read(StationCounters counters, long now) {
        StationCounters before = last;
        last = counters;
        if (before == null) {
            return false;
        }
        long sent = growth(before.txPackets(), counters.txPackets());
        long failed = growth(before.txFailed(), counters.txFailed());
        long retries = growth(before.txRetries(), counters.txRetries());
        if (now - lastFrameAt > STALE_MILLIS) {
            tries = new SuccessRate();
            frames = new SuccessRate();
        }
        // When every frame fails it is an outage, which probes decide, and not a measure of quality.
        if (sent > failed
                && counters.txRetries().isPresent()
                && counters.txFailed().isPresent()) {
            lastFrameAt = now;
            trySuccessCarry = sample(tries, sent - failed, sent + retries, trySuccessCarry);
            frameSuccessCarry = sample(frames, sent - failed, sent, frameSuccessCarry);
        }
        return failed > 0;
    }

    /** The counters moved during an outage for reasons that no longer hold. */
    void skipGap() {
        last = null;
    }

    boolean isConclusive() {
        return frames.trials() >= CONCLUSIVE_FRAMES;
    }

    double trySuccess() {
        return tries.steady();
    }

    double frameSuccess() {
        return frames.steady();
    }

    OptionalInt signalDbm() {
        return last == null ? OptionalInt.empty() : last.signalDbm();
    }

    OptionalLong txBitsPerSecond() {
        return last == null ? OptionalLong.empty() : last.txBitsPerSecond();
    }

    /** Adds a scaled-down sample, and returns the fraction of a success that rounding left over. */
    private static double sample(SuccessRate rate, long succeeded, long total, double carry) {
        long trials = Math.min(total, MOST_TRIALS_PER_READING);
        double successes = (double) succeeded * trials / total + carry;
        long whole = Math.max(0, Math.min(trials, Math.round(successes)));
        rate.add(whole, trials - whole);
        return successes - whole;
    }

    private static long growth(OptionalLong before, OptionalLong after) {
        return before.isPresent() && after.isPresent() ? Math.max(0, after.getAsLong() - before.getAsLong()) : 0;
    }
}
