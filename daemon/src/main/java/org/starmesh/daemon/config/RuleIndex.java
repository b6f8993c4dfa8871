package org.starmesh.daemon.config;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.starmesh.core.Prefix;

/**
 * Finds the entries whose {@link PrefixRule} matches a prefix. That costs one look-up for each prefix length that the
 * rules use, however many rules there are. Immutable.
 */
public final class RuleIndex<T> {
    private final Function<T, PrefixRule> ruleOf;

    /** The key is a rule's prefix together with its source. */
    private final Map<Prefix, List<T>> entries = new HashMap<>();

    private final BitSet lengths = new BitSet();

    /** Length 0 stands for the rules without a source. */
    private final BitSet sourceLengths = new BitSet();

    public RuleIndex(Collection<T> all, Function<T, PrefixRule> ruleOf) {
        this.ruleOf = ruleOf;
        for (T entry : all) {
            PrefixRule rule = ruleOf.apply(entry);
            Prefix source = rule.source();
            entries.computeIfAbsent(keyOf(rule), key -> new ArrayList<>()).add(entry);
            lengths.set(rule.prefix().length());
            sourceLengths.set(source == null ? 0 : source.length());
        }
    }

    private static Prefix keyOf(PrefixRule rule) {
        Prefix source = rule.source();
        return source == null ? rule.prefix() : rule.prefix().from(source);
    }

    /** The entries with this rule's prefix and source, whatever their lengths. */
    List<T> tiedWith(PrefixRule rule) {
        return entries.getOrDefault(keyOf(rule), List.of());
    }

    /** Of the entries that match, those with the longest prefix, and of these, those with the longest source. */
    public List<T> mostSpecific(Prefix prefix) {
        return find(prefix, true);
    }

    /** Every entry that matches, the most specific first. */
    public List<T> matching(Prefix prefix) {
        return find(prefix, false);
    }

    private List<T> find(Prefix prefix, boolean stopsAtFirst) {
        List<T> found = new ArrayList<>();
        Prefix source = prefix.source();
        for (int length = lengths.previousSetBit(prefix.length());
                length >= 0;
                length = lengths.previousSetBit(length - 1)) {
            Prefix around = shortened(prefix, length);
            for (int sourceLength = sourceLengths.previousSetBit(source == null ? 0 : source.length());
                    sourceLength >= 0;
                    sourceLength = sourceLengths.previousSetBit(sourceLength - 1)) {
                Prefix key = source == null ? around : around.from(shortened(source, sourceLength));
                for (T entry : entries.getOrDefault(key, List.of())) {
                    if (ruleOf.apply(entry).matches(prefix)) {
                        found.add(entry);
                    }
                }
                if (stopsAtFirst && !found.isEmpty()) {
                    return found;
                }
            }
        }
        return found;
    }

    private static Prefix shortened(Prefix prefix, int length) {
        return new Prefix(prefix.address().masked(length), length);
    }
}
