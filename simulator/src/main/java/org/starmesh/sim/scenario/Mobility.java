package org.starmesh.sim.scenario;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Moves nodes along their legs, and links those that are in range. */
final class Mobility {
    private static final class Walker {
        final int node;
        final Iterator<Leg> legs;
        Leg leg = new Leg(0, 0, 0, 0);

        @Nullable
        Leg next;

        double x;
        double y;
        double seconds;

        Walker(int node, Iterator<Leg> legs) {
            this.node = node;
            this.legs = legs;
            next = legs.hasNext() ? legs.next() : null;
        }

        /** Moves the node on to a time in seconds. Returns whether its place has changed. */
        boolean walkUntil(double time) {
            double fromX = x;
            double fromY = y;
            while (next != null && next.seconds() <= time) {
                follow(next.seconds());
                leg = next;
                next = legs.hasNext() ? legs.next() : null;
            }
            follow(time);
            return x != fromX || y != fromY;
        }

        private void follow(double until) {
            double goalX = Double.isNaN(leg.x()) ? x : leg.x();
            double goalY = Double.isNaN(leg.y()) ? y : leg.y();
            double left = Leg.length(goalX - x, goalY - y);
            double step = Double.isInfinite(leg.speed()) ? left : leg.speed() * (until - seconds);
            x = step >= left ? goalX : x + (goalX - x) * step / left;
            y = step >= left ? goalY : y + (goalY - y) * step / left;
            seconds = until;
        }
    }

    private final List<Walker> westToEast = new ArrayList<>();
    private final RadioSettings radio;
    private @Nullable List<RadioLink> links;

    Mobility(List<Iterator<Leg>> legs, RadioSettings radio) {
        this.radio = radio;
        legs.forEach(each -> westToEast.add(new Walker(westToEast.size(), each)));
    }

    /** Moves the nodes on to a time. Returns the same list object for as long as no link changes. */
    List<RadioLink> advanceTo(long millis) {
        boolean moved = false;
        for (Walker walker : westToEast) {
            moved |= walker.walkUntil(millis / 1000.0);
        }
        if (moved || links == null) {
            List<RadioLink> found = inRange();
            links = links != null && found.equals(links) ? links : found;
        }
        return links;
    }

    /** Sweeps from west to east, so that each node is compared only with those within range along x. */
    private List<RadioLink> inRange() {
        westToEast.sort(Comparator.comparingDouble(walker -> walker.x));
        List<RadioLink> found = new ArrayList<>();
        for (int i = 0; i < westToEast.size(); i++) {
            Walker west = westToEast.get(i);
            for (int j = i + 1; j < westToEast.size() && westToEast.get(j).x - west.x <= radio.range(); j++) {
                Walker east = westToEast.get(j);
                double distance = Leg.length(east.x - west.x, east.y - west.y);
                if (distance <= radio.range()) {
                    double delivery = radio.deliveryOver(distance);
                    found.add(RadioLink.between(west.node, east.node, delivery, delivery));
                }
            }
            if (found.size() > Scenario.MAX_LINKS) {
                throw new ScenarioTooLargeException(
                        "the nodes have over " + Scenario.MAX_LINKS + " links", "use fewer nodes or a shorter range");
            }
        }
        found.sort(Comparator.comparingInt(RadioLink::key));
        return found;
    }
}
