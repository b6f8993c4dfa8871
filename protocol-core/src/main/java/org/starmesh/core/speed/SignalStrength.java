package org.starmesh.core.speed;

import java.util.OptionalInt;
import org.starmesh.core.Cost;

/** How strongly one station is heard, and what speed that allows. */
public final class SignalStrength {
    /**
     * The approximate noise floor of a 20 MHz channel. The speed is taken to grow with each decibel of signal above it.
     */
    private static final double NOISE_DBM = -93;

    private static final double BITS_PER_SECOND_PER_DECIBEL = 900_000;

    /** Above this margin, wide channels and several spatial streams may carry far more than the linear guess. */
    private static final double WEAK_DECIBELS = 12;

    private static final double MIN_MARGIN_DECIBELS = 0.5;
    private static final double MOVED_DECIBELS = 6;
    private static final long MOVING_MILLIS = 60_000;
    private static final double SMOOTHING_MILLIS = 2000;

    /** The speed at which a link costs as much as one of unknown speed. */
    private static final double ASSUMED_BITS_PER_SECOND = (double) Cost.UNIT_BITS_PER_SECOND / Cost.RADIO_HOP.value();

    private double margin = Double.NaN;
    private long reportedAt;
    private double marginBefore = Double.NaN;
    private long marginBeforeAt;

    /** Takes in one reading of the station, made {@code elapsedMillis} after the one before. */
    void read(OptionalInt dbm, double elapsedMillis, long now) {
        if (dbm.isPresent()) {
            double sample = Math.max(MIN_MARGIN_DECIBELS, dbm.getAsInt() - NOISE_DBM);
            double weight = Math.min(0.5, elapsedMillis / SMOOTHING_MILLIS);
            margin = isKnown() ? margin + weight * (sample - margin) : sample;
            reportedAt = now;
        } else if (now - reportedAt >= RadioRate.STALE_MILLIS) {
            margin = Double.NaN;
        }
    }

    boolean isKnown() {
        return !Double.isNaN(margin);
    }

    /** The smoothed signal in decibels above the noise, or NaN if it is unknown. */
    double margin() {
        return margin;
    }

    /**
     * The speed to assume where the radio has learned no rate. However strong the signal, this is at most the speed
     * assumed for an unknown link.
     */
    double guessedBitsPerSecond() {
        return Math.min(ASSUMED_BITS_PER_SECOND, margin * BITS_PER_SECOND_PER_DECIBEL);
    }

    /** The most that a link can carry at this signal, whatever it has carried before. */
    public double maxBitsPerSecond() {
        return isKnown()
                ? margin * BITS_PER_SECOND_PER_DECIBEL * Math.pow(Math.max(1, margin / WEAK_DECIBELS), 3)
                : Double.POSITIVE_INFINITY;
    }

    /** The factor by which the signal alone makes this link slower than a link of unknown speed; at least 1. */
    public double weakness() {
        return isKnown() ? ASSUMED_BITS_PER_SECOND / guessedBitsPerSecond() : 1;
    }

    /**
     * Returns true, once for each move, if the signal has changed more within a minute than it does between fixed
     * radios.
     */
    public boolean takeMove(long now) {
        boolean hasMoved = Math.abs(margin - marginBefore) >= MOVED_DECIBELS;
        if (hasMoved || now - marginBeforeAt >= MOVING_MILLIS || Double.isNaN(marginBefore)) {
            marginBefore = margin;
            marginBeforeAt = now;
        }
        return hasMoved;
    }
}
