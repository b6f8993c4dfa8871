package org.starmesh.daemon.node;

import org.starmesh.daemon.base.Clock;

/** The node's uptime. It stands still between ticks, so that all parts see the same time within one step of work. */
final class StepClock implements Clock {
    private final Clock uptime = Clock.startingNow();
    private long nowMillis;

    void tick() {
        nowMillis = uptime.nowMillis();
    }

    @Override
    public long nowMillis() {
        return nowMillis;
    }
}
