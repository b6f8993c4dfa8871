package org.starmesh.core.link.cost;

import java.util.function.ToIntFunction;
import org.starmesh.core.MeshInterface;
import org.starmesh.core.NeighborStatus.State;
import org.starmesh.core.RouterId;
import org.starmesh.core.link.quality.LinkQuality;
import org.starmesh.core.link.quality.LossEstimate;

/**
 * Decides which links are only listened to: poor ones, to neighbors that the mesh reaches much more cheaply. Such a
 * link is on no best path, so giving it up never cuts the mesh.
 */
public final class StandbyPolicy {
    /** A link that is held is given up past both of these: its cost in hops, and its ratio to the other way. */
    private static final double DROP_HOPS = 8;

    private static final double DROP_RATIO = 2;

    /** It is taken up again below either of these. The distance between the pairs keeps noise from switching it. */
    private static final double ADOPT_HOPS = 2.5;

    private static final double ADOPT_RATIO = 1.2;

    private final ToIntFunction<RouterId> distanceTo;

    /** @param distanceTo gives the cost of the best known path to a router */
    public StandbyPolicy(ToIntFunction<RouterId> distanceTo) {
        this.distanceTo = distanceTo;
    }

    private static boolean mayApply(LinkQuality quality) {
        return quality.isLossy() || quality.mac().rate().signal().weakness() > ADOPT_HOPS;
    }

    public boolean shouldStandBy(RouterId router, LinkQuality quality, LinkCost cost, MeshInterface on, State state) {
        if (on.tuning().fixedCost().isPresent() || !mayApply(quality)) {
            return false;
        }
        if (state == State.UP && !quality.hellos().isConclusive()) {
            return false;
        }
        double weakness = quality.mac().rate().signal().weakness();
        // The signal is told a moment after the first hello, when the handshake may have begun.
        boolean isHeld = state == State.UP || (state == State.ONE_WAY && weakness <= ADOPT_HOPS);
        LossEstimate losses = state == State.UP ? quality.lossesWhileUp() : quality.lossesByListening();
        return Math.max(losses.hops(), weakness) > (isHeld ? DROP_HOPS : ADOPT_HOPS)
                && cost.costOf(losses) > (isHeld ? DROP_RATIO : ADOPT_RATIO) * distanceTo.applyAsInt(router);
    }
}
