package org.starmesh.core.link;

import java.util.OptionalDouble;
import org.starmesh.core.Cost;
import org.starmesh.core.LinkType;
import org.starmesh.core.MeshInterface;

/** What is known of a link's losses, and the cost that follows. */
final class LinkQuality {
    /** Tries that a MAC is assumed to give a unicast frame. */
    private static final int MAC_TRIES = 4;

    /** One percent of data lost for good is as bad as one more hop. */
    private static final double HOPS_PER_LOST_SHARE = 100;

    /** About how much longer a frame takes at a radio's lowest rate than on a good link. */
    private static final double MOST_SLOWDOWN = 8;

    private static final int HOPS_IN_DOUBT = 8;
    private static final double FINE_STEP = 1.2;

    /** For a cost that includes a guessed slowdown, which magnifies the noise of the estimate. */
    private static final double COARSE_STEP = 1.5;

    private static final int WIRED_HOP = 8;

    private final Motion motion;
    private final Reception reception;
    private final SuccessRate probes = new SuccessRate();
    private final MacEvidence mac = new MacEvidence();
    private OptionalDouble deliveryOut = OptionalDouble.empty();
    private double deliveryInWhenReported = 1;
    private int cost;

    LinkQuality(Motion motion) {
        this.motion = motion;
        reception = new Reception(motion);
    }

    Reception reception() {
        return reception;
    }

    void reportedOut(double delivery) {
        deliveryOut = OptionalDouble.of(delivery);
        deliveryInWhenReported = reception.lasting();
    }

    void probed(int answered, int unanswered) {
        probes.add(answered, unanswered);
    }

    MacEvidence mac() {
        return mac;
    }

    double deliveryIn() {
        return reception.current();
    }

    OptionalDouble deliveryOut() {
        return deliveryOut;
    }

    double roundTripDelivery() {
        return deliveryIn() * currentOut();
    }

    /** Among moving nodes a report is stale when it arrives, and distance affects both directions alike. */
    private double currentOut() {
        return motion.isMoving() ? deliveryIn() : deliveryOut.orElse(1);
    }

    boolean losesAny() {
        return roundTripDelivery() < 1;
    }

    boolean isLossy() {
        return Math.min(deliveryIn(), currentOut()) < Reception.LOSSY_BELOW;
    }

    /** Whether probes fare much worse than the broadcasts predict. */
    boolean unicastDisappoints() {
        return probes.steady() < 0.75 * survives(deliveryIn()) * survives(currentOut());
    }

    /** A low guess at the chance that one probe is answered: it counts on no retries by the MAC. */
    double probeChance() {
        double in = reception.cautious();
        return Math.min(probes.steady(), in * Math.min(in, deliveryOut.orElse(1)));
    }

    /** The cost, which moves only in steps large enough to matter. */
    Cost cost(MeshInterface on, boolean inDoubt) {
        if (on.tuning().fixedCost().isPresent()) {
            return on.tuning().fixedCost().get();
        }
        int hop = hopCost(on);
        int measured =
                (int) Math.min(Cost.LINK_LIMIT.value(), Math.round(hop * (hops() + (inDoubt ? HOPS_IN_DOUBT : 0))));
        double step = motion.isMoving() || mac.isConclusive() ? FINE_STEP : COARSE_STEP;
        if (measured == hop || measured > cost * step || measured * step < cost) {
            cost = measured;
        }
        return new Cost(cost);
    }

    static int hopCost(MeshInterface on) {
        return on.type() == LinkType.WIRED ? WIRED_HOP : Cost.RADIO_HOP.value();
    }

    /** Leaves out what only probes have found, since only probes on a link that is up can show that it has mended. */
    double hopsWhileUp() {
        return Math.min(hops(), hops(sending(roundTripDelivery()), survives(currentOut())));
    }

    /** Nobody reports on a link that is not up. Our direction is taken to have changed as the one that we hear has. */
    double hopsByListening() {
        double in = deliveryIn();
        double out = motion.isMoving() ? in : Math.min(1, deliveryOut.orElse(1) * in / deliveryInWhenReported);
        return hops(sending(in * out), survives(out));
    }

    private double hops() {
        if (mac.isConclusive()) {
            return hops(1 / mac.trySuccess(), mac.frameSuccess());
        }
        double delivered = survives(currentOut());
        return hops(
                sending(roundTripDelivery()),
                unicastDisappoints() ? Math.min(delivered, Math.sqrt(probes.steady())) : delivered);
    }

    /**
     * The time that a frame takes, in hops. It needs the expected number of transmissions (ETX), and each is slow, since
     * a radio that loses even broadcasts has fallen to a low rate. Among moving nodes the estimate is too rough to be
     * magnified like that.
     */
    private double sending(double roundTripDelivery) {
        double etx = 1 / roundTripDelivery;
        return motion.isMoving() ? etx : etx * Math.min(etx * etx, MOST_SLOWDOWN);
    }

    /** Adds a charge for the frames that even retries do not deliver. */
    private static double hops(double sending, double delivered) {
        return sending - HOPS_PER_LOST_SHARE * Math.log(delivered);
    }

    private static double survives(double delivery) {
        return 1 - Math.pow(1 - delivery, MAC_TRIES);
    }
}
