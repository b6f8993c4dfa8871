package org.starmesh.lab.traffic;

import org.starmesh.lab.layout.Pair;
import org.starmesh.lab.machine.Wait;

/**
 * One packet of a flow. Times are those of {@link Wait#now}.
 *
 * @param hops 0 unless it has arrived
 */
public record FlowPacket(Pair pair, double sentAt, double arrivedAt, int hops) {
    public static FlowPacket sent(Pair pair, double at) {
        return new FlowPacket(pair, at, Double.NaN, 0);
    }

    public FlowPacket arrived(double at, int afterHops) {
        return new FlowPacket(pair, sentAt, at, afterHops);
    }

    public boolean isDelivered() {
        return hops > 0;
    }
}
