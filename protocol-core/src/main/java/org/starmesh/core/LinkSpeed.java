package org.starmesh.core;

/** The bit rate that a link carries when it has the medium to itself, headers included. */
public record LinkSpeed(long bitsPerSecond, Source source) {
    public static final long MIN_BITS_PER_SECOND = 1000;
    public static final long MAX_BITS_PER_SECOND = 1_000_000_000_000L;

    /** Where a speed came from, the most trusted first. */
    public enum Source {
        /** The operator's {@link LinkTuning#bitsPerSecond}. */
        SETTING,
        /** This node's own radio, through nl80211. */
        DRIVER,
        /** An external radio, such as an outdoor bridge, through {@link Event.StationReported}. */
        REPORT,
        /** The spacing of a packet train at its receiver. */
        MEASURED,
        /** A guess from a weak signal. */
        SIGNAL,
        /** The Ethernet device's own speed, where that is lower than the speed that was found or would be assumed. */
        ETHERNET
    }

    /** Clamps the speed to the limits. */
    public static LinkSpeed of(double bitsPerSecond, Source source) {
        return new LinkSpeed(
                Math.max(MIN_BITS_PER_SECOND, Math.min(MAX_BITS_PER_SECOND, Math.round(bitsPerSecond))), source);
    }
}
