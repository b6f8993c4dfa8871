package org.starmesh.core.link.quality;

/**
 * What loss does to a link's frames.
 *
 * @param tries the expected number of transmissions (ETX)
 * @param slowdown how many times longer a frame takes: the tries, and a guess at how far the radio's rate has fallen
 * @param delivered the share that arrives, after all retries
 */
public record LossEstimate(double tries, double slowdown, double delivered) {
    public static final LossEstimate NONE = new LossEstimate(1, 1, 1);

    /** Each percent of the data that is lost after all retries costs as much as one more hop. */
    private static final double HOPS_PER_LOST_SHARE = 100;

    /** The charge for the frames that even retries do not deliver. */
    public double lostHops() {
        return -HOPS_PER_LOST_SHARE * Math.log(delivered);
    }

    public double hops() {
        return slowdown + lostHops();
    }

    LossEstimate orWorse(LossEstimate other) {
        return new LossEstimate(
                Math.max(tries, other.tries), Math.max(slowdown, other.slowdown), Math.min(delivered, other.delivered));
    }
}
