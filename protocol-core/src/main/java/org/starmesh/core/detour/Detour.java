package org.starmesh.core.detour;

import org.jspecify.annotations.Nullable;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;
import org.starmesh.core.sorted.SortedList;

/** The route that a router uses for a prefix which it has declined. Detours are ordered by their prefixes alone. */
public record Detour(Prefix prefix, DetourPath path) implements Comparable<Detour> {
    private static final DetourPath NO_PATH = DetourPath.ordinary(new RouterId(0), 0);

    /** Stands for the prefix's detour, whatever its path, in a search or a removal. */
    public static Detour key(Prefix prefix) {
        return new Detour(prefix, NO_PATH);
    }

    /** The prefix's path in the list, or null. */
    public static @Nullable DetourPath find(SortedList<Detour> detours, Prefix prefix) {
        Detour found = detours.find(key(prefix));
        return found == null ? null : found.path;
    }

    @Override
    public int compareTo(Detour other) {
        return prefix.compareTo(other.prefix);
    }
}
