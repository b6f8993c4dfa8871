package org.starmesh.core.demand;

import java.util.BitSet;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;

/** A map from prefixes that also finds the longest match. */
public final class PrefixTable<V> {
    private final NavigableMap<Prefix, V> entries = new TreeMap<>();
    private final BitSet lengthsSeen = new BitSet();

    public void put(Prefix prefix, V value) {
        lengthsSeen.set(prefix.length());
        entries.put(prefix, value);
    }

    public @Nullable V get(Prefix prefix) {
        return entries.get(prefix);
    }

    /** Ordered by prefix. Entries may be removed through it, but not added. */
    public Map<Prefix, V> entries() {
        return entries;
    }

    /** The entries of this prefix and of the more specific prefixes inside it. */
    public Stream<Map.Entry<Prefix, V>> within(Prefix prefix) {
        return entries.tailMap(prefix).entrySet().stream()
                .takeWhile(entry -> prefix.contains(entry.getKey().address()));
    }

    /** Source-specific prefixes sort last, so the last prefix tells. */
    public boolean hasSourceSpecific() {
        return !entries.isEmpty() && entries.lastKey().isSourceSpecific();
    }

    public @Nullable Prefix longestMatch(SearchTarget target) {
        Address address = target.address();
        for (int length = lengthsSeen.previousSetBit(address.bitLength());
                length >= target.minLength();
                length = lengthsSeen.previousSetBit(length - 1)) {
            Prefix prefix = new Prefix(address.masked(length), length);
            if (entries.containsKey(prefix)) {
                return prefix;
            }
        }
        return null;
    }

    public @Nullable V find(SearchTarget target) {
        Prefix match = longestMatch(target);
        return match == null ? null : entries.get(match);
    }
}
