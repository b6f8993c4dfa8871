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

    private static final int HOPS_IN_DOUBT = 8;
    private static final double COST_STEP = 1.2;
    private static final double LOSSY_BELOW = 0.85;
    private static final int RECALLED_TRIALS = 48;
    private static final int WIRED_HOP = 8;

    private final SuccessRate broadcastsIn = new SuccessRate();
    private final SuccessRate probes = new SuccessRate();
    private final MacEvidence mac = new MacEvidence();
    private OptionalDouble deliveryOut = OptionalDouble.empty();
    private int lastSequence = -1;
    private int cost;

    /** Accounts for the neighbor's broadcasts up to this one, which itself either arrived or was only mentioned. */
    void countUpTo(int sequence, boolean arrived) {
        int ahead = lastSequence < 0 ? (arrived ? 1 : 0) : (short) (sequence - lastSequence);
        if (ahead > 0) {
            broadcastsIn.add(0, ahead - 1);
            broadcastsIn.add(arrived);
        } else if (arrived) {
            broadcastsIn.redeem(-ahead);
        }
        // A number far behind is no straggler: the neighbor's interface has started counting again.
        if (ahead > 0 || ahead < -Long.SIZE || lastSequence < 0) {
            lastSequence = sequence;
        }
    }

    /** What was missed during an outage or a restart says nothing about the link's quality. */
    void skipGap() {
        lastSequence = -1;
    }

    void reportedOut(double delivery) {
        deliveryOut = OptionalDouble.of(delivery);
    }

    /** Starts from what an earlier run of this router measured. */
    void recall(double earlierDeliveryIn) {
        if (broadcastsIn.trials() < RECALLED_TRIALS && earlierDeliveryIn < LOSSY_BELOW && deliveryIn() == 1) {
            broadcastsIn.startFrom(earlierDeliveryIn, RECALLED_TRIALS);
        }
    }

    void probed(int answered, int unanswered) {
        probes.add(answered, unanswered);
    }

    MacEvidence mac() {
        return mac;
    }

    double deliveryIn() {
        return broadcastsIn.steady();
    }

    OptionalDouble deliveryOut() {
        return deliveryOut;
    }

    double roundTripDelivery() {
        return deliveryIn() * deliveryOut.orElse(1);
    }

    boolean isLossy() {
        return Math.min(deliveryIn(), deliveryOut.orElse(1)) < LOSSY_BELOW;
    }

    /** Whether probes fare much worse than the broadcasts predict. */
    boolean unicastDisappoints() {
        return probes.steady() < 0.75 * survives(deliveryIn()) * survives(deliveryOut.orElse(1));
    }

    /** A low guess at the chance that one probe is answered: it counts on no retries by the MAC. */
    double probeChance() {
        double in = broadcastsIn.cautious();
        return Math.min(probes.steady(), in * Math.min(in, deliveryOut.orElse(1)));
    }

    /** The cost, which moves only in steps large enough to matter. */
    Cost cost(MeshInterface on, boolean inDoubt) {
        if (on.tuning().fixedCost().isPresent()) {
            return on.tuning().fixedCost().get();
        }
        int hop = on.type() == LinkType.WIRED ? WIRED_HOP : Cost.RADIO_HOP.value();
        int measured =
                (int) Math.min(Cost.LINK_LIMIT.value(), Math.round(hop * (hops() + (inDoubt ? HOPS_IN_DOUBT : 0))));
        if (measured == hop || measured > cost * COST_STEP || measured * COST_STEP < cost) {
            cost = measured;
        }
        return new Cost(cost);
    }

    /** The expected transmissions (ETX), plus a charge for the frames that even retries do not deliver. */
    private double hops() {
        double out = deliveryOut.orElse(1);
        double tryIsAcknowledged = roundTripDelivery();
        double delivered = survives(out);
        if (mac.isConclusive()) {
            tryIsAcknowledged = mac.trySuccess();
            delivered = mac.frameSuccess();
        } else if (unicastDisappoints()) {
            delivered = Math.min(delivered, Math.sqrt(probes.steady()));
        }
        return 1 / tryIsAcknowledged - HOPS_PER_LOST_SHARE * Math.log(delivered);
    }

    private static double survives(double delivery) {
        return 1 - Math.pow(1 - delivery, MAC_TRIES);
    }
}
