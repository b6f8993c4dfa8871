package org.starmesh.map.format;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.starmesh.map.MeshMap;
import org.starmesh.text.Failure;
import org.starmesh.text.Names;

/**
 * Reads the dot that batadv-vis writes. It takes no other statements of that language, since the labels of another
 * program's graph would be misread as metrics.
 */
final class VisDot {
    private static final String NAME = "\"([^\"\\n]{1,200}+)\"";
    private static final Pattern GRAPH = Pattern.compile("digraph(?:\\s++\\w++)?\\s*+\\{");
    private static final Pattern CLUSTER = Pattern.compile("subgraph\\s*+\"cluster_([^\"\\n]{1,200}+)\"\\s*+\\{");
    private static final Pattern EDGE =
            Pattern.compile(NAME + "\\s*+->\\s*+" + NAME + "\\s*+\\[\\s*+label\\s*+=\\s*+" + NAME + "\\s*+];?");
    private static final Pattern MEMBER = Pattern.compile(NAME + "(?:\\s*+\\[peripheries=\\d])?;?");
    private static final Pattern END = Pattern.compile("}");
    /** The labels of edges to a router's clients, in newer and older releases. */
    private static final List<String> CLIENT_LABELS = List.of("TT", "HNA");

    private final String text;
    private final MapBuilder map;
    private final VisGraph graph;
    private final Matcher matcher;
    private int position;
    private int line = 1;

    private VisDot(String text, MapBuilder map) {
        this.text = text;
        this.map = map;
        graph = new VisGraph(map);
        matcher = GRAPH.matcher(text);
    }

    static boolean begins(String text) {
        return GRAPH.matcher(text.stripLeading()).lookingAt();
    }

    static MeshMap read(String text, MapBuilder map) throws Failure {
        VisDot reader = new VisDot(text, map);
        reader.advanceTo(0);
        while (reader.position < text.length()) {
            reader.require(GRAPH);
            reader.statements();
        }
        return reader.graph.finish();
    }

    private void statements() throws Failure {
        while (!take(END)) {
            int start = line;
            if (take(CLUSTER)) {
                cluster(start, matcher.group(1));
            } else {
                require(EDGE);
                if (!CLIENT_LABELS.contains(matcher.group(3))) {
                    graph.addEdge(start, matcher.group(1), matcher.group(2), matcher.group(3));
                }
            }
        }
    }

    private void cluster(int start, String primary) throws Failure {
        graph.addInterface(start, primary, primary);
        while (!take(END)) {
            require(MEMBER);
            graph.addInterface(start, primary, matcher.group(1));
        }
    }

    private void require(Pattern statement) throws Failure {
        if (position == text.length()) {
            throw map.wrong(line, "the graph ends before its closing brace", "copy all of it");
        } else if (!take(statement)) {
            String rest = text.substring(position).lines().findFirst().orElse("");
            throw map.wrong(line, Names.quoted(rest) + " is not what batadv-vis writes", MapFile.FORMATS);
        }
    }

    private boolean take(Pattern statement) {
        boolean isNext =
                matcher.usePattern(statement).region(position, text.length()).lookingAt();
        if (isNext) {
            advanceTo(matcher.end());
        }
        return isNext;
    }

    /** Also passes the white space that follows. */
    private void advanceTo(int end) {
        while (position < end || (position < text.length() && Character.isWhitespace(text.charAt(position)))) {
            line += text.charAt(position++) == '\n' ? 1 : 0;
        }
    }
}
