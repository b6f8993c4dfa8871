package org.starmesh.core.star;

import java.util.Collection;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Cost;
import org.starmesh.core.tree.SourceTree;
import org.starmesh.core.tree.TreeReport;

/**
 * A report, with each link of its tree looked up in the topology graph. The arrays are indexed by the tree's entry.
 * They copy what the edges hold, because every recomputation scans them all.
 */
final class TreeView {
    /**
     * The extra cost assumed for a failed link in a neighbor's tree. The neighbor has gone around it without reporting,
     * probably by one more hop.
     */
    private static final int DETOUR = Cost.RADIO_HOP.value();

    final TreeReport report;
    final SourceTree tree;
    final Vertex root;
    final Edge[] edges;

    /** The index of each link's tail. */
    final int[] tails;

    /** The best guess at what crossing each link costs now. */
    final int[] currentCosts;

    private final boolean[] outdated;

    /** The cache of {@link DistanceConflicts#between}. */
    @Nullable
    DistanceConflicts conflicts;

    TreeView(TreeReport report, Vertex root) {
        this.report = report;
        this.tree = report.tree();
        this.root = root;
        edges = new Edge[tree.size()];
        tails = new int[tree.size()];
        currentCosts = new int[tree.size()];
        outdated = new boolean[tree.size()];
    }

    void set(int entry, Edge edge) {
        edges[entry] = edge;
        tails[entry] = edge.tail.index;
        currentCosts[entry] = edge.newest.failed() ? tree.link(entry).cost() + DETOUR : edge.newest.cost();
        outdated[entry] = edge.newest.supersedes(tree.link(entry));
    }

    void copy(int entry, TreeView from, int itsEntry) {
        edges[entry] = from.edges[itsEntry];
        tails[entry] = from.tails[itsEntry];
        currentCosts[entry] = from.currentCosts[itsEntry];
        outdated[entry] = from.outdated[itsEntry];
    }

    /** Negative if the link is not in the tree. */
    int entryOf(Edge edge) {
        int entry = tree.entryOf(edge.tail.id);
        return entry >= 0 && edges[entry] == edge ? entry : -1;
    }

    /** Catches up with links whose state has changed. */
    void refresh(Collection<Edge> changed) {
        for (Edge edge : changed) {
            int entry = entryOf(edge);
            if (entry >= 0) {
                set(entry, edge);
            }
        }
    }

    /** Whether a newer state of the entry's link is known. */
    boolean isOutdated(int entry) {
        return outdated[entry];
    }
}
