package org.starmesh.core.tree;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.starmesh.core.Capacity;
import org.starmesh.core.RouterId;
import org.starmesh.core.wire.MalformedException;

/**
 * The links that one router, the root, uses to reach every other router. Immutable. An entry is the index of a link;
 * entries are in the order of their links' tails.
 */
public final class SourceTree {

    /** The parent of an entry whose link starts at the root. */
    public static final int ROOT = -1;

    private static final int MISSING = -2;

    private final RouterId root;
    private final LinkState[] links;

    private final int[] tails;

    private final int[] parents;
    private final int[] costs;
    private final int[] distances;
    private final int[] parentsFirst;
    private final int connected;

    private SourceTree(RouterId root, LinkState[] links, int[] tails, int[] parents, int[] costs) {
        this.root = root;
        this.links = links;
        this.tails = tails;
        this.parents = parents;
        this.costs = costs;
        distances = new int[links.length];
        parentsFirst = new int[links.length];
        connected = walkFromRoot();
    }

    private static SourceTree ofSorted(RouterId root, List<LinkState> sorted) {
        LinkState[] links = sorted.toArray(new LinkState[0]);
        int[] tails = new int[links.length];
        int[] parents = new int[links.length];
        int[] costs = new int[links.length];
        for (int entry = 0; entry < links.length; entry++) {
            tails[entry] = key(links[entry].tail());
            costs[entry] = links[entry].cost();
        }
        for (int entry = 0; entry < links.length; entry++) {
            parents[entry] = parentOf(links[entry], root, tails);
        }
        return new SourceTree(root, links, tails, parents, costs);
    }

    public static SourceTree empty(RouterId root) {
        return ofSorted(root, List.of());
    }

    /** The links, in any order, must form a tree. */
    public static SourceTree of(RouterId root, List<LinkState> links) {
        long[] order = new long[links.size()];
        Arrays.setAll(order, i -> ((long) key(links.get(i).tail()) << 32) | i);
        Arrays.sort(order);
        List<LinkState> sorted = new ArrayList<>(order.length);
        for (long each : order) {
            sorted.add(links.get((int) each));
        }
        SourceTree tree = ofSorted(root, sorted);
        if (tree.connected != tree.size()) {
            throw new IllegalArgumentException("not a tree from " + root + ": " + links);
        }
        return tree;
    }

    /**
     * Applies a delta. Deletes are implicit: a new link replaces the link into the same tail, and a removed router
     * takes its remaining subtree with it. Both lists are sorted by tail.
     */
    SourceTree with(List<LinkState> changed, List<RouterId> removed) throws MalformedException {
        if (changed.isEmpty() && removed.isEmpty()) {
            return this;
        }
        boolean sameRouters = removed.isEmpty() && changed.stream().allMatch(link -> entryOf(link.tail()) >= 0);
        SourceTree tree = (sameRouters ? rewired(changed) : merged(changed, removed)).pruned();
        for (LinkState link : changed) {
            if (tree.entryOf(link.tail()) < 0) {
                throw new MalformedException("a link does not hang from the tree's root");
            }
        }
        return tree;
    }

    /** The fast path for an update that adds and removes no router, so that every entry keeps its index. */
    private SourceTree rewired(List<LinkState> changed) {
        LinkState[] newLinks = links.clone();
        int[] newParents = parents.clone();
        int[] newCosts = costs.clone();
        for (LinkState link : changed) {
            int entry = entryOf(link.tail());
            newLinks[entry] = link;
            newParents[entry] = parentOf(link, root, tails);
            newCosts[entry] = link.cost();
        }
        return new SourceTree(root, newLinks, tails, newParents, newCosts);
    }

    private SourceTree merged(List<LinkState> changed, List<RouterId> removed) throws MalformedException {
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
        if (merged.size() > 2 * Capacity.FULL.routers()) {
            throw new MalformedException("a tree has more than " + Capacity.FULL.routers() + " routers");
        }
        return ofSorted(root, merged);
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

    /** The cost of the path from the root to the entry's tail. */
    public int distance(int entry) {
        return distances[entry];
    }

    /** The entries in an order that puts each after its parent. */
    public int parentsFirst(int position) {
        return parentsFirst[position];
    }

    /** Negative if the router is the root or is not in the tree. */
    public int entryOf(RouterId router) {
        return Arrays.binarySearch(tails, key(router));
    }

    /** For each entry, the entry with the same link state in the other tree, or a negative number. */
    public int[] entriesIn(SourceTree other) {
        int[] found = new int[links.length];
        int theirs = 0;
        for (int entry = 0; entry < links.length; entry++) {
            while (theirs < other.tails.length && other.tails[theirs] < tails[entry]) {
                theirs++;
            }
            found[entry] = theirs < other.tails.length && isSame(other.links[theirs], links[entry]) ? theirs : -1;
        }
        return found;
    }

    /** Versions of a tree share most of their link states, and comparing references spares reading them. */
    @SuppressWarnings("ReferenceEquality")
    private static boolean isSame(LinkState one, LinkState other) {
        return one == other || one.equals(other);
    }

    boolean hasTheRoutersOf(SourceTree other) {
        return Arrays.equals(tails, other.tails);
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
        return ofSorted(root, kept);
    }

    /** Offset by the sign bit, so that a signed search finds unsigned ids. */
    private static int key(RouterId id) {
        return id.bits() ^ Integer.MIN_VALUE;
    }

    private static int parentOf(LinkState link, RouterId root, int[] tails) {
        int entry = Arrays.binarySearch(tails, key(link.head()));
        return link.head().bits() == root.bits() ? ROOT : entry < 0 ? MISSING : entry;
    }

    /** Fills in {@code parentsFirst} and {@code distances}, and returns how many entries are connected to the root. */
    private int walkFromRoot() {
        int[] firstChild = new int[links.length];
        int[] nextSibling = new int[links.length];
        Arrays.fill(firstChild, MISSING);
        int found = 0;
        for (int entry = 0; entry < links.length; entry++) {
            int parent = parents[entry];
            if (parent == ROOT) {
                distances[entry] = costs[entry];
                parentsFirst[found++] = entry;
            } else if (parent >= 0) {
                nextSibling[entry] = firstChild[parent];
                firstChild[parent] = entry;
            }
        }
        for (int position = 0; position < found; position++) {
            int parent = parentsFirst[position];
            for (int child = firstChild[parent]; child != MISSING; child = nextSibling[child]) {
                distances[child] = distances[parent] + costs[child];
                parentsFirst[found++] = child;
            }
        }
        return found;
    }
}
