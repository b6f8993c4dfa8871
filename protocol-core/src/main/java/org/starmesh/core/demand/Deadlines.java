package org.starmesh.core.demand;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import org.starmesh.core.Router;

/** A deadline for each key. Finding the keys that are due takes no scan of the others. */
public final class Deadlines<K extends Comparable<K>> {
    private record Deadline<K extends Comparable<K>>(long at, K key) implements Comparable<Deadline<K>> {
        @Override
        public int compareTo(Deadline<K> other) {
            return at != other.at ? Long.compare(at, other.at) : key.compareTo(other.key);
        }
    }

    private final Map<K, Deadline<K>> byKey = new HashMap<>();
    private final NavigableSet<Deadline<K>> soonestFirst = new TreeSet<>();

    /** Returns whether the key is new. */
    public boolean set(K key, long at) {
        Deadline<K> deadline = new Deadline<>(at, key);
        Deadline<K> replaced = byKey.put(key, deadline);
        if (replaced != null) {
            soonestFirst.remove(replaced);
        }
        soonestFirst.add(deadline);
        return replaced == null;
    }

    /** An unordered view, which the caller must not change. */
    public Set<K> keys() {
        return byKey.keySet();
    }

    /** Removes the keys that are due, and returns them. */
    public List<K> takeDue(long now) {
        List<K> due = new ArrayList<>(0);
        while (now >= next()) {
            K key = Objects.requireNonNull(soonestFirst.pollFirst()).key();
            byKey.remove(key);
            due.add(key);
        }
        return due;
    }

    /** The earliest deadline, or {@link Router#NEVER} if there is none. */
    public long next() {
        return soonestFirst.isEmpty() ? Router.NEVER : soonestFirst.first().at();
    }
}
