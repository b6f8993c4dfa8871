package org.starmesh.lab.benchmark;

import org.starmesh.core.modes.Mode;
import org.starmesh.lab.measure.Figures;
import org.starmesh.lab.node.DaemonSetup;

/** A scenario with its options read and checked. */
public interface Benchmark {
    int DEFAULT_SETTLE_SECONDS = 90;
    int DEFAULT_SECONDS = 120;

    /** Builds a fresh mesh for the daemon. */
    Figures measure(DaemonSetup daemon);

    /** What the simulator makes of the same mesh, movement and flows. Only some scenarios can ask it. */
    default Figures simulate(Mode mode) {
        return new Figures();
    }
}
