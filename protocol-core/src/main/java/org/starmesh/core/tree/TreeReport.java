package org.starmesh.core.tree;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;
import org.starmesh.core.detour.Detour;
import org.starmesh.core.detour.DetourChange;
import org.starmesh.core.sorted.SortedList;
import org.starmesh.core.wire.MalformedException;
import org.starmesh.core.wire.PrefixChange;

/**
 * All that a router has told its neighbors, at one version.
 *
 * @param corrections link states outside the tree that supersede those in a neighbor's report. Being part of the
 *     report, they reach every neighbor as reliably as the tree does.
 * @param announcements the announcements of the root and of the routers in the tree, except implied ones
 * @param declined the prefixes that the router knows and has no ordinary route for
 * @param detours its routes to some of those
 */
public record TreeReport(
        SourceTree tree,
        Set<LinkState> corrections,
        Map<RouterId, Announcement> announcements,
        SortedList<Prefix> declined,
        SortedList<Detour> detours) {
    /** A report without detours. */
    public TreeReport(
            SourceTree tree,
            Set<LinkState> corrections,
            Map<RouterId, Announcement> announcements,
            List<Prefix> declined) {
        this(tree, corrections, announcements, SortedList.of(declined), SortedList.empty());
    }
    /** A report without announcements or declined prefixes. */
    public TreeReport(SourceTree tree, Set<LinkState> corrections) {
        this(tree, corrections, Map.of(), List.of());
    }

    public static TreeReport empty(RouterId root) {
        return new TreeReport(SourceTree.empty(root), Set.of());
    }

    /** Whether a neighbor that holds this report knows the link state. */
    public boolean tells(LinkState state) {
        int entry = tree.entryOf(state.tail());
        return (entry >= 0 && tree.link(entry).equals(state)) || corrections.contains(state);
    }

    /** The delta that turns the older report into this one. */
    public TreeDelta since(TreeReport older) {
        List<LinkState> changed = new ArrayList<>();
        int[] before = tree.entriesIn(older.tree);
        for (int entry = 0; entry < tree.size(); entry++) {
            if (before[entry] < 0) {
                changed.add(tree.link(entry));
            }
        }
        List<RouterId> removed = new ArrayList<>();
        int mayBeRemoved = tree.hasTheRoutersOf(older.tree) ? 0 : older.tree.size();
        for (int entry = 0; entry < mayBeRemoved; entry++) {
            LinkState link = older.tree.link(entry);
            if (!tree.reaches(link.tail()) && tree.reaches(link.head())) {
                removed.add(link.tail());
            }
        }
        Map<RouterId, TreeDelta.Amendment> amendments = new TreeMap<>();
        for (RouterId router : older.announcements.keySet()) {
            if (tree.reaches(router) && !announcements.containsKey(router)) {
                amendments.put(router, new TreeDelta.Amendment(router, 0, PrefixChange.NONE));
            }
        }
        announcements.forEach((router, announcement) -> {
            Announcement was = older.announcements.get(router);
            if (!announcement.equals(was)) {
                amendments.put(
                        router,
                        new TreeDelta.Amendment(
                                router,
                                announcement.sequence(),
                                PrefixChange.between(older.prefixesOf(router), announcement.prefixes()),
                                announcement.hasSources() || (was != null && was.hasSources())));
            }
        });
        List<LinkState> sortedCorrections =
                corrections.stream().sorted(LinkState.BY_TAIL).toList();
        return new TreeDelta(
                changed,
                removed,
                sortedCorrections,
                List.copyOf(amendments.values()),
                PrefixChange.between(older.declined, declined),
                DetourChange.between(older.detours, detours));
    }

    TreeReport with(TreeDelta delta, Interner interner) throws MalformedException {
        List<LinkState> links = new ArrayList<>(delta.links());
        links.replaceAll(interner::intern);
        SourceTree next = tree.with(links, delta.removed());
        Map<RouterId, Announcement> amended = new TreeMap<>(announcements);
        for (TreeDelta.Amendment amendment : delta.amendments()) {
            SortedList<Prefix> prefixes = amendment.change().applyTo(prefixesOf(amendment.router()));
            amended.put(
                    amendment.router(),
                    interner.intern(new Announcement(amendment.router(), amendment.sequence(), prefixes)));
        }
        amended.values().removeIf(announcement -> announcement.isImplied() || !next.reaches(announcement.router()));
        return new TreeReport(
                next,
                new LinkedHashSet<>(delta.corrections()),
                amended,
                delta.declined().applyTo(declined),
                delta.detours().applyTo(detours));
    }

    /** Whether the report says that this router or stub announces the prefix. */
    public boolean lists(RouterId announcer, Prefix prefix) {
        Announcement announcement = announcements.get(announcer);
        return (announcement == null ? Announcement.implied(announcer) : announcement)
                .prefixes()
                .has(prefix);
    }

    /** The router's prefixes, or none if its announcement is the implied one. */
    public SortedList<Prefix> prefixesOf(RouterId router) {
        Announcement announcement = announcements.get(router);
        return announcement == null ? SortedList.empty() : announcement.prefixes();
    }
}
