package org.starmesh.core.star;

import org.starmesh.core.tree.Report;
import org.starmesh.core.tree.SourceTree;

/** A report, with each link of its tree looked up in the topology graph. */
final class TreeView {
    final Report report;
    final SourceTree tree;
    final Vertex root;

    /** By the tree's entry. */
    final Edge[] edges;

    TreeView(Report report, Vertex root, Edge[] edges) {
        this.report = report;
        this.tree = report.tree();
        this.root = root;
        this.edges = edges;
    }

    /** Whether a newer state of the entry's link is known. */
    boolean isOutdated(int entry) {
        return edges[entry].newest.supersedes(tree.link(entry));
    }
}
