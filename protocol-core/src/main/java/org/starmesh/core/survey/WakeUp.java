package org.starmesh.core.survey;

import org.starmesh.core.Router;

/** Works out when the waves must next be polled, from the times that they ask about during one poll. */
final class WakeUp {
    private long at = Router.NEVER;

    /** Whether the time has come. If not, the waves are polled again by then. */
    boolean isDue(long time, long now) {
        if (now < time) {
            by(time);
        }
        return now >= time;
    }

    void by(long time) {
        at = Math.min(at, time);
    }

    /** Returns the earliest time asked for, and forgets it. */
    long take() {
        long earliest = at;
        at = Router.NEVER;
        return earliest;
    }
}
