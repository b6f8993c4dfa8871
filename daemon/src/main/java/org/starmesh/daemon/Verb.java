package org.starmesh.daemon;

import java.util.Optional;
import org.starmesh.daemon.text.Names;

/** What the control socket takes besides the {@link Report}s. */
enum Verb {
    DOCTOR,
    MONITOR,
    RELOAD,
    /** Takes a {@link StationReport}. */
    STATION,
    STOP,
    /** Stops, and leaves routes and sysctls for the next run. */
    SUSPEND;

    static Optional<Verb> named(String name) {
        return Names.find(values(), name);
    }
}
