package org.starmesh.core.prefix;

import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouteReason;
import org.starmesh.core.link.Adjacency;
import org.starmesh.core.output.Outbox;

/** The prefixes that are announced and yet have no route here, each with the reason. */
public final class RefusedPrefixes {
    private final Outbox outbox;
    private final Map<Prefix, RouteReason> reasons = new TreeMap<>();

    public RefusedPrefixes(Outbox outbox) {
        this.outbox = outbox;
    }

    /**
     * Notes the prefix, and returns the reason.
     *
     * @param usual the next hop to the nearest announcer that the filters accept, or null if they accept none
     */
    public RouteReason add(Prefix prefix, @Nullable Adjacency usual, long now) {
        RouteReason reason = RouteReason.DECLINED;
        if (usual == null) {
            reason = RouteReason.FILTERED;
            outbox.reportFiltered(prefix);
        } else if (usual.nextHopFor(prefix).isEmpty()) {
            reason = RouteReason.NO_IPV6;
            outbox.warn(
                    "ipv6",
                    () -> "no route to " + prefix + ": the link to " + usual.peer()
                            + " has no IPv6; enable it at both ends",
                    now);
        }
        reasons.put(prefix, reason);
        return reason;
    }

    public void remove(Prefix prefix) {
        reasons.remove(prefix);
    }

    public @Nullable RouteReason reasonFor(Prefix prefix) {
        return reasons.get(prefix);
    }

    /** A copy, in the order of the prefixes. */
    public Map<Prefix, RouteReason> toMap() {
        return Collections.unmodifiableMap(new TreeMap<>(reasons));
    }
}
