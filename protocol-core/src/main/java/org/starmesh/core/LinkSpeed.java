package org.starmesh.core;

/** What a link carries when it has the medium to itself, headers included. */
public record LinkSpeed(long bitsPerSecond, Source source) {
    public static final long MIN_BITS_PER_SECOND = 1000;
    public static final long MAX_BITS_PER_SECOND = 1_000_000_000_000L;

    /** Where a speed came from, the most trusted first. */
    public enum Source {
        SETTING,
        /** This host's radio, through nl80211. */
        DRIVER,
        /** A radio in a box of its own, through {@link Event.StationReported}. */
        REPORT,
        /** Trains of datagrams. */
        MEASURED,
        /** A guess from a weak signal. */
        SIGNAL,
        /** The port's own speed, where that is below what was found or would be assumed. */
        ETHERNET
    }

    /** Clamps the speed to the limits. */
    public static LinkSpeed of(double bitsPerSecond, Source source) {
        return new LinkSpeed(
                Math.max(MIN_BITS_PER_SECOND, Math.min(MAX_BITS_PER_SECOND, Math.round(bitsPerSecond))), source);
    }
}
