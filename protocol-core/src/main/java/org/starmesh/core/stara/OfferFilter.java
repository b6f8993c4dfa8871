package org.starmesh.core.stara;

import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.RouteReason;
import org.starmesh.core.RouterId;
import org.starmesh.core.Settings;

/** Applies the filters to the destinations of one prefix, which are given in the order of their announcers' ids. */
record OfferFilter(Settings settings) {
    boolean accepts(Destination destination) {
        RouterId announcer = destination.key.announcer();
        return announcer.equals(settings.id()) || settings.accepts(destination.key.prefix(), announcer);
    }

    /** A neighbor delivers to its own nearest announcer, whichever one this router has in mind. */
    boolean leadsToAccepted(RouterId neighbor, Collection<Destination> all) {
        return accepts(Collections.min(all, Comparator.comparingInt(each -> each.distanceOf(neighbor))));
    }

    /** Why no offer of the prefix can be used. Null if one can, or if only its sequence number is in the way. */
    @Nullable
    RouteReason whyRefused(Collection<Destination> all, Map<RouterId, OutLink> links) {
        RouteReason reason = null;
        for (Destination destination : all) {
            for (RouterId neighbor : destination.offeredBy()) {
                if (!accepts(destination) || !leadsToAccepted(neighbor, all)) {
                    reason = Objects.requireNonNullElse(reason, RouteReason.FILTERED);
                } else if (Objects.requireNonNull(links.get(neighbor))
                        .nextHopFor(destination.key.prefix())
                        .isEmpty()) {
                    reason = RouteReason.NO_IPV6;
                } else {
                    return null;
                }
            }
        }
        return reason;
    }
}
