package org.starmesh.plan;

/** Keeps the pair of nodes in reach that has the highest gain and, among those, the shortest distance. */
final class BestPair {
    int a;
    int b;
    /** 0 until a pair with some gain has been offered. */
    long gain;

    private final Reach reach;
    private double squareOfDistance;

    BestPair(Reach reach) {
        this.reach = reach;
    }

    void offer(int one, int other, long offered) {
        if (offered > 0 && offered >= gain) {
            double square = reach.squareOfDistance(one, other);
            if (reach.allows(square) && (offered > gain || square < squareOfDistance)) {
                a = Math.min(one, other);
                b = Math.max(one, other);
                gain = offered;
                squareOfDistance = square;
            }
        }
    }
}
