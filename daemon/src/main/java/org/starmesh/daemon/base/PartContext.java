package org.starmesh.daemon.base;

import java.util.ArrayDeque;
import java.util.Queue;
import org.starmesh.core.Capacity;
import org.starmesh.core.Event;
import org.starmesh.text.Log;
import org.starmesh.text.LogLevels.Topic;

/**
 * What all parts of one node share.
 *
 * @param events waiting for the router, oldest first
 */
public record PartContext(Clock clock, Queue<Event> events, Faults faults, Log log, Capacity capacity) {
    public PartContext(Clock clock, Log log) {
        this(clock, log, capacityOfThisJvm());
    }

    public PartContext(Clock clock, Log log, Capacity capacity) {
        this(clock, new ArrayDeque<>(), new Faults(clock, log), log, capacity);
    }

    public static Capacity capacityOfThisJvm() {
        return Capacity.ofHeap(Runtime.getRuntime().maxMemory());
    }

    public Throttle infoLog(Topic topic, int linesPerMinute) {
        return new Throttle(linesPerMinute, clock, log.about(topic)::info);
    }

    public Throttle warningLog(Topic topic, int linesPerMinute) {
        return new Throttle(linesPerMinute, clock, log.about(topic)::warn);
    }
}
