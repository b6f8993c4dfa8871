package org.starmesh.core.tree;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.starmesh.core.RouterId;
import org.starmesh.core.wire.MalformedException;

/** The links that one router uses to reach every other. Immutable; its entries are numbered in the order of their tails. */
public final class SourceTree {
    /** The most routers in a network. */
    public static final int MOST_ROUTERS = 20_000;

    /** The parent of an entry whose link starts at the root. */
    public static final int ROOT = -1;

    private static final int MISSING = -2;

    private final RouterId root;
    private final LinkState[] links;

    /** Offset by the sign bit, so that a signed search finds unsigned ids. */
    private final int[] tails;

    private final int[] parents;
    private final int[] distances;
    private final int[] parentsFirst;
    private final int connected;

    private SourceTree(RouterId root, List<LinkState> sorted) {
        this.root = root;
        links = sorted.toArray(new LinkState[0]);
        tails = new int[links.length];
        parents = new int[links.length];
        distances = new int[links.length];
        parentsFirst = new int[links.length];
        for (int entry = 0; entry < links.length; entry++) {
            tails[entry] = links[entry].tail().bits() ^ Integer.MIN_VALUE;
        }
        connected = walkFromRoot();
    }

    public static SourceTree empty(RouterId root) {
        return new SourceTree(root, List.of());
    }

    /** The links, in any order, must form a tree. */
    public static SourceTree of(RouterId root, List<LinkState> links) {
        List<LinkState> sorted = new ArrayList<>(links);
        sorted.sort(LinkState.BY_TAIL);
        SourceTree tree = new SourceTree(root, sorted);
        if (tree.connected != tree.size()) {
            throw new IllegalArgumentException("not a tree from " + root + ": " + links);
        }
        return tree;
    }

    /**
     * Deletes are implicit: a new link replaces the one into the same tail, and a removed router takes with it
     * whatever still hangs below it. Both lists are sorted by tail.
     */
    SourceTree with(List<LinkState> changed, List<RouterId> removed) throws MalformedException {
        if (changed.isEmpty() && removed.isEmpty()) {
            return this;
        }
        Set<RouterId> gone = new HashSet<>(removed);
        List<LinkState> merged = new ArrayList<>(links.length + changed.size());
        int next = 0;
        for (LinkState old : links) {
            boolean replaced = false;
            while (next < changed.size() && changed.get(next).tail().compareTo(old.tail()) <= 0) {
                replaced = changed.get(next).tail().equals(old.tail());
                merged.add(changed.get(next++));
            }
            if (!replaced && (gone.isEmpty() || !gone.contains(old.tail()))) {
                merged.add(old);
            }
        }
        merged.addAll(changed.subList(next, changed.size()));
        if (merged.size() > 2 * MOST_ROUTERS) {
            throw new MalformedException("a tree has more than " + MOST_ROUTERS + " routers");
        }
        SourceTree tree = new SourceTree(root, merged).pruned();
        for (LinkState link : changed) {
            if (tree.entryOf(link.tail()) < 0) {
                throw new MalformedException("a link does not hang from the tree's root");
            }
        }
        return tree;
    }

    public RouterId root() {
        return root;
    }

    public int size() {
        return links.length;
    }

    public LinkState link(int entry) {
        return links[entry];
    }

    /** The entry of the link's head, or {@link #ROOT}. */
    public int parent(int entry) {
        return parents[entry];
    }

    /** The root's promise for the entry's tail. */
    public int distance(int entry) {
        return distances[entry];
    }

    /** The entries in an order that puts each after its parent. */
    public int parentsFirst(int position) {
        return parentsFirst[position];
    }

    /** Negative if the router is the root or is not in the tree. */
    public int entryOf(RouterId router) {
        return Arrays.binarySearch(tails, router.bits() ^ Integer.MIN_VALUE);
    }

    public boolean reaches(RouterId router) {
        return router.equals(root) || entryOf(router) >= 0;
    }

    /** From the root to the router, both included; only the root if the router is not in the tree. */
    public List<RouterId> pathTo(RouterId router) {
        List<RouterId> path = new ArrayList<>();
        for (int entry = entryOf(router); entry >= 0; entry = parents[entry]) {
            path.add(links[entry].tail());
        }
        path.add(root);
        Collections.reverse(path);
        return path;
    }

    private SourceTree pruned() {
        if (connected == links.length) {
            return this;
        }
        List<LinkState> kept = new ArrayList<>(connected);
        for (int entry = 0; entry < links.length; entry++) {
            if (distances[entry] > 0) {
                kept.add(links[entry]);
            }
        }
        return new SourceTree(root, kept);
    }

    /** Fills in parents, order and distances, and returns how many entries hang from the root. */
    private int walkFromRoot() {
        int[] firstChild = new int[links.length];
        int[] nextSibling = new int[links.length];
        Arrays.fill(firstChild, MISSING);
        int found = 0;
        for (int entry = 0; entry < links.length; entry++) {
            RouterId head = links[entry].head();
            int parent = head.bits() == root.bits() ? ROOT : entryOf(head);
            if (head.bits() == root.bits()) {
                distances[entry] = links[entry].cost();
                parentsFirst[found++] = entry;
            } else if (parent >= 0) {
                nextSibling[entry] = firstChild[parent];
                firstChild[parent] = entry;
            }
            parents[entry] = parent;
        }
        for (int position = 0; position < found; position++) {
            int parent = parentsFirst[position];
            for (int child = firstChild[parent]; child != MISSING; child = nextSibling[child]) {
                distances[child] = distances[parent] + links[child].cost();
                parentsFirst[found++] = child;
            }
        }
        return found;
    }
}
