package org.starmesh.daemon.web;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.starmesh.core.NeighborStatus;
import org.starmesh.daemon.status.InterfaceStatus;
import org.starmesh.daemon.status.Snapshot;

/**
 * The links and interfaces that get series of their own. The choice does not depend on traffic or cost, since each
 * change of it makes new series in the database.
 */
record MetricSubjects(List<NeighborStatus> links, List<InterfaceStatus> interfaces, Map<String, Integer> omitted) {
    private static final int MOST = 100;

    /** Links that are up come first, so that passing strangers cannot crowd them out; interfaces that are not up do. */
    static MetricSubjects of(Snapshot snapshot) {
        List<NeighborStatus> links = snapshot.neighbors().stream()
                .sorted(Comparator.comparing((NeighborStatus link) -> link.state() != NeighborStatus.State.UP)
                        .thenComparing(NeighborStatus::router)
                        .thenComparing(link -> link.peer().interfaceName()))
                .limit(MOST)
                .toList();
        List<InterfaceStatus> interfaces = snapshot.interfaces().stream()
                .sorted(Comparator.comparing(InterfaceStatus::isUp).thenComparing(InterfaceStatus::name))
                .limit(MOST)
                .toList();
        return new MetricSubjects(
                links,
                interfaces,
                Map.of(
                        "link", snapshot.neighbors().size() - links.size(),
                        "interface", snapshot.interfaces().size() - interfaces.size()));
    }
}
