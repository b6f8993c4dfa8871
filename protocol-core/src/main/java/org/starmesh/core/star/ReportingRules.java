package org.starmesh.core.star;

import java.util.BitSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Prefix;
import org.starmesh.core.tree.LinkState;
import org.starmesh.core.tree.SourceTree;
import org.starmesh.core.tree.TreeReport;

/** Decides, for one moment, whether this router must report, and which link states it must send as corrections. */
final class ReportingRules {
    private final ReportedDistances reportedDistances;
    private final TreeView reported;
    private final FreshTree fresh;
    private final NextHops nextHops;
    private final List<TreeView> neighbors;
    private final double drift;
    private final Set<LinkState> corrections = new LinkedHashSet<>();

    ReportingRules(
            ReportedDistances reportedDistances,
            FreshTree fresh,
            NextHops nextHops,
            List<TreeView> neighbors,
            double drift) {
        this.reportedDistances = reportedDistances;
        this.reported = reportedDistances.view;
        this.fresh = fresh;
        this.nextHops = nextHops;
        this.neighbors = neighbors;
        this.drift = drift;
    }

    /** The most urgent rule that applies, or null to stay silent. */
    @Nullable
    TreeUpdateRule verdict(List<Prefix> declined, Announcers announcers) {
        // These three also gather corrections, so each runs whatever the others say.
        boolean lora2 = lora2();
        boolean neighborInNeed = neighborInNeed();
        boolean ora = drift == 1 && ora();
        if (lora2) {
            return TreeUpdateRule.LORA_2;
        } else if (lora1() || !declined.equals(reported.report.declined())) {
            return TreeUpdateRule.LORA_1;
        } else if (lora3()) {
            return TreeUpdateRule.LORA_3;
        } else if (neighborInNeed) {
            return TreeUpdateRule.NEIGHBOR_IN_NEED;
        } else if (ora) {
            return TreeUpdateRule.ORA;
        }
        boolean mayDrift = drift != Double.POSITIVE_INFINITY && !fresh.equalsReported();
        return mayDrift && (drifted() || neighborDrifted() || announcers.overlooksNearerAnnouncer(fresh))
                ? TreeUpdateRule.DRIFT
                : null;
    }

    /** The report to send after a verdict. It also says why links have left the tree, where it knows. */
    TreeReport report(List<Prefix> declined) {
        for (int entry = 0; entry < reported.edges.length; entry++) {
            if (reported.isOutdated(entry)) {
                correct(reported.edges[entry]);
            }
        }
        SourceTree tree = fresh.toSourceTree();
        corrections.removeIf(new TreeReport(tree, Set.of())::tells);
        return new TreeReport(tree, corrections, fresh.announcements(), declined);
    }

    /** A new destination, or new prefixes at a known one. */
    private boolean lora1() {
        for (Vertex destination : fresh.deviations()) {
            if (reportedDistances.entryOf(destination.index) < 0) {
                return true;
            }
        }
        return !fresh.destinations().isEmpty() && !fresh.announcements().equals(reported.report.announcements());
    }

    /** A destination is lost, or a neighbor offers one that lies behind a failed link. */
    private boolean lora2() {
        boolean must = false;
        for (int destination : reported.tails) {
            must |= fresh.distanceTo(destination) == ReportedDistances.NONE;
        }
        for (Edge edge : fresh.failedButOffered()) {
            must |= !fresh.reaches(edge.tail) && correct(edge);
        }
        return must;
    }

    /** A destination has no feasible neighbor. If the report would say nothing new, it is a neighbor's turn. */
    private boolean lora3() {
        if (!fresh.equalsReported() && reportedPathMayLoop()) {
            return true;
        }
        for (Vertex destination : fresh.deviations()) {
            if (nextHops.feasibleCost(destination) == ReportedDistances.NONE) {
                return true;
            }
        }
        return false;
    }

