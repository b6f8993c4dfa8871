package org.starmesh.sim.scenario;

/**
 * From its start on, a node heads for a point and stops there. An infinite speed puts it there at once.
 *
 * @param seconds when the leg starts
 * @param x in metres, as is {@code y}; NaN leaves that coordinate as it is
 * @param speed in metres per second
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
