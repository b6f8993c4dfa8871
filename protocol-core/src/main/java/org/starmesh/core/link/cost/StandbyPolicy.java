package org.starmesh.core.link.cost;

import java.util.function.ToIntFunction;
import org.starmesh.core.MeshInterface;
import org.starmesh.core.NeighborStatus.State;
import org.starmesh.core.RouterId;
import org.starmesh.core.link.quality.LinkQuality;
import org.starmesh.core.link.quality.LossEstimate;

/**
 * Decides which links go on standby, where only their hellos are counted: poor links to neighbors that the mesh reaches
 * much more cheaply. Such a link is on no best path, so giving it up never partitions the mesh.
 */
public final class StandbyPolicy {
    /**
     * A link that is in service goes on standby when its loss makes it as dear as this many perfect hops, and it also
     * costs {@link #DROP_RATIO} times as much as the best path to the neighbor.
     */
    private static final double DROP_HOPS = 8;

    private static final double DROP_RATIO = 2;

    /**
     * A link returns when it falls below this or {@link #ADOPT_RATIO}. The gap to the limits for dropping it is
     * hysteresis against noise.
     */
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
        if (state == State.UP && !quality.helloHistory().isConclusive()) {
            return false;
        }
        double weakness = quality.mac().rate().signal().weakness();
        // The signal is reported just after the first hello, when the handshake may have begun. So a weak link in its
        // handshake is still judged as a new link.
        boolean isInService = state == State.UP || (state == State.ONE_WAY && weakness <= ADOPT_HOPS);
        LossEstimate losses = state == State.UP ? quality.lossesWhileUp() : quality.lossesByListening();
        return Math.max(losses.hops(), weakness) > (isInService ? DROP_HOPS : ADOPT_HOPS)
                && cost.costOf(losses) > (isInService ? DROP_RATIO : ADOPT_RATIO) * distanceTo.applyAsInt(router);
    }
}
