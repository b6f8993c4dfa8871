package org.starmesh.core;

/** What a router is started with. Immutable. */
public final class Settings {
    public static final double DEFAULT_DRIFT = 2;

    /** Epochs past this are refused, which leaves sequence numbers room to grow. */
    public static final long EPOCH_LIMIT = 1L << 48;

    private final RouterId id;
    private final double drift;
    private final long epoch;

    private Settings(RouterId id, double drift, long epoch) {
        this.id = id;
        this.drift = drift;
        this.epoch = epoch;
    }

    public static Settings of(RouterId id) {
        return new Settings(id, DEFAULT_DRIFT, 0);
    }

    /** The factor by which a path's cost may move unreported: 1 is ORA, infinity is pure LORA. */
    public Settings withDrift(double factor) {
        if (!(factor >= 1)) {
            throw new IllegalArgumentException("the drift factor must be 1 or more, not " + factor);
        }
        return new Settings(id, factor, epoch);
    }

    /** The last {@link Action.SaveEpoch} of the previous run. */
    public Settings withEpoch(long saved) {
        if (saved < 0 || saved > EPOCH_LIMIT) {
            throw new IllegalArgumentException("the epoch must be from 0 to " + EPOCH_LIMIT + ", not " + saved);
        }
        return new Settings(id, drift, saved);
    }

    public RouterId id() {
        return id;
    }

    public double drift() {
        return drift;
    }

    public long epoch() {
        return epoch;
    }
}
