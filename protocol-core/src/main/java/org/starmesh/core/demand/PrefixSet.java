package org.starmesh.core.demand;

import java.util.Collections;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;
import org.starmesh.core.sorted.SortedList;

/** Searches the sorted prefixes of one router in place, so that a changed list needs no new index. */
public record PrefixSet(SortedList<Prefix> sorted) {
    public static final PrefixSet EMPTY = new PrefixSet(SortedList.empty());

    public boolean contains(Prefix prefix) {
        return sorted.has(prefix);
    }

    /**
     * The last prefix that sorts before the address is the longest match, if it holds the address. If it does not, any
     * match holds them both, so the search goes on from the bits that they share.
     */
    public @Nullable Prefix longestMatch(SearchTarget target) {
        Address address = target.address();
        for (int length = address.bitLength(); length >= target.minLength(); ) {
            int found = Collections.binarySearch(sorted, new Prefix(address.masked(length), length));
            Prefix before = found == -1 ? null : sorted.get(found >= 0 ? found : -found - 2);
            if (before == null || before.address().isIpv4() != address.isIpv4()) {
                return null;
            }
            if (before.contains(address)) {
                return before.length() >= target.minLength() ? before : null;
            }
            do {
                length--;
            } while (!before.address().masked(length).equals(address.masked(length)));
        }
        return null;
    }

    public boolean answers(SearchTarget target) {
        return longestMatch(target) != null;
    }

    /** Whether the set has this prefix or a more specific one inside it. */
    public boolean hasAnyWithin(Prefix prefix) {
        int found = Collections.binarySearch(sorted, prefix);
        return found >= 0
                || (-found - 1 < sorted.size()
                        && prefix.contains(sorted.get(-found - 1).address()));
    }
}
