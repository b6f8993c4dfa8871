package org.starmesh.daemon.sim;

import static org.starmesh.daemon.text.Names.quoted;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.starmesh.daemon.text.Failure;
import org.starmesh.daemon.text.Spelling;
import org.starmesh.daemon.text.Values;

/**
 * A node as the user wrote it, to be looked up once the mesh is known.
 *
 * @param where the flag, or the place in a file
 */
record NodeName(String text, String where) {
    private static final int MOST_LISTED = 12;

    /** Aliases are further names, such as labels and addresses. */
    int numberIn(List<String> names, Map<String, Integer> aliases) throws Failure {
        int exact = names.indexOf(text);
        if (exact >= 0) {
            return exact;
        }
        return IntStream.range(0, names.size())
                .filter(node -> names.get(node).equalsIgnoreCase(text))
                .boxed()
                .findFirst()
                .or(() -> Optional.ofNullable(aliases.get(Values.folded(text))))
                .orElseThrow(() -> new Failure(where + ": no node is called " + quoted(text), remedy(names)));
    }

    private String remedy(List<String> names) {
        return names.size() <= MOST_LISTED
                ? Spelling.suggest(text, names)
                : "their names go from " + quoted(names.get(0)) + " to " + quoted(names.get(names.size() - 1));
    }
}
