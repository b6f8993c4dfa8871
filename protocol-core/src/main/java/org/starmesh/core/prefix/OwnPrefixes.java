package org.starmesh.core.prefix;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.starmesh.core.Capacity;
import org.starmesh.core.Cost;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;
import org.starmesh.core.sorted.SortedList;

/** What this router announces, grouped by cost. Immutable. */
public final class OwnPrefixes {
    public static final Cost FREE = new Cost(0);
    public static final OwnPrefixes NONE = new OwnPrefixes(SortedList.empty(), Map.of());

    private record Group(int cost, boolean sourceSpecific) {
        static final Group DIRECT = new Group(0, false);

        /** A source-specific prefix needs a stub, and the link to a stub costs at least 1. */
        static Group of(Prefix prefix, Cost cost) {
            int least = prefix.isSourceSpecific() ? 1 : 0;
            return new Group(
                    Math.max(least, Math.min(cost.value(), Cost.LINK_LIMIT.value())), prefix.isSourceSpecific());
        }
    }

    private final SortedList<Prefix> all;
    private final Map<Group, SortedList<Prefix>> groups;

    private OwnPrefixes(SortedList<Prefix> all, Map<Group, SortedList<Prefix>> groups) {
        this.all = all;
        this.groups = groups;
    }

    /** What remains of the prefixes in a mode that has no stubs. */
    public static Map<Prefix, Cost> withoutCostsAndSources(Map<Prefix, Cost> prefixes) {
        return prefixes.keySet().stream()
                .filter(prefix -> !prefix.isSourceSpecific())
                .collect(Collectors.toMap(prefix -> prefix, _prefix -> FREE));
    }

    /**
     * Withdraws, and then announces. Prefixes that cannot be routed are left out.
     *
     * @param onLimit is run if {@link Capacity#FULL} keeps any prefix out
     */
    public OwnPrefixes with(Map<Prefix, Cost> announced, Set<Prefix> withdrawn, Runnable onLimit) {
        SortedList<Prefix> kept =
                all.with(List.of(), withdrawn.stream().sorted().toList());
        int room = Capacity.FULL.prefixes() - kept.size();
        List<Prefix> added = new ArrayList<>();
        Map<Group, List<Prefix>> addedByGroup = new LinkedHashMap<>();
        for (Map.Entry<Prefix, Cost> each : new TreeMap<>(announced).entrySet()) {
            Prefix prefix = each.getKey();
            if (prefix.isRoutable() && (kept.has(prefix) || --room >= 0)) {
                added.add(prefix);
                addedByGroup
                        .computeIfAbsent(Group.of(prefix, each.getValue()), _group -> new ArrayList<>())
                        .add(prefix);
            }
        }
        if (room < 0) {
            onLimit.run();
        }
        List<Prefix> touched = Stream.concat(withdrawn.stream(), added.stream())
                .filter(all::has)
                .sorted()
                .toList();
        Map<Group, SortedList<Prefix>> changed = new LinkedHashMap<>(groups);
        addedByGroup.keySet().forEach(group -> changed.putIfAbsent(group, SortedList.empty()));
        changed.replaceAll((group, prefixes) -> prefixes.with(addedByGroup.getOrDefault(group, List.of()), touched));
        changed.values().removeIf(List::isEmpty);
        return new OwnPrefixes(kept.with(added, List.of()), changed);
    }

    public SortedList<Prefix> all() {
        return all;
    }

    /** The prefixes that the router announces under its own id: those with neither a cost nor a source. */
    public SortedList<Prefix> direct() {
        return groups.getOrDefault(Group.DIRECT, SortedList.empty());
    }

    /** The other prefixes, by the stub that announces them. No list is empty. */
    public Map<Stub, SortedList<Prefix>> stubsOf(RouterId owner) {
        Map<Stub, SortedList<Prefix>> stubs = new LinkedHashMap<>();
        groups.forEach((group, prefixes) -> {
            if (!group.equals(Group.DIRECT)) {
                stubs.put(new Stub(owner, group.cost(), group.sourceSpecific()), prefixes);
            }
        });
        return stubs;
    }
}
