package org.starmesh.lab.benchmark;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.machine.Wait;
import org.starmesh.lab.traffic.FlowPacket;

/**
 * What a moving mesh looked like, and when.
 *
 * @param movedAt when each layout after the first came into force
 */
record LayoutHistory(List<MeshLayout> layouts, List<Double> movedAt) {
    /**
     * Applies one step each second; the first must already be in force. Returns the times at which the later steps took
     * effect, which on a busy machine is later than planned.
     */
    static <T> List<Double> play(List<T> steps, Consumer<T> enforce) {
        List<Double> movedAt = new ArrayList<>();
        double start = Wait.now();
        for (int second = 1; second < steps.size(); second++) {
            Wait.seconds(start + second - Wait.now());
            enforce.accept(steps.get(second));
            movedAt.add(Wait.now());
        }
        Wait.seconds(start + steps.size() - Wait.now());
        return movedAt;
    }

    /** The hops of the shortest path at the time when the packet was sent, or infinity if there was no path. */
    double fewestHops(FlowPacket packet) {
        int second =
                (int) movedAt.stream().takeWhile(at -> at <= packet.sentAt()).count();
        return layouts.get(second).hopsFrom(packet.pair().from())[packet.pair().to()];
    }
}
