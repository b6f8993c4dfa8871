package org.starmesh.lab;

import java.time.Duration;
import org.starmesh.core.modes.Mode;

/** A scenario with its options read and checked. */
interface Benchmark {
    int USUAL_SETTLE_SECONDS = 90;
    int USUAL_SECONDS = 120;
    Duration START_LIMIT = Duration.ofMinutes(4);

    /** Builds a fresh mesh for the daemon. */
    Figures measure(Contender daemon);

    /** What the simulator makes of the same mesh, movement and flows. Only some scenarios can ask it. */
    default Figures simulate(Mode mode) {
        return new Figures();
    }
}
