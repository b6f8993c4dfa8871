package org.starmesh.lab;

import java.time.Duration;

/** A scenario with its options read and checked. */
interface Benchmark {
    int USUAL_SETTLE_SECONDS = 90;
    int USUAL_SECONDS = 120;
    Duration START_LIMIT = Duration.ofMinutes(4);

    /** Builds a fresh mesh for the daemon. */
    Figures measure(Contender daemon);
}
