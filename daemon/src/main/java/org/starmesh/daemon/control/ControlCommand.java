package org.starmesh.daemon.control;

import java.util.Optional;
import org.starmesh.text.Names;

/** What the control socket takes besides the {@link StatusReport}s. */
public enum ControlCommand {
    DOCTOR,
    MONITOR,
    RELOAD,
    /** Takes a {@link StationReport}. */
    STATION,
    STOP,
    /** Stops, and leaves routes and sysctls for the next run. */
    SUSPEND;

    public static Optional<ControlCommand> named(String name) {
        return Names.find(values(), name);
    }
}
