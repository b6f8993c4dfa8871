package org.starmesh.daemon.netstate;

import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Cost;
import org.starmesh.core.Prefix;
import org.starmesh.daemon.config.RedistributionRule;

/** What became of each prefix. Many prefixes share few outcomes, so totals over the outcomes are cheap. */
final class ExportLedger {
    /**
     * @param cost null if the prefix is not offered
     * @param exits the indexes of the interfaces that must forward for its sake
     * @param paths by which rules match its routes, dead or not
     * @param withheld whether it would be offered, but for a mode that has no source-specific routes
     */
    record Outcome(@Nullable Cost cost, boolean ipv4, Set<Integer> exits, Set<Exports.Path> paths, boolean withheld) {
        boolean isEmpty() {
            return cost == null && exits.isEmpty() && paths.isEmpty();
        }
    }

    /** What the outcomes ask of the kernel. Each value counts the outcomes that need its key; the families are true for IPv4. */
    record Needs(Map<Integer, Integer> exits, Map<String, Integer> uplinks, Map<Boolean, Integer> families) {
        private void count(Outcome outcome, int change) {
            outcome.exits.forEach(index -> count(exits, index, change));
            outcome.paths.forEach(path -> count(uplinks, path.interfaceName(), change));
            if (outcome.cost != null) {
                count(families, outcome.ipv4, change);
            }
        }

        private static <K> void count(Map<K, Integer> counts, K key, int change) {
            counts.merge(key, change, (before, _change) -> before + change == 0 ? null : before + change);
        }

        /** Equal for equal needs. */
        List<Set<?>> summary() {
            return List.of(Set.copyOf(exits.keySet()), Set.copyOf(uplinks.keySet()), Set.copyOf(families.keySet()));
        }
    }

    private static final class Share {
        final Outcome outcome;
        int prefixes;

        Share(Outcome outcome) {
            this.outcome = outcome;
        }
    }

    private final Map<Outcome, Share> shares = new HashMap<>();
    private final Map<Prefix, Share> offered = new HashMap<>();
    private final Map<Prefix, Share> others = new HashMap<>();
    private final Needs needs = new Needs(new HashMap<>(), new HashMap<>(), new HashMap<>());

    /** Kept only for the rules that were asked about. */
    private final Map<RedistributionRule, Set<Prefix>> byRule = new HashMap<>();

    void put(Prefix prefix, Outcome outcome) {
        Share before = offered.getOrDefault(prefix, others.get(prefix));
        if (before == null ? outcome.isEmpty() : before.outcome.equals(outcome)) {
            return;
        }
        if (before != null) {
            (before.outcome.cost == null ? others : offered).remove(prefix);
            before.outcome.paths.forEach(
                    path -> byRule.getOrDefault(path.rule(), new HashSet<>()).remove(prefix));
            if (--before.prefixes == 0) {
                shares.remove(before.outcome);
                needs.count(before.outcome, -1);
            }
        }
        if (!outcome.isEmpty()) {
            Share share = shares.computeIfAbsent(outcome, Share::new);
            if (share.prefixes++ == 0) {
                needs.count(outcome, 1);
            }
            (outcome.cost == null ? others : offered).put(prefix, share);
            outcome.paths.forEach(
                    path -> byRule.getOrDefault(path.rule(), new HashSet<>()).add(prefix));
        }
    }

    @Nullable
    Cost costOf(Prefix prefix) {
        Share share = offered.get(prefix);
        return share == null ? null : share.outcome.cost;
    }

    boolean isWithheld(Prefix prefix) {
        Share share = others.get(prefix);
        return share != null && share.outcome.withheld;
    }

    Set<Prefix> offered() {
        return Collections.unmodifiableSet(offered.keySet());
    }

    Needs needs() {
        return needs;
    }

    /** Each once. */
    Set<Outcome> outcomes() {
        return shares.keySet();
    }

    /** Looks at every prefix. */
    private Set<Prefix> prefixesWhere(Predicate<Outcome> wanted) {
        return Stream.concat(offered.entrySet().stream(), others.entrySet().stream())
                .filter(entry -> wanted.test(entry.getValue().outcome))
                .map(Map.Entry::getKey)
                .collect(Collectors.toCollection(HashSet::new));
    }

    Set<Prefix> matchedBy(RedistributionRule rule) {
        return byRule.computeIfAbsent(
                rule,
                _rule -> prefixesWhere(outcome ->
                        outcome.paths.stream().anyMatch(path -> path.rule().equals(rule))));
    }

    void forgetRules() {
        byRule.clear();
    }
}
