package org.starmesh.daemon.fib;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/** Counts the installed routes that depend on each interface or address, and knows which of those may have failed them. */
final class Dependencies<K> {
    private final Map<K, Integer> routes = new HashMap<>();
    private final Set<K> inDoubt = new HashSet<>();

    /** A doubt ends with the last route that it concerns. */
    void count(K dependency, int change) {
        if (routes.merge(dependency, change, Integer::sum) == 0) {
            routes.remove(dependency);
            inDoubt.remove(dependency);
        }
    }

    /** Returns whether any route depends on it. */
    boolean doubt(K dependency) {
        boolean isUsed = routes.containsKey(dependency);
        if (isUsed) {
            inDoubt.add(dependency);
        }
        return isUsed;
    }

    boolean isAnyInDoubt() {
        return !inDoubt.isEmpty();
    }

    void clear() {
        routes.clear();
        inDoubt.clear();
    }
}
