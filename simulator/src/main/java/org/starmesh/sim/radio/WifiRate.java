package org.starmesh.sim.radio;

import java.util.List;

/**
 * One of 802.11g's rates.
 *
 * @param minSinr the ratio of signal to interference and noise below which a frame is lost; not in decibels
 */
record WifiRate(double megabits, int preambleMicros, double minSinr) {
    /** The slowest comes first. Broadcasts use that rate. */
    static final List<WifiRate> ALL = List.of(
            of(1, 192, -4),
            of(6, 26, 2),
            of(12, 26, 4),
            of(18, 26, 6.5),
            of(24, 26, 9.5),
            of(36, 26, 13),
            of(54, 26, 18));

    private static WifiRate of(double megabits, int preambleMicros, double decibels) {
        return new WifiRate(megabits, preambleMicros, StrictMath.pow(10, decibels / 10));
    }

    long microsFor(int bytes) {
        return preambleMicros + Math.round(8 * bytes / megabits);
    }
}
