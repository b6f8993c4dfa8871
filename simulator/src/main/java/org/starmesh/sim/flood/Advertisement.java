package org.starmesh.sim.flood;

import java.util.List;
import org.starmesh.core.RouterId;

/** All the links of one router, in the order of their far ends. Only that router issues it. */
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
