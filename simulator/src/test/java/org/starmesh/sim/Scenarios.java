package org.starmesh.sim;

import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Stream;
import org.starmesh.core.Settings;
import org.starmesh.core.modes.Mode;
import org.starmesh.sim.scenario.Between;
import org.starmesh.sim.scenario.Layout;
import org.starmesh.sim.scenario.Link;
import org.starmesh.sim.scenario.Outage;
import org.starmesh.sim.scenario.Radio;
import org.starmesh.sim.scenario.Scenario;
import org.starmesh.sim.scenario.Traffic;
import org.starmesh.sim.scenario.Waypoints;

/** Small scenarios, and a way to run them. */
final class Scenarios {
    static final Routing STAR = Routing.of(Mode.STAR);

    /** Nodes 0 to 4 form a ring, and node 5 hangs off node 2. */
    static final Layout RING = map(1, "01", "12", "23", "34", "04", "25");

    private Scenarios() {}

    /** Each link is two digits, such as "01". */
    static Layout map(double delivery, String... links) {
        List<Link> all = Stream.of(links)
                .map(ends -> Link.between(ends.charAt(0) - '0', ends.charAt(1) - '0', delivery, delivery))
                .toList();
        return new Layout.Fixed(
                Layout.numbered(1 + all.stream().mapToInt(Link::b).max().orElseThrow()), all);
    }

    static Layout walking(int nodes, double speed) {
        return new Waypoints(nodes, new Waypoints.Neighbors(7), Between.exactly(speed), 0, Waypoints.WHOLE_LEGS);
    }

    static Traffic anywhere(int flows) {
        OptionalInt any = OptionalInt.empty();
        return new Traffic(flows, any, any, any, 4, 0, 64, Between.exactly(0), Between.exactly(1e9), Optional.empty());
    }

    static Scenario of(Layout layout, Radio radio, int seconds, Traffic traffic, Outage... outages) {
        return new Scenario(
                layout, radio, List.of(traffic), List.of(outages), 30_000, 1000L * seconds, Settings.DEFAULT_DRIFT);
    }

    static Result run(Scenario scenario, Routing routing, long seed) {
        return Simulation.run(scenario, routing, seed, millis -> {});
    }

    /** The simple radio model at this speed, without MAC feedback. */
    static Radio radio(double megabits) {
        return new Radio(Radio.Model.SIMPLE, 250, 0, 0, megabits, 100, 3, false, true);
    }
}
