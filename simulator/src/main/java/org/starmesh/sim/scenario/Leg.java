package org.starmesh.sim.scenario;

/**
 * From its time on, a node heads for a point and stops there. An infinite speed puts it there at once.
 *
 * @param x in metres; NaN keeps the node's own
 */
public record Leg(double seconds, double x, double y, double speed) {
    public static Leg jump(double seconds, double x, double y) {
        return new Leg(seconds, x, y, Double.POSITIVE_INFINITY);
    }

    /** Math.hypot would be slower, and may differ between machines. */
    static double length(double dx, double dy) {
        return Math.sqrt(dx * dx + dy * dy);
    }
}
