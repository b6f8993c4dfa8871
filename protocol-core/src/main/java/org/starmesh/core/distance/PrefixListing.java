package org.starmesh.core.distance;

import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;
import org.starmesh.core.sorted.SortedList;
import org.starmesh.core.tree.Announcement;

/**
 * What a table says of one destination's prefixes.
 *
 * @param carried those that neighbors may send here, to be delivered within the reported distance
 * @param withheld the others. The first release skips these, and so never sends their packets here.
 */
record PrefixListing(SortedList<Prefix> carried, SortedList<Prefix> withheld) {
    static final PrefixListing EMPTY = carrying(SortedList.empty());

    static PrefixListing carrying(SortedList<Prefix> prefixes) {
        return new PrefixListing(prefixes, SortedList.empty());
    }

    /** What a table means if it says nothing of the router. */
    static PrefixListing implied(RouterId router) {
        return carrying(Announcement.implied(router).prefixes());
    }

    boolean has(Prefix prefix) {
        return carried.has(prefix) || withheld.has(prefix);
    }

    Stream<Prefix> all() {
        return Stream.concat(carried.stream(), withheld.stream());
    }

    /** What counts towards the limit on prefixes. One is free, since most routers announce just their own address. */
    int charge() {
        return Math.max(0, carried.size() + withheld.size() - 1);
    }

    /** The part of this listing that is among the given prefixes, which may repeat. */
    PrefixListing only(Stream<Prefix> prefixes) {
        List<Prefix> sorted = prefixes.sorted().distinct().toList();
        return new PrefixListing(
                SortedList.of(sorted.stream().filter(carried::has).toList()),
                SortedList.of(sorted.stream().filter(withheld::has).toList()));
    }

    /** Names each prefix that has come, gone, or moved between the two lists. */
    void changesSince(PrefixListing older, Consumer<Prefix> changed) {
        if (!equals(older)) {
            carried.changesSince(older.carried, changed, changed);
            withheld.changesSince(older.withheld, changed, changed);
        }
    }
}
