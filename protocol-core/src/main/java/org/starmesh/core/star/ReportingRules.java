package org.starmesh.core.star;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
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

    /**
     * The outcome of checking the rules.
     *
     * @param rule the most urgent rule that applies, or null to stay silent
     * @param corrections the links of which some neighbor has reported an outdated state
     */
    record Verdict(@Nullable TreeUpdateRule rule, List<Edge> corrections) {}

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

    Verdict check(PrefixRoutes routes, Announcers announcers) {
        List<Edge> failed = failedLinksToUnreachableRouters();
        List<Edge> outdatedBehindUs = outdatedLinksBehindUs();
        List<Edge> outdatedAnywhere = drift == 1 ? outdatedLinksOfNeighbors() : List.of();
        TreeUpdateRule rule = null;
        if (hasLostADestination() || anyUnreported(failed)) {
            rule = TreeUpdateRule.LORA_2;
        } else if (hasNewDestinationOrAnnouncement()
                || !routes.declined().equals(reported.report.declined())
                || !routes.detours().equals(reported.report.detours())) {
            rule = TreeUpdateRule.LORA_1;
        } else if (mayLoop()) {
            rule = TreeUpdateRule.LORA_3;
        } else if (anyUnreported(outdatedBehindUs)
                || aNeighborNeedsOurShorterPath()
                || aNeighborLacksAReplacementPath()) {
            rule = TreeUpdateRule.NEIGHBOR_IN_NEED;
        } else if (drift == 1 && (!fresh.equalsReported() || anyUnreported(outdatedAnywhere))) {
            rule = TreeUpdateRule.ORA;
        } else if (drift != Double.POSITIVE_INFINITY
                && !fresh.equalsReported()
                && (hasDrifted() || aNeighborHasDrifted() || announcers.overlooksNearerAnnouncer(fresh))) {
            rule = TreeUpdateRule.DRIFT;
        }
        List<Edge> corrections = new ArrayList<>(failed);
        corrections.addAll(outdatedBehindUs);
        corrections.addAll(outdatedAnywhere);
        return new Verdict(rule, corrections);
    }

    /**
     * Builds the report of the fresh tree. Besides the given corrections it carries the newest state of each outdated
     * link of the last report, which tells the neighbors why that link has left the tree.
     */
    TreeReport report(PrefixRoutes routes, List<Edge> corrected) {
        Set<LinkState> corrections = new LinkedHashSet<>();
        corrected.forEach(edge -> corrections.add(edge.newest));
        outdatedLinksOf(reported).forEach(edge -> corrections.add(edge.newest));
        SourceTree tree = fresh.toSourceTree();
        corrections.removeIf(new TreeReport(tree, Set.of())::tells);
        return new TreeReport(tree, corrections, fresh.announcements(), routes.declined(), routes.detours());
    }

    private boolean hasNewDestinationOrAnnouncement() {
        for (Vertex destination : fresh.deviations()) {
            if (reportedDistances.entryOf(destination.index) < 0) {
                return true;
            }
        }
        return !fresh.destinations().isEmpty() && !fresh.announcements().equals(reported.report.announcements());
    }

    private boolean hasLostADestination() {
        for (int destination : reported.tails) {
            if (fresh.distanceTo(destination) == ReportedDistances.NONE) {
                return true;
            }
        }
        return false;
    }

    /** The failed links over which some neighbor still offers a router that this router cannot reach. */
    private List<Edge> failedLinksToUnreachableRouters() {
        List<Edge> failed = new ArrayList<>();
        for (Edge edge : fresh.failedButOffered()) {
            if (!fresh.reaches(edge.tail)) {
                failed.add(edge);
            }
        }
        return failed;
    }

    /**
     * Whether a reported path may loop, or a destination has no feasible neighbor. Paths that are still as reported are
     * skipped: a report would say nothing new of them, so a neighbor's rule must mend those.
     */
    private boolean mayLoop() {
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

    /**
     * The first part of the paper's LORA-3: a reported path leads through a neighbor that may now forward to this
     * router.
     */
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

    /**
     * Whether a neighbor's reported path leads through this router, which is infeasible for that neighbor but would now
     * report a shorter distance.
     */
    private boolean aNeighborNeedsOurShorterPath() {
        for (TreeView neighbor : neighbors) {
            for (int entry :
                    DistanceConflicts.between(reportedDistances, neighbor).routedThroughUs()) {
                if (fresh.distanceTo(neighbor.tails[entry]) < reportedDistances.distanceTo(neighbor.tails[entry])) {
                    return true;
                }
            }
        }
        return false;
    }

    /** The outdated links on those paths of the neighbors that lead through this router although it is infeasible. */
    private List<Edge> outdatedLinksBehindUs() {
        List<Edge> outdated = new ArrayList<>();
        for (TreeView neighbor : neighbors) {
            BitSet checked = new BitSet(0);
            for (int entry :
                    DistanceConflicts.between(reportedDistances, neighbor).routedThroughUs()) {
                for (int up = entry;
                        neighbor.tree.parent(up) != SourceTree.ROOT && !checked.get(up);
                        up = neighbor.tree.parent(up)) {
                    checked.set(up);
                    if (neighbor.isOutdated(up)) {
                        outdated.add(neighbor.edges[up]);
                    }
                }
            }
        }
        return outdated;
    }

    /**
     * Whether a neighbor's tree lacks a destination that this router reported over a link that is now outdated. That
     * neighbor knows that the reported path is broken, and needs to see the path that replaces it.
     */
    private boolean aNeighborLacksAReplacementPath() {
        if (fresh.equalsReported()) {
            return false;
        }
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

    private List<Edge> outdatedLinksOfNeighbors() {
        List<Edge> outdated = new ArrayList<>();
        neighbors.forEach(neighbor -> outdated.addAll(outdatedLinksOf(neighbor)));
        return outdated;
    }

    private static List<Edge> outdatedLinksOf(TreeView view) {
        List<Edge> outdated = new ArrayList<>();
        for (int entry = 0; entry < view.edges.length; entry++) {
            if (view.isOutdated(entry)) {
                outdated.add(view.edges[entry]);
            }
        }
        return outdated;
    }

    /** Whether a path in use costs over the drift factor times its reported distance, or one that much cheaper is known. */
    private boolean hasDrifted() {
        for (Vertex destination : fresh.deviations()) {
            double reportedDistance = reportedDistances.distanceTo(destination.index);
            if (nextHops.feasibleCost(destination) > drift * reportedDistance
                    || reportedDistance > drift * fresh.distanceTo(destination.index)) {
                return true;
            }
        }
        return false;
    }

    /**
     * Whether a neighbor's reported distance is over the drift factor times what it would be through this router, by a
     * path that this router has not reported.
     */
    private boolean aNeighborHasDrifted() {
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

    /** Whether the last report lacks the newest state of any of these links. */
    private boolean anyUnreported(List<Edge> links) {
        for (Edge edge : links) {
            if (!reported.report.tells(edge.newest)) {
                return true;
            }
        }
        return false;
    }
}
