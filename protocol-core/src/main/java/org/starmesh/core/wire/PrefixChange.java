package org.starmesh.core.wire;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.starmesh.core.Prefix;

/** The prefixes to add to and remove from one sorted list, to turn it into another. */
public record PrefixChange(List<Prefix> added, List<Prefix> removed) {
    public static final PrefixChange NONE = new PrefixChange(List.of(), List.of());

    public static PrefixChange between(List<Prefix> older, List<Prefix> newer) {
        return older.equals(newer) ? NONE : new PrefixChange(without(newer, older), without(older, newer));
    }

    public List<Prefix> applyTo(List<Prefix> older) throws MalformedException {
        if (equals(NONE)) {
            return older;
        }
        List<Prefix> newer = new ArrayList<>(without(without(older, removed), added));
        newer.addAll(added);
        if (newer.size() > 2 * Limits.PREFIXES) {
            throw new MalformedException("a list of prefixes is too long");
        }
        Collections.sort(newer);
        return List.copyOf(newer);
    }

    public String describe() {
        return added + (removed.isEmpty() ? "" : " and no longer " + removed);
    }

    private static List<Prefix> without(List<Prefix> all, List<Prefix> unwanted) {
        return all.stream()
                .filter(prefix -> Collections.binarySearch(unwanted, prefix) < 0)
                .toList();
    }
}
