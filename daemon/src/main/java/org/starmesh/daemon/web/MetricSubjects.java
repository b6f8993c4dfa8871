package org.starmesh.daemon.web;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.starmesh.core.NeighborStatus;
import org.starmesh.daemon.status.InterfaceStatus;
import org.starmesh.daemon.status.Snapshot;

/**
 * The links and interfaces that get series of their own. Their number is bounded. The choice ignores traffic and cost, because every change in it would start new series in Prometheus.
 */
record MetricSubjects(List<NeighborStatus> links, List<InterfaceStatus> interfaces, Map<String, Integer> omitted) {
    static final int MAX_OF_EACH_KIND = 100;

    /** Links that are up come first, so that routers that were only briefly heard cannot crowd them out. Among interfaces, those that are not up come first, since they are what alerts look for. */
    static MetricSubjects of(Snapshot snapshot) {
        List<NeighborStatus> links = snapshot.neighbors().stream()
                .sorted(Comparator.comparing((NeighborStatus link) -> link.state() != NeighborStatus.State.UP)
                        .thenComparing(NeighborStatus::router)
                        .thenComparing(link -> link.peer().interfaceName()))
                .limit(MAX_OF_EACH_KIND)
                .toList();
        List<InterfaceStatus> interfaces = snapshot.interfaces().stream()
                .sorted(Comparator.comparing(InterfaceStatus::isUp).thenComparing(InterfaceStatus::name))
                .limit(MAX_OF_EACH_KIND)
                .toList();
        return new MetricSubjects(
                links,
                interfaces,
                Map.of(
                        "link", snapshot.neighbors().size() - links.size(),
                        "interface", snapshot.interfaces().size() - interfaces.size()));
    }
}
