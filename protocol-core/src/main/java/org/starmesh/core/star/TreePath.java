package org.starmesh.core.star;

import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import org.starmesh.core.RouterId;
import org.starmesh.core.tree.SourceTree;

/**
 * A path through an immutable tree, built only when it is read. Building all the paths of a snapshot at once would cost
 * the router's thread time and memory in proportion to the square of the mesh's depth.
 */
final class TreePath extends AbstractList<RouterId> {
    private final RouterId start;
    private final SourceTree tree;
    private final RouterId end;

    /** The tree's root is the start's next hop. */
    TreePath(RouterId start, SourceTree tree, RouterId end) {
        this.start = start;
        this.tree = tree;
        this.end = end;
    }

    private List<RouterId> spelledOut() {
        List<RouterId> path = new ArrayList<>(List.of(start));
        path.addAll(tree.pathTo(end));
        if (!tree.reaches(end)) {
            path.add(end);
        }
        return Collections.unmodifiableList(path);
    }

    @Override
    public Iterator<RouterId> iterator() {
        return spelledOut().iterator();
    }

    @Override
    public RouterId get(int index) {
        return spelledOut().get(index);
    }

    @Override
    public int size() {
        return spelledOut().size();
    }
}
