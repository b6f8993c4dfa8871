package org.starmesh.daemon.report;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.starmesh.core.Cost;
import org.starmesh.core.RouterId;
import org.starmesh.core.Survey;
import org.starmesh.core.Trace;
import org.starmesh.daemon.status.WholeMesh;

/**
 * One hop of a traced path.
 *
 * @param hop the answer of the router at its start; empty if that router gave none, and the hop is only presumed
 */
record TracedLink(RouterId from, RouterId to, Optional<Trace.Hop> hop) {
    /** Less loss than this may be chance, or a passing collision. */
    private static final double TELLING_LOSS = 0.1;

    static List<TracedLink> along(List<Trace.Hop> hops) {
        List<TracedLink> links = new ArrayList<>();
        for (Trace.Hop hop : hops) {
            hop.next().ifPresent(next -> links.add(new TracedLink(hop.router(), next, Optional.of(hop))));
            for (RouterId presumed : hop.presumed()) {
                links.add(new TracedLink(links.get(links.size() - 1).to(), presumed, Optional.empty()));
            }
        }
        return links;
    }

    /**
     * The link that loses most, if any loses much, and else the dearest. Loss comes first because a cost follows it only
     * slowly. Empty if no link differs from the others.
     */
    static Optional<TracedLink> worstOf(List<TracedLink> links) {
        List<TracedLink> measured =
                links.stream().filter(link -> link.reading().isPresent()).toList();
        return measured.stream()
                .filter(TracedLink::isLossy)
                .max(Comparator.comparingDouble(link -> link.loss().orElseThrow()))
                .or(() -> measured.stream()
                        .max(Comparator.comparingInt(TracedLink::cost))
                        .filter(dearest -> measured.stream().anyMatch(other -> other.cost() < dearest.cost())));
    }

    Optional<Survey.LinkReading> reading() {
        return hop.flatMap(Trace.Hop::link);
    }

    boolean isDead() {
        return hop.filter(each -> each.outcome() == Trace.Outcome.FORWARDS_IN_VAIN)
                .isPresent();
    }

    boolean isLossy() {
        return loss().filter(share -> share >= TELLING_LOSS).isPresent();
    }

    int cost() {
        return reading().map(WholeMesh::costOf).orElse(new Cost(0)).value();
    }

    /** The higher of link sensing's figure and that of the pings. A lost ping is laid to both directions alike. */
    Optional<Double> loss() {
        return reading().map(link -> {
            Trace.Hop told = hop.orElseThrow();
            double pinged = told.pings() == 0 ? 1 : Math.sqrt((double) told.pongs() / told.pings());
            return isDead() ? 1 : 1 - Math.min(pinged, link.deliveryOut().orElse(100) / 100.0);
        });
    }
}
