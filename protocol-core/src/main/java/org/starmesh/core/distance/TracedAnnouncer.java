package org.starmesh.core.distance;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;
import org.starmesh.core.link.Adjacency;
import org.starmesh.core.sorted.SortedList;
import org.starmesh.core.sorted.SortedListEditor;

/** A destination of the routing table, this router or one of its stubs, with the prefixes that it announces. */
final class TracedAnnouncer {
    final RouterId id;

    /** The router that filters and operators know it by: itself, or the owner if it is a stub. */
    final RouterId router;

    /** The list of announcers for every prefix that only this one announces. */
    final List<TracedAnnouncer> alone = List.of(this);

    /** Its prefixes that have another announcer too, and whose routes therefore depend on its distance. */
    final Set<Prefix> contested = new LinkedHashSet<>();

    /** Null for this router and its stubs. */
    @Nullable
    Adjacency successor;

    int distance;

    /** Its prefixes as the successor lists them, or only some of those if there is no room for all. */
    PrefixListing offered = PrefixListing.EMPTY;

    /** The successor's whole listing, if there was no room for it. */
    @Nullable
    PrefixListing refused;

    private final SortedListEditor<Prefix> carried = new SortedListEditor<>(SortedList.<Prefix>empty());
    private final SortedListEditor<Prefix> withheld = new SortedListEditor<>(SortedList.<Prefix>empty());
    private @Nullable PrefixListing listing;

    TracedAnnouncer(RouterId id, RouterId router) {
        this.id = id;
        this.router = router;
    }

    boolean isOwn() {
        return successor == null;
    }

    boolean isStub() {
        return !id.equals(router);
    }

    /** Whether the ordinary path to this announcer carries the prefix. */
    boolean pathCarries(Prefix prefix) {
        return successor == null
                || (successor.nextHopFor(prefix).isPresent()
                        && offered.carried().has(prefix));
    }

    void list(Prefix prefix, boolean isCarried) {
        (isCarried ? carried : withheld).put(prefix);
        (isCarried ? withheld : carried).remove(prefix);
        listing = null;
    }

    void unlist(Prefix prefix) {
        carried.remove(prefix);
        withheld.remove(prefix);
        listing = null;
    }

    /** Its prefixes as this router lists them. */
    PrefixListing listing() {
        if (listing == null) {
            listing = new PrefixListing(carried.toList(), withheld.toList());
        }
        return listing;
    }
}
