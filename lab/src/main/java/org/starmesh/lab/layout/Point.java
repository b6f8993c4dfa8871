package org.starmesh.lab.layout;

/** A place on a plane. */
public record Point(double x, double y) {
    public double distanceTo(Point other) {
        return Math.hypot(other.x - x, other.y - y);
    }

    /** Steps toward the goal, which must differ from this point. */
    Point toward(Point goal, double distance) {
        double share = distance / distanceTo(goal);
        return new Point(x + share * (goal.x - x), y + share * (goal.y - y));
    }
}
