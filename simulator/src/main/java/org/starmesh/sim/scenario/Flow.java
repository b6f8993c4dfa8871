package org.starmesh.sim.scenario;

/**
 * Packets from one node to another, at a steady rate.
 *
 * @param rate in packets per second
 * @param bytes of each packet's UDP payload
 */
public record Flow(int from, int to, double rate, int bytes, long startMillis, long endMillis) {
    /** As {@code to}: a host outside the mesh, which any gateway leads to. */
    public static final int ANY_GATEWAY = -1;
}
