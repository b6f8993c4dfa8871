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
public record RadioSettings(
        Model model,
        double range,
        double loss,
        double edgeLoss,
        double megabits,
        int queue,
        int retries,
        boolean macFeedback,
        boolean sharedChannel) {
    public static final RadioSettings DEFAULT = new RadioSettings(Model.SIMPLE, 250, 0, 0, 6, 100, 3, true, true);

    /** The defaults of the Wi-Fi model, which chooses its own rates and always shares the channel. */
    public static final RadioSettings WIFI = new RadioSettings(Model.WIFI, 250, 0, 0, 54, 50, 6, true, true);

    /** How the radios share the air. */
    public enum Model {
        /** One speed, and no collisions. */
        SIMPLE,
        /** 802.11g, with collisions, hidden nodes, fading and rate adaptation. */
        WIFI
    }

    /** Delivery follows the distance in steps, so that the link of a moving pair does not change at every move. */
    private static final int FADE_STEPS = 10;

    private static final int WIFI_STEPS = 100;

    /**
     * A link must deliver more than this to count as a path. Without such a bound, every link in range would count
     * under fading, as some frames always cross it.
     */
    double minUsableDelivery() {
        return model == Model.WIFI ? 0.8 * (1 - loss) : 0;
    }

    /** The share of tries that survive the distance. */
    double deliveryOver(double distance) {
        if (model == Model.WIFI) {
            return Fading.deliveryAt(Math.max(1, Math.rint(distance / range * WIFI_STEPS)) / WIFI_STEPS);
        }
        double fade = Math.max(0, 2 * distance / range - 1);
        return 1 - edgeLoss * Math.rint(fade * FADE_STEPS) / FADE_STEPS;
    }
}
