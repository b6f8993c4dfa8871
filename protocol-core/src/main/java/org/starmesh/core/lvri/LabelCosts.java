package org.starmesh.core.lvri;

import java.util.List;
import org.starmesh.core.Cost;
import org.starmesh.core.Prefix;
import org.starmesh.core.Settings;
import org.starmesh.core.link.Adjacency;

/**
 * What a hop adds to a label. A hop that cannot carry the traffic counts as the dearest of links, so a region forms round
 * it. If there is no other way the region still forms, and STAR then tells why there is no route.
 */
record LabelCosts(Settings settings, DestinationLabels labels) {
    /** Fast links cost almost nothing, and a region would otherwise spread over many of them. */
    private static final int MIN_HOP = Cost.RADIO_HOP.value() / 2;

    /** A request names no prefix, so a router knows that it refuses the answer only once it has heard one. */
    int of(Adjacency link, LvriMessage.MeshRequest request) {
        LvriMessage.Bounds bounds = request.bounds();
        List<LvriMessage.Destination> known = labels.answering(request.target())
                .map(DestinationLabels.Label::destination)
                .filter(each -> bounds == null || bounds.destination().equals(each.router()))
                .toList();
        return of(
                link,
                Prefix.host(request.target().address()),
                known.isEmpty() || known.stream().anyMatch(this::accepts));
    }

    int of(Adjacency link, LvriMessage.Destination destination) {
        return of(link, destination.prefix(), accepts(destination));
    }

    private static int of(Adjacency link, Prefix prefix, boolean isAccepted) {
        return isAccepted && link.nextHopFor(prefix).isPresent()
                ? Math.max(MIN_HOP, link.cost().value())
                : Cost.LINK_LIMIT.value();
    }

    boolean accepts(LvriMessage.Destination destination) {
        return settings.accepts(destination.prefix(), destination.router());
    }

    static int sum(int label, int more) {
        return Math.min(LvriMessage.MAX_LABEL, label + more);
    }
}
