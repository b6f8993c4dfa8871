package org.starmesh.text.input;

import java.util.Collection;
import java.util.Locale;
import java.util.Optional;
import org.starmesh.text.Names;

/** Guesses which word was meant. */
public final class Spelling {
    private static final int MAX_WORD_CHARS = 64;

    private Spelling() {}

    /** A remedy for an unknown word: it names the choice that is close in spelling, or else lists all the choices. */
    public static String suggest(String word, Collection<String> choices) {
        return nearest(word, choices)
                .map(near -> "did you mean '" + near + "'?")
                .orElse("choose one of " + Names.join(", ", choices));
    }

    /** The choice that is closest in spelling, if any is close. The choices must be in lower case. */
    public static Optional<String> nearest(String word, Collection<String> choices) {
        if (word.length() > MAX_WORD_CHARS) {
            return Optional.empty();
        }
        String typed = word.toLowerCase(Locale.ROOT);
        String best = null;
        int fewestEdits = Integer.MAX_VALUE;
        for (String choice : choices) {
            int edits = edits(typed, choice);
            boolean near = edits <= Math.max(1, choice.length() / 3)
                    || (typed.length() >= 3 && (choice.startsWith(typed) || typed.startsWith(choice)));
            if (near && edits < fewestEdits) {
                best = choice;
                fewestEdits = edits;
            }
        }
        return Optional.ofNullable(best);
    }

    /** The edit distance, counting insertions, deletions, replacements and swaps of adjacent characters. */
    private static int edits(String from, String to) {
        int[][] cost = new int[from.length() + 1][to.length() + 1];
        for (int i = 0; i <= from.length(); i++) {
            for (int j = 0; j <= to.length(); j++) {
                if (i == 0 || j == 0) {
                    cost[i][j] = i + j;
                    continue;
                }
                int replaced = cost[i - 1][j - 1] + (from.charAt(i - 1) == to.charAt(j - 1) ? 0 : 1);
                cost[i][j] = Math.min(replaced, 1 + Math.min(cost[i - 1][j], cost[i][j - 1]));
                if (i > 1
                        && j > 1
                        && from.charAt(i - 1) == to.charAt(j - 2)
                        && from.charAt(i - 2) == to.charAt(j - 1)) {
                    cost[i][j] = Math.min(cost[i][j], cost[i - 2][j - 2] + 1);
                }
            }
        }
        return cost[from.length()][to.length()];
    }
}