    /** The paper's first part: the reported path leads through a neighbor that may now forward to this router. */
    private boolean reportedPathMayLoop() {
        for (TreeView neighbor : neighbors) {
            for (int entry :
                    DistanceConflicts.between(reportedDistances, neighbor).routedThroughNeighbor()) {
                Vertex destination = neighbor.edges[entry].tail;
                if (fresh.reaches(destination) && fresh.firstHopTo(destination) != neighbor.root) {
                    return true;
                }
            }
        }
        return false;
    }

    private boolean neighborInNeed() {
        boolean must = false;
        for (TreeView neighbor : neighbors) {
            must |= hasBetterPathFor(neighbor);
        }
        return must || (!fresh.equalsReported() && aNeighborLacksAReplacementPath());
    }

    /** The neighbor routes through this router, yet cannot forward to it: either it is wrong, or the promise is old. */
    private boolean hasBetterPathFor(TreeView neighbor) {
        boolean must = false;
        BitSet checked = new BitSet(0);
        for (int entry : DistanceConflicts.between(reportedDistances, neighbor).routedThroughUs()) {
            must |= fresh.distanceTo(neighbor.tails[entry]) < reportedDistances.distanceTo(neighbor.tails[entry]);
            for (int up = entry;
                    neighbor.tree.parent(up) != SourceTree.ROOT && !checked.get(up);
                    up = neighbor.tree.parent(up)) {
                checked.set(up);
                must |= neighbor.isOutdated(up) && correct(neighbor.edges[up]);
            }
        }
        return must;
    }

    /** The neighbor knows that the reported path is broken, and needs to see the one that replaces it. */
    private boolean aNeighborLacksAReplacementPath() {
        SourceTree tree = reported.tree;
        boolean[] outdated = new boolean[fresh.capacity()];
        int count = 0;
        for (int position = 0; position < tree.size(); position++) {
            int entry = tree.parentsFirst(position);
            int parent = tree.parent(entry);
            if (reported.isOutdated(entry) || (parent != SourceTree.ROOT && outdated[reported.tails[parent]])) {
                outdated[reported.tails[entry]] = true;
                count++;
            }
        }
        for (TreeView neighbor : count == 0 ? List.<TreeView>of() : neighbors) {
            int reached = outdated[neighbor.root.index] ? 1 : 0;
            for (int tail : neighbor.tails) {
                reached += outdated[tail] ? 1 : 0;
            }
            if (reached < count) {
                return true;
            }
        }
        return false;
    }

    /** The tree has changed at all, or a neighbor's has an outdated link. */
    private boolean ora() {
        boolean must = !fresh.equalsReported();
        for (TreeView neighbor : neighbors) {
            for (int entry = 0; entry < neighbor.edges.length; entry++) {
                must |= neighbor.isOutdated(entry) && correct(neighbor.edges[entry]);
            }
        }
        return must;
    }

    /** The path in use has become much worse than promised, or a much better one is known. */
    private boolean drifted() {
        for (Vertex destination : fresh.deviations()) {
            double reportedDistance = reportedDistances.distanceTo(destination.index);
            if (nextHops.feasibleCost(destination) > drift * reportedDistance
                    || reportedDistance > drift * fresh.distanceTo(destination.index)) {
                return true;
            }
        }
        return false;
    }

    /** A neighbor promises much more than it would through this router, by a path that it has not been shown. */
    private boolean neighborDrifted() {
        for (TreeView neighbor : neighbors) {
            int own = neighbor.tree.entryOf(reported.root.id);
            for (int entry = 0; own >= 0 && entry < neighbor.edges.length; entry++) {
                int destination = neighbor.tails[entry];
                if (!fresh.isAsReported(destination)
                        && neighbor.tree.distance(entry)
                                > drift * ((double) neighbor.tree.distance(own) + fresh.distanceTo(destination))) {
                    return true;
                }
            }
        }
        return false;
    }

    /** Returns whether the neighbors have yet to be told. */
    private boolean correct(Edge edge) {
        corrections.add(edge.newest);
        return !reported.report.tells(edge.newest);
    }
}
