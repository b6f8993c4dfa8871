package org.starmesh.core.sorted;

import java.util.List;
import java.util.TreeSet;

/** Gathers single changes to a {@link SortedList}, and applies them together when the list is next wanted. */
public final class SortedListEditor<T extends Comparable<? super T>> {
    private final TreeSet<T> added = new TreeSet<>();
    private final TreeSet<T> removed = new TreeSet<>();
    private SortedList<T> list;

    public SortedListEditor(SortedList<T> start) {
        list = start;
    }

    /** Replaces the element that ranks the same, if there is one. */
    public void put(T element) {
        added.remove(element);
        removed.remove(element);
        if (!element.equals(list.find(element))) {
            added.add(element);
        }
    }

    public void remove(T key) {
        added.remove(key);
        if (list.has(key)) {
            removed.add(key);
        }
    }

    /** The same object is returned until something changes. */
    public SortedList<T> toList() {
        list = list.with(List.copyOf(added), List.copyOf(removed));
        added.clear();
        removed.clear();
        return list;
    }
}
