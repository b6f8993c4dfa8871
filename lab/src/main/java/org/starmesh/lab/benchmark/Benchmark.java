package org.starmesh.lab.benchmark;

import org.starmesh.core.modes.Mode;
import org.starmesh.lab.measure.Figures;
import org.starmesh.lab.node.DaemonSetup;

/** A scenario whose options have been read and checked. */
public interface Benchmark {
    int DEFAULT_SETTLE_SECONDS = 90;
    int DEFAULT_SECONDS = 120;

    /** Builds a fresh mesh, measures the daemon on it, and removes the mesh. */
    Figures measure(DaemonSetup daemon);

    /** Runs the same mesh, movement and flows in the simulator. A scenario that cannot do so returns no figures. */
    default Figures simulate(Mode mode) {
        return new Figures();
    }
}
