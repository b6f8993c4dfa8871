package org.starmesh.daemon.sensing;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.starmesh.core.Event;
import org.starmesh.core.Peer;

/** When to read each station. The times lie on a grid, so that many stations share one wake-up. */
final class StationSchedule {
    private static final long IDLE_MILLIS = 10_000;

    /** The MAC gives up on a frame some time after we saw it leave. */
    static final long LINGER_MILLIS = 300;

    private final Map<Peer, Times> stations = new HashMap<>();

    private static final class Times {
        long dueMillis;
        long busyUntilMillis = Long.MIN_VALUE;
    }

    void add(Peer peer, long nowMillis) {
        stations.computeIfAbsent(peer, unused -> new Times()).dueMillis = nowMillis;
    }

    void remove(Peer peer) {
        stations.remove(peer);
    }

    void dataSent(Peer peer, long nowMillis) {
        Times times = stations.get(peer);
        if (times != null) {
            times.busyUntilMillis = nowMillis + LINGER_MILLIS;
            times.dueMillis = Math.min(times.dueMillis, next(nowMillis, Event.DATA_SAMPLE_MILLIS));
        }
    }

    long nextMillis() {
        long next = Long.MAX_VALUE;
        for (Times times : stations.values()) {
            next = Math.min(next, times.dueMillis);
        }
        return next;
    }

    List<Peer> takeDue(long nowMillis) {
        List<Peer> due = new ArrayList<>();
        stations.forEach((peer, times) -> {
            if (times.dueMillis <= nowMillis) {
                due.add(peer);
                times.dueMillis =
                        next(nowMillis, nowMillis < times.busyUntilMillis ? Event.DATA_SAMPLE_MILLIS : IDLE_MILLIS);
            }
        });
        return due;
    }

    private static long next(long nowMillis, long periodMillis) {
        return (Math.floorDiv(nowMillis, periodMillis) + 1) * periodMillis;
    }
}
