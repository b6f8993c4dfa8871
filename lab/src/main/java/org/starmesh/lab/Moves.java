package org.starmesh.lab;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * What a moving mesh looked like, and when.
 *
 * @param movedAt when each layout after the first came into force
 */
record Moves(List<Layout> layouts, List<Double> movedAt) {
    /**
     * Gives each step a second; the first is in force already. Returns when the others came into force, which on a busy
     * machine is later than planned.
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

    /** The shortest path that there was when the probe was sent; infinity if there was none. */
    double fewestHops(Probe probe) {
        int second =
                (int) movedAt.stream().takeWhile(at -> at <= probe.sentAt()).count();
        return layouts.get(second).hopsFrom(probe.pair().from())[probe.pair().to()];
    }
}
