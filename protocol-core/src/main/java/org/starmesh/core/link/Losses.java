package org.starmesh.core.link;

/**
 * What loss does to a link's frames.
 *
 * @param tries the expected number of transmissions (ETX)
 * @param slowdown how many times longer a frame takes: the tries, and a guess at how far the radio's rate has fallen
 * @param delivered the share that arrives, after all retries
 */
record Losses(double tries, double slowdown, double delivered) {
    static final Losses NONE = new Losses(1, 1, 1);

    /** One percent of data lost for good is as bad as one more hop. */
    private static final double HOPS_PER_LOST_SHARE = 100;

    /** The charge for the frames that even retries do not deliver. */
    double lostHops() {
        return -HOPS_PER_LOST_SHARE * Math.log(delivered);
    }

    double hops() {
        return slowdown + lostHops();
    }

    Losses orWorse(Losses other) {
        return new Losses(
                Math.max(tries, other.tries), Math.max(slowdown, other.slowdown), Math.min(delivered, other.delivered));
    }
}
