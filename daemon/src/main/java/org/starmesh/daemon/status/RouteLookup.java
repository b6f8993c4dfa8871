package org.starmesh.daemon.status;

import java.util.List;
import java.util.Optional;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouteExplanation;
import org.starmesh.core.RouterId;

/**
 * What the router does with the packets for one address or prefix.
 *
 * @param router the one that the operator named, to which the target belongs
 * @param matches the known prefixes that hold the target, longest first, down to the one that takes its packets. A
 *     source-specific one takes only some packets, so the list goes on after it.
 * @param meshPrefix the one within which a mode that routes on demand would search for the target
 */
public record RouteLookup(
        Prefix target, Optional<RouterId> router, List<RouteExplanation> matches, Optional<Prefix> meshPrefix) {
    /** The match that takes the packets, if any does. */
    public Optional<RouteExplanation> taken() {
        return matches.stream().filter(RouteLookup::takesAll).findFirst();
    }

    public static boolean takesAll(RouteExplanation match) {
        return match.outcome().claimsPackets() && !match.prefix().isSourceSpecific();
    }
}
