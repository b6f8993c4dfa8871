package org.starmesh.core.sorted;

import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.RandomAccess;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * An immutable sorted list, stored in chunks. A changed copy shares every chunk that the change does not touch, and
 * comparing two versions skips the chunks that they share. No two elements rank the same.
 */
public final class SortedList<T extends Comparable<? super T>> extends AbstractList<T> implements RandomAccess {
    private static final int MAX_CHUNK = 256;

    /** None is empty. */
    private final List<List<T>> chunks;

    /** For each chunk, the index after its last element. */
    private final int[] ends;

    private SortedList(List<List<T>> chunks) {
        this.chunks = List.copyOf(chunks);
        ends = new int[chunks.size()];
        for (int chunk = 0; chunk < ends.length; chunk++) {
            ends[chunk] = startOf(chunk) + chunks.get(chunk).size();
        }
    }

    public static <T extends Comparable<? super T>> SortedList<T> empty() {
        return new SortedList<T>(List.of());
    }

    /** The elements must be in ascending order. */
    public static <T extends Comparable<? super T>> SortedList<T> of(List<T> sorted) {
        if (sorted instanceof SortedList<T> itself) {
            return itself;
        }
        List<List<T>> chunks = new ArrayList<>();
        addInChunks(sorted, chunks);
        return new SortedList<>(chunks);
    }

    /** How many of the lists' elements take no memory of their own, since an earlier list has the same chunk. */
    public static <T extends Comparable<? super T>> int sharedElements(List<SortedList<T>> lists) {
        Set<List<T>> seen = Collections.newSetFromMap(new IdentityHashMap<>());
        int shared = 0;
        for (SortedList<T> list : lists) {
            for (List<T> chunk : list.chunks) {
                shared += seen.add(chunk) ? 0 : chunk.size();
            }
        }
        return shared;
    }

    private static <T> void addInChunks(List<T> elements, List<List<T>> chunks) {
        long count = (elements.size() + MAX_CHUNK - 1L) / MAX_CHUNK;
        for (long part = 0; part < count; part++) {
            chunks.add(List.copyOf(elements.subList(
                    (int) (part * elements.size() / count), (int) ((part + 1) * elements.size() / count))));
        }
    }

    @Override
    public int size() {
        return startOf(ends.length);
    }

    @Override
    public T get(int index) {
        int found = Arrays.binarySearch(ends, Objects.checkIndex(index, size()));
        int chunk = found < 0 ? -found - 1 : found + 1;
        return chunks.get(chunk).get(index - startOf(chunk));
    }

    private int startOf(int chunk) {
        return chunk == 0 ? 0 : ends[chunk - 1];
    }

    /** The element that ranks the same as the key, or null. */
    public @Nullable T find(T key) {
        if (chunks.isEmpty()) {
            return null;
        }
        List<T> chunk = chunks.get(chunkFor(key));
        int index = Collections.binarySearch(chunk, key);
        return index < 0 ? null : chunk.get(index);
    }

    /** Like {@link #contains}, but by binary search. */
    public boolean has(T key) {
        return find(key) != null;
    }

    /** The last chunk that starts at or before the key, or else the first. */
    private int chunkFor(T key) {
        int low = 0;
        for (int high = chunks.size() - 1; low < high; ) {
            int middle = (low + high + 1) >>> 1;
            if (chunks.get(middle).get(0).compareTo(key) <= 0) {
                low = middle;
            } else {
                high = middle - 1;
            }
        }
        return low;
    }

