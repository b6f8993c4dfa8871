package org.starmesh.core.wire;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.starmesh.core.Capacity;
import org.starmesh.core.Prefix;
import org.starmesh.core.sorted.SortedList;

/** The prefixes to add to and remove from one sorted list, to turn it into another. */
public record PrefixChange(List<Prefix> added, List<Prefix> removed) {
    public static final PrefixChange NONE = new PrefixChange(List.of(), List.of());

    public static PrefixChange between(List<Prefix> older, List<Prefix> newer) {
        List<Prefix> added = new ArrayList<>();
        List<Prefix> removed = new ArrayList<>();
        SortedList.of(newer).changesSince(SortedList.of(older), added::add, removed::add);
        return new PrefixChange(added, removed);
    }

    public SortedList<Prefix> applyTo(List<Prefix> older) throws MalformedException {
        SortedList<Prefix> newer = SortedList.of(older).with(added, removed);
        if (newer.size() > 2 * Capacity.FULL.prefixes()) {
            throw new MalformedException("a list of prefixes is too long");
        }
        return newer;
    }

    /** The part of the change that is source-specific, or the part that is not. */
    public PrefixChange part(boolean sourceSpecific) {
        Predicate<Prefix> inPart = prefix -> prefix.isSourceSpecific() == sourceSpecific;
        return new PrefixChange(
                added.stream().filter(inPart).toList(),
                removed.stream().filter(inPart).toList());
    }

    /** Both changes as one. */
    public PrefixChange and(PrefixChange other) {
        return new PrefixChange(union(added, other.added), union(removed, other.removed));
    }

    public String describe() {
        return added + (removed.isEmpty() ? "" : " and no longer " + removed);
    }

    private static List<Prefix> union(List<Prefix> one, List<Prefix> other) {
        return other.isEmpty() ? one : SortedList.of(one).with(other, List.of());
    }
}
