package org.starmesh.core;

import java.util.Locale;

/**
 * The modes' parameters that an operator may set. Each mode's page in the manual compares them with those of its paper.
 */
public enum Constant {
    DISCOVERY_ROUTE_LIFETIME(Unit.MILLIS, 60_000, 2000, 86_400_000),
    DISCOVERY_QUEUE_TIME(Unit.MILLIS, 6000, 100, 120_000),
    DISCOVERY_QUEUE_PACKETS(Unit.COUNT, 600, 1, 10_000),
    DST_ZERO_QUERY_TIMEOUT(Unit.MILLIS, 30, 1, 5000),
    DST_QUERY_SEND_TIMEOUT(Unit.MILLIS, 5000, 200, 60_000),
    DST_MAX_HOPS(Unit.COUNT, 32, 1, 64),
    NSR_NEIGHBOR_REQUEST_TIMEOUT(Unit.MILLIS, 30, 1, 5000),
    NSR_FIRST_REQUEST_TIMEOUT(Unit.MILLIS, 500, 50, 60_000),
    NSR_LAST_REQUEST_TIMEOUT(Unit.MILLIS, 10_000, 50, 600_000),
    NSR_HELLO_INTERVAL(Unit.MILLIS, 59_000, 1000, 600_000),
    NSR_REQUEST_HISTORY_TIME(Unit.MILLIS, 30_000, 1000, 600_000),
    NSR_ERROR_HISTORY_TIME(Unit.MILLIS, 5000, 100, 60_000),
    NSR_MAX_HOPS(Unit.COUNT, 24, 1, 24),
    LVRI_DELTA(Unit.COUNT, 16, 0, 16_383),
    LVRI_ANNOUNCEMENT_INTERVAL(Unit.MILLIS, 10_000, 1000, 600_000),
    LVRI_MAX_HOPS(Unit.COUNT, 32, 1, 64),
    STARA_PROBE_INTERVAL(Unit.MILLIS, 250, 20, 60_000),
    /**
     * The share of the traffic, in millionths, that one step moves between next hops for each millisecond by which
     * their delays differ.
     */
    STARA_STEP(Unit.COUNT, 120, 1, 100_000),
    STARA_FORGETTING_PERCENT(Unit.COUNT, 30, 0, 99),
    STARA_ACKNOWLEDGEMENT_HOPS(Unit.COUNT, 8, 0, 32),
    STARA_MAX_HOPS(Unit.COUNT, 32, 1, 64);

    /** What a value counts. */
    public enum Unit {
        MILLIS,
        COUNT
    }

    private final Unit unit;
    private final long usual;
    private final long least;
    private final long most;

    Constant(Unit unit, long usual, long least, long most) {
        this.unit = unit;
        this.usual = usual;
        this.least = least;
        this.most = most;
    }

    /** The constant's table in the configuration file, which is the first word of its name. */
    public String section() {
        return name().substring(0, name().indexOf('_')).toLowerCase(Locale.ROOT);
    }

    public String key() {
        return name().substring(name().indexOf('_') + 1).toLowerCase(Locale.ROOT);
    }

    public Unit unit() {
        return unit;
    }

    public long defaultValue() {
        return usual;
    }

    public long least() {
        return least;
    }

    public long most() {
        return most;
    }
}
