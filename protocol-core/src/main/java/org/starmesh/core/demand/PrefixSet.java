package org.starmesh.core.demand;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Prefix;

/** The prefixes that one router announces. Immutable. */
public final class PrefixSet {
    public static final PrefixSet EMPTY = new PrefixSet(List.of());

    private final List<Prefix> sorted;
    private final PrefixTable<Prefix> table = new PrefixTable<>();

    public PrefixSet(List<Prefix> sorted) {
        this.sorted = sorted;
        sorted.forEach(prefix -> table.put(prefix, prefix));
    }

    public List<Prefix> toList() {
        return sorted;
    }

    public boolean contains(Prefix prefix) {
        return table.get(prefix) != null;
    }

    public @Nullable Prefix longestMatch(SearchTarget target) {
        return table.longestMatch(target);
    }

    public boolean answers(SearchTarget target) {
        return longestMatch(target) != null;
    }
}
