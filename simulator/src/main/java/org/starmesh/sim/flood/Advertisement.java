package org.starmesh.sim.flood;

import java.util.List;
import org.starmesh.core.RouterId;

/** The links of one router, ordered by the id at their far end. Only that router raises the sequence number. */
record Advertisement(RouterId router, long sequence, List<Advertisement.Link> links) {
    record Link(RouterId to, int cost) {}

    boolean linksTo(RouterId other) {
        for (Link link : links) {
            if (link.to().equals(other)) {
                return true;
            }
        }
        return false;
    }
}
