package org.starmesh.daemon.control;

import java.util.Optional;
import org.starmesh.text.Names;

/** The subjects of a {@link Request} that are not status reports. Their names are part of the protocol. */
public enum ControlCommand {
    DOCTOR,
    /** Keeps the connection open, and sends a line for each event. */
    MONITOR,
    RELOAD,
    /** The request's arguments are a {@link StationReport}. */
    STATION,
    STOP,
    /** Stops, and leaves routes and sysctls for the next run. */
    SUSPEND,
    /** The request's argument is an address, a router's id or a name. */
    TRACE;

    public static Optional<ControlCommand> named(String name) {
        return Names.find(values(), name);
    }
}
