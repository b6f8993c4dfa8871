package org.starmesh.core.tree;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.starmesh.core.RouterId;
import org.starmesh.core.wire.MalformedException;

/**
 * All that a router has told its neighbors, at one version.
 *
 * @param corrections link states outside the tree that refute a neighbor's. As part of the report they reach every
 *     neighbor as surely as the tree does.
 * @param announcements those that are not implied, of the root and of the routers in the tree
 */
public record Report(SourceTree tree, Set<LinkState> corrections, Map<RouterId, Announcement> announcements) {
    public static Report empty(RouterId root) {
        return new Report(SourceTree.empty(root), Set.of(), Map.of());
    }

    /** Whether a neighbor that holds this report knows the link state. */
    public boolean tells(LinkState state) {
        int entry = tree.entryOf(state.tail());
        return (entry >= 0 && tree.link(entry).equals(state)) || corrections.contains(state);
    }

    /** What turns the older report into this one. */
    public Difference since(Report older) {
        List<LinkState> changed = new ArrayList<>();
        int[] before = tree.entriesIn(older.tree);
        for (int entry = 0; entry < tree.size(); entry++) {
            if (before[entry] < 0) {
                changed.add(tree.link(entry));
            }
        }
        List<RouterId> removed = new ArrayList<>();
        for (int entry = 0; entry < older.tree.size(); entry++) {
            LinkState link = older.tree.link(entry);
            if (!tree.reaches(link.tail()) && tree.reaches(link.head())) {
                removed.add(link.tail());
            }
        }
        Map<RouterId, Announcement> news = new TreeMap<>();
        for (RouterId router : older.announcements.keySet()) {
            if (tree.reaches(router) && !announcements.containsKey(router)) {
                news.put(router, Announcement.implied(router));
            }
        }
        announcements.forEach((router, announcement) -> {
            if (!announcement.equals(older.announcements.get(router))) {
                news.put(router, announcement);
            }
        });
        List<LinkState> sortedCorrections =
                corrections.stream().sorted(LinkState.BY_TAIL).toList();
        return new Difference(changed, removed, sortedCorrections, List.copyOf(news.values()));
    }

    Report with(Difference difference) throws MalformedException {
        SourceTree next = tree.with(difference.links(), difference.removed());
        Map<RouterId, Announcement> known = new TreeMap<>(announcements);
        for (Announcement announcement : difference.announcements()) {
            known.put(announcement.router(), announcement);
        }
        known.values().removeIf(announcement -> announcement.isImplied() || !next.reaches(announcement.router()));
        return new Report(next, new LinkedHashSet<>(difference.corrections()), known);
    }
}
