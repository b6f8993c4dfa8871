package org.starmesh.daemon.sensing;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.starmesh.core.Event;
import org.starmesh.core.Peer;
import org.starmesh.core.Router;
import org.starmesh.daemon.base.Clock;

/** When to read each station. The times lie on a grid, so that many stations share one wake-up. */
final class StationSchedule {
    private static final long IDLE_MILLIS = 10_000;

    /** The MAC gives up on a frame some time after we saw it leave. */
    static final long LINGER_MILLIS = 300;

    private final Clock clock;
    private final Map<Peer, Times> stations = new HashMap<>();

    private static final class Times {
        long dueMillis;
        long busyUntilMillis = Long.MIN_VALUE;
    }

    StationSchedule(Clock clock) {
        this.clock = clock;
    }

    void add(Peer peer) {
        stations.computeIfAbsent(peer, unused -> new Times()).dueMillis = clock.nowMillis();
    }

    void remove(Peer peer) {
        stations.remove(peer);
    }

    void dataSent(Peer peer) {
        Times times = stations.get(peer);
        if (times != null) {
            times.busyUntilMillis = clock.nowMillis() + LINGER_MILLIS;
            times.dueMillis = Math.min(times.dueMillis, next(Event.DATA_SAMPLE_MILLIS));
        }
    }

    long nextMillis() {
        long next = Router.NEVER;
        for (Times times : stations.values()) {
            next = Math.min(next, times.dueMillis);
        }
        return next;
    }

    List<Peer> takeDue() {
        List<Peer> due = new ArrayList<>();
        stations.forEach((peer, times) -> {
            if (times.dueMillis <= clock.nowMillis()) {
                due.add(peer);
                times.dueMillis =
                        next(clock.nowMillis() < times.busyUntilMillis ? Event.DATA_SAMPLE_MILLIS : IDLE_MILLIS);
            }
        });
        return due;
    }

    private long next(long periodMillis) {
        return (Math.floorDiv(clock.nowMillis(), periodMillis) + 1) * periodMillis;
    }
}
