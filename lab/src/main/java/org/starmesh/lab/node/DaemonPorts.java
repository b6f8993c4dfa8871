package org.starmesh.lab.node;

/** The default ports of the daemons. */
public final class DaemonPorts {
    /** UDP for control datagrams, and TCP for HTTP. */
    public static final int STARMESH = 61269;

    /** A source-routing mode carries data between its daemons on this UDP port. */
    public static final int ENCAPSULATED_DATA = STARMESH + 1;

    public static final int BABEL = 6696;

    private DaemonPorts() {}
}
