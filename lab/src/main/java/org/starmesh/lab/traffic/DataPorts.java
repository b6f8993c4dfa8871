package org.starmesh.lab.traffic;

/** The UDP and TCP ports of the lab's own traffic. Frames to or from them are not counted as control traffic. */
public final class DataPorts {
    public static final int FIRST = 20_000;
    public static final int COUNT = 1000;

    private DataPorts() {}
}
