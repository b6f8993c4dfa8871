package org.starmesh.lab;

/**
 * One packet of a flow. Times are those of {@link Wait#now}.
 *
 * @param hops 0 unless it has arrived
 */
record Probe(Pair pair, double sentAt, double arrivedAt, int hops) {
    static Probe sent(Pair pair, double at) {
        return new Probe(pair, at, Double.NaN, 0);
    }

    Probe arrived(double at, int afterHops) {
        return new Probe(pair, sentAt, at, afterHops);
    }

    boolean delivered() {
        return hops > 0;
    }
}
