package org.starmesh.core.tree;

import java.util.Arrays;
import java.util.List;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;
import org.starmesh.core.sorted.SortedList;

/** The sorted prefixes that a router announces. Like a link state, it is numbered and issued by that router alone. */
public record Announcement(RouterId router, long sequence, SortedList<Prefix> prefixes) {
    public Announcement(RouterId router, long sequence, List<Prefix> sorted) {
        this(router, sequence, SortedList.of(sorted));
    }
    /** What a router announces unless it says otherwise: its id as a host address. This costs no bytes. */
    public static Announcement implied(RouterId router) {
        Prefix own = Prefix.host(Address.ipv4(router.bits()));
        return new Announcement(router, 0, own.isRoutable() ? List.of(own) : List.of());
    }

    public boolean isImplied() {
        return sequence == 0;
    }

    /** Source-specific prefixes sort last, so the last prefix tells. */
    boolean hasSources() {
        return !prefixes.isEmpty() && prefixes.get(prefixes.size() - 1).isSourceSpecific();
    }

    public boolean supersedes(Announcement other) {
        if (sequence != other.sequence) {
            return sequence > other.sequence;
        }
        return !prefixes.equals(other.prefixes)
                && Arrays.compare(prefixes.toArray(Prefix[]::new), other.prefixes.toArray(Prefix[]::new)) > 0;
    }
}
