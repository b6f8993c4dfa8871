package org.starmesh.sim.scenario;

/**
 * What all the radios have in common.
 *
 * @param range in metres
 * @param loss the share of tries lost on every link
 * @param edgeLoss the further share lost at full range. It rises from nothing at half the range.
 * @param queue the frames that may wait to be sent
 * @param retries of a unicast frame, after its first try
 * @param sharedChannel whether a radio waits while one that it can hear is sending
 */
public record Radio(
        double range,
        double loss,
        double edgeLoss,
        double megabits,
        int queue,
        int retries,
        boolean macFeedback,
        boolean sharedChannel) {
    public static final Radio DEFAULT = new Radio(250, 0, 0, 6, 100, 3, true, true);

    /** In steps, so that a moving pair does not change its link all the time. */
    private static final int FADE_STEPS = 10;

    /** The share of tries that survive the distance. */
    double deliveryOver(double distance) {
        double fade = Math.max(0, 2 * distance / range - 1);
        return 1 - edgeLoss * Math.rint(fade * FADE_STEPS) / FADE_STEPS;
    }
}
