package org.starmesh.daemon.netstate;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;

/** A map that finds the prefixes around and inside a destination without a look at the others. Sources are ignored in that. */
final class NestedPrefixes<V> {
    private static final Comparator<Prefix> BY_DESTINATION = (one, other) -> {
        int order = one.address().compareTo(other.address());
        order = order != 0 ? order : one.length() - other.length();
        return order != 0 ? order : one.compareTo(other);
    };

    private final TreeMap<Prefix, V> values = new TreeMap<>(BY_DESTINATION);

    /** The lengths that have ever occurred. No other needs a look-up. */
    private final BitSet lengths = new BitSet();

    static <V> NestedPrefixes<V> of(Map<Prefix, V> entries) {
        NestedPrefixes<V> nested = new NestedPrefixes<>();
        entries.forEach(nested::put);
        return nested;
    }

    @Nullable
    V get(Prefix prefix) {
        return values.get(prefix);
    }

    void put(Prefix prefix, V value) {
        values.put(prefix, value);
        lengths.set(prefix.length());
    }

    void remove(Prefix prefix) {
        values.remove(prefix);
    }

    Set<Prefix> prefixes() {
        return Collections.unmodifiableSet(values.keySet());
    }

    /** Those that hold the destination, or equal it, longest first. */
    List<Prefix> around(Prefix inner) {
        List<Prefix> found = new ArrayList<>();
        for (int length = lengths.previousSetBit(inner.length());
                length >= 0;
                length = lengths.previousSetBit(length - 1)) {
            Address address = inner.address().masked(length);
            for (Prefix each = values.ceilingKey(new Prefix(address, length));
                    each != null && each.length() == length && each.address().equals(address);
                    each = values.higherKey(each)) {
                found.add(each);
            }
        }
        return found;
    }

    /** Those that lie inside the destination, or equal it. The stream is lazy. */
    Stream<Prefix> inside(Prefix outer) {
        return Stream.iterate(
                values.ceilingKey(outer.destination()),
                each -> each != null && outer.contains(each.address()),
                values::higherKey);
    }
}
