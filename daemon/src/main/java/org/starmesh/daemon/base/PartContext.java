package org.starmesh.daemon.base;

import java.util.ArrayDeque;
import java.util.Queue;
import org.starmesh.core.Event;
import org.starmesh.text.Log;
import org.starmesh.text.LogLevels.Topic;

/**
 * What all parts of one node share.
 *
 * @param events waiting for the router, oldest first
 */
public record PartContext(Clock clock, Queue<Event> events, Faults faults, Log log) {
    public PartContext(Clock clock, Log log) {
        this(clock, new ArrayDeque<>(), new Faults(clock, log), log);
    }

    public Throttle infoLog(Topic topic, int linesPerMinute) {
        return new Throttle(linesPerMinute, clock, log.about(topic)::info);
    }

    public Throttle warningLog(Topic topic, int linesPerMinute) {
        return new Throttle(linesPerMinute, clock, log.about(topic)::warn);
    }
}
