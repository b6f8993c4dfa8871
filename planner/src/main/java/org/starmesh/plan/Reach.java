package org.starmesh.plan;

import java.util.Map;
import java.util.OptionalDouble;
import org.starmesh.core.Nameplate;

/** How far apart nodes are, and which of them a new link could join. */
public final class Reach {
    private static final double EARTH_RADIUS_METRES = 6_371_000;
    /** Farther than any two places on the earth, so that a known distance is preferred. */
    private static final double UNKNOWN = Double.MAX_VALUE;

    /** By node: metres from the earth's centre along three axes, or NaN. Straight lines need no trigonometry. */
    private final double[] x;

    private final double[] y;
    private final double[] z;
    private final double maxSquare;

    /** With a range, only nodes that have a position can be joined. */
    public Reach(int nodes, Map<Integer, Nameplate.Position> positions, OptionalDouble rangeMetres) {
        x = new double[nodes];
        y = new double[nodes];
        z = new double[nodes];
        for (int node = 0; node < nodes; node++) {
            Nameplate.Position position = positions.get(node);
            double latitude = position == null ? Double.NaN : Math.toRadians(position.latitude());
            double longitude = position == null ? Double.NaN : Math.toRadians(position.longitude());
            x[node] = EARTH_RADIUS_METRES * Math.cos(latitude) * Math.cos(longitude);
            y[node] = EARTH_RADIUS_METRES * Math.cos(latitude) * Math.sin(longitude);
            z[node] = EARTH_RADIUS_METRES * Math.sin(latitude);
        }
        maxSquare = rangeMetres.isPresent() ? Math.pow(rangeMetres.getAsDouble(), 2) : UNKNOWN;
    }

    double squareOfDistance(int a, int b) {
        double square = (x[a] - x[b]) * (x[a] - x[b]) + (y[a] - y[b]) * (y[a] - y[b]) + (z[a] - z[b]) * (z[a] - z[b]);
        return Double.isNaN(square) ? UNKNOWN : square;
    }

    boolean allows(double squareOfDistance) {
        return squareOfDistance <= maxSquare;
    }

    OptionalDouble metres(int a, int b) {
        double square = squareOfDistance(a, b);
        return square == UNKNOWN ? OptionalDouble.empty() : OptionalDouble.of(Math.sqrt(square));
    }
}