    /** Removes, and then adds. Both lists are sorted. An added element replaces the one that ranks the same. */
    public SortedList<T> with(List<T> added, List<T> removed) {
        if (chunks.isEmpty() || (added.isEmpty() && removed.isEmpty())) {
            return added.isEmpty() ? this : of(added);
        }
        List<List<T>> changed = new ArrayList<>(chunks.size() + 1);
        int nextAdded = 0;
        int nextRemoved = 0;
        for (int chunk = 0; chunk < chunks.size(); chunk++) {
            int addedEnd = endWithin(chunk, added, nextAdded);
            int removedEnd = endWithin(chunk, removed, nextRemoved);
            if (addedEnd == nextAdded && removedEnd == nextRemoved) {
                changed.add(chunks.get(chunk));
            } else {
                List<T> merged = merge(
                        chunks.get(chunk),
                        added.subList(nextAdded, addedEnd),
                        removed.subList(nextRemoved, removedEnd));
                // Without this, removals would leave ever more chunks with hardly anything in them.
                if (merged.size() < MAX_CHUNK / 4 && !changed.isEmpty()) {
                    merged.addAll(0, changed.remove(changed.size() - 1));
                }
                addInChunks(merged, changed);
            }
            nextAdded = addedEnd;
            nextRemoved = removedEnd;
        }
        return new SortedList<>(changed);
    }

    /** The index of the first key, from the given one on, that belongs after the chunk. */
    private int endWithin(int chunk, List<T> keys, int from) {
        if (chunk == chunks.size() - 1) {
            return keys.size();
        }
        int end = from;
        while (end < keys.size()
                && keys.get(end).compareTo(chunks.get(chunk + 1).get(0)) < 0) {
            end++;
        }
        return end;
    }

    private List<T> merge(List<T> chunk, List<T> added, List<T> removed) {
        List<T> merged = new ArrayList<>(added);
        for (T element : chunk) {
            if (Collections.binarySearch(removed, element) < 0 && Collections.binarySearch(added, element) < 0) {
                merged.add(element);
            }
        }
        Collections.sort(merged);
        return merged;
    }

    /** Names, in order, the elements that are new or replaced since the older list, and those that have gone. */
    public void changesSince(SortedList<T> older, Consumer<T> added, Consumer<T> removed) {
        Cursor<T> was = new Cursor<>(older.chunks);
        Cursor<T> is = new Cursor<>(chunks);
        while (!was.isDone() || !is.isDone()) {
            if (was.trySkipSharedChunk(is)) {
                continue;
            }
            int order = was.isDone() ? 1 : is.isDone() ? -1 : was.peek().compareTo(is.peek());
            if (order < 0) {
                removed.accept(was.take());
            } else if (order > 0) {
                added.accept(is.take());
            } else {
                T element = is.take();
                if (!element.equals(was.take())) {
                    added.accept(element);
                }
            }
        }
    }

    @Override
    public boolean equals(@Nullable Object other) {
        if (!(other instanceof SortedList<?> list)) {
            return super.equals(other);
        }
        if (list.size() != size()) {
            return false;
        }
        Cursor<?> mine = new Cursor<>(chunks);
        Cursor<?> theirs = new Cursor<>(list.chunks);
        while (!mine.isDone()) {
            if (!mine.trySkipSharedChunk(theirs) && !mine.take().equals(theirs.take())) {
                return false;
            }
        }
        return true;
    }

    @Override
    public int hashCode() {
        return super.hashCode();
    }

    private static final class Cursor<T> {
        private final List<List<T>> chunks;
        private int chunk;
        private int offset;

        Cursor(List<List<T>> chunks) {
            this.chunks = chunks;
        }

        boolean isDone() {
            return chunk == chunks.size();
        }

        /** Moves both cursors past their chunk if they are at the start of the very same one, and returns whether it did. */
        @SuppressWarnings("ReferenceEquality")
        boolean trySkipSharedChunk(Cursor<?> other) {
            boolean shared = isAtChunkStart() && other.isAtChunkStart() && (Object) chunk() == other.chunk();
            if (shared) {
                skipChunk();
                other.skipChunk();
            }
            return shared;
        }

        private boolean isAtChunkStart() {
            return offset == 0 && !isDone();
        }

        List<T> chunk() {
            return chunks.get(chunk);
        }

        T peek() {
            return chunk().get(offset);
        }

        T take() {
            T element = peek();
            if (++offset == chunk().size()) {
                skipChunk();
            }
            return element;
        }

        void skipChunk() {
            chunk++;
            offset = 0;
        }
    }
}
