package org.starmesh.daemon.report;

import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.starmesh.core.Topology;
import org.starmesh.daemon.status.Directory;
import org.starmesh.daemon.status.Snapshot;

/** Writes the topology in Graphviz's DOT language. */
final class DotFormat {
    /** More prefixes would make a router's box so large that it hides the graph. */
    private static final int MAX_PREFIXES = 4;

    private static final String OWN_ROUTER = ", style=\"rounded,filled\", fillcolor=\"#cfe6f5\", penwidth=2";
    private static final String IN_TREE = ", color=\"#0072b2\", penwidth=2.5, weight=10";
    private static final String OUTSIDE_TREE = ", color=gray55, fontcolor=gray40, style=dashed";

    private DotFormat() {}

    static void write(Snapshot snapshot, Writer out) throws IOException {
        write(snapshot.topology(), snapshot, "The part of the mesh that %s knows", out);
    }

    /** @param title with %s for this router */
    static void write(Topology topology, Snapshot snapshot, String title, Writer out) throws IOException {
        out.write("digraph starmesh {\n");
        out.write(
                "  graph [label=" + quoted(caption(title, snapshot)) + ", fontname=\"sans-serif\", overlap=false];\n");
        out.write("  node [shape=box, style=rounded, fontname=\"sans-serif\", fontsize=11];\n");
        out.write("  edge [fontname=\"sans-serif\", fontsize=9];\n");
        for (Topology.Node node : topology.nodes()) {
            boolean own = snapshot.id().equals(Optional.of(node.id()));
            out.write("  " + quoted(node.id()) + " [label=" + quoted(label(node, snapshot.names()))
                    + (own ? OWN_ROUTER : "") + "];\n");
        }
        for (Topology.Edge edge : topology.edges()) {
            out.write("  " + quoted(edge.from()) + " -> " + quoted(edge.to()) + " [label=" + edge.cost()
                    + (edge.inSourceTree() ? IN_TREE : OUTSIDE_TREE) + "];\n");
        }
        out.write("}\n");
    }

    private static String caption(String title, Snapshot snapshot) {
        return title.formatted(snapshot.id().map(snapshot.names()::describe).orElse("this node")) + ", in mode "
                + snapshot.mode().label() + ".\nBold links are its source tree; numbers are costs.";
    }

    private static String label(Topology.Node node, Directory names) {
        List<String> prefixes = node.prefixes().stream()
                .map(Object::toString)
                .filter(prefix -> !prefix.equals(node.id() + "/32"))
                .toList();
        List<String> lines = new ArrayList<>(List.of(node.id().toString()));
        names.printedName(node.id()).ifPresent(lines::add);
        prefixes.stream().limit(MAX_PREFIXES).forEach(lines::add);
        if (prefixes.size() > MAX_PREFIXES) {
            lines.add("and " + (prefixes.size() - MAX_PREFIXES) + " more");
        }
        return String.join("\n", lines);
    }

    /** Graphviz reads HTML entities even in plain labels. */
    private static String quoted(Object text) {
        return text.toString()
                .replace("&", "&amp;")
                .replace("\\", "\\\\")
                .replace("\"", "\\\"")
                .lines()
                .collect(Collectors.joining("\\n", "\"", "\""));
    }
}
