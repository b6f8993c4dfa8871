package org.starmesh.core.explain;

import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouteExplanation.Candidate;
import org.starmesh.core.RouteExplanation.Verdict;
import org.starmesh.core.RouterId;
import org.starmesh.core.detour.DetourPath;
import org.starmesh.core.detour.Detours;

/** Judges the neighbors' offers for a prefix that cannot take its ordinary route, as {@link Detours#choose} does. */
public final class OfferVerdicts {
    private final RouterId self;
    private final Prefix prefix;
    private final Predicate<RouterId> isWanted;
    private final @Nullable RouterId chosen;
    private final int chosenDistance;

    /** The best that the offers allow without hysteresis. Any cheaper offer has therefore been found unsound. */
    private final int leastSoundDistance;

    /** {@code chosen} is the next hop in use. The other arguments are those of {@link Detours#choose}. */
    public OfferVerdicts(
            RouterId self,
            Prefix prefix,
            Map<RouterId, Detours.NeighborOffer> offers,
            Predicate<RouterId> isWanted,
            @Nullable RouterId chosen) {
        this.self = self;
        this.prefix = prefix;
        this.isWanted = isWanted;
        this.chosen = chosen;
        Detours.NeighborOffer inUse = chosen == null ? null : offers.get(chosen);
        chosenDistance = inUse == null ? Verdicts.UNKNOWN : distanceOf(inUse);
        DetourPath best = new Detours(self).choose(prefix, offers, isWanted, null, null);
        leastSoundDistance = best == null ? Verdicts.UNKNOWN : best.distance();
    }

    /** {@code withoutOffer} is the verdict if the neighbor offers nothing. */
    public Candidate judge(Detours.NeighborOffer offer, Verdict withoutOffer) {
        return Verdicts.candidate(offer.neighbor(), distanceOf(offer), verdict(offer, withoutOffer));
    }

    private Verdict verdict(Detours.NeighborOffer offer, Verdict withoutOffer) {
        DetourPath path = offer.path();
        if (offer.neighbor().router().equals(chosen)) {
            return Verdict.CHOSEN;
        } else if (path == null) {
            return withoutOffer;
        } else if (offer.neighbor().nextHopFor(prefix).isEmpty()) {
            return Verdict.NO_IPV6;
        } else if (path.routers().contains(self)) {
            return Verdict.LEADS_BACK;
        } else if (!isWanted.test(path.announcer())) {
            return Verdict.FILTERED;
        } else if (distanceOf(offer) < leastSoundDistance) {
            return Verdict.UNSOUND_PATH;
        }
        return Verdicts.byCost(
                distanceOf(offer), chosenDistance, chosen == null ? Verdict.PENDING : Verdict.HYSTERESIS);
    }

    private static int distanceOf(Detours.NeighborOffer offer) {
        DetourPath path = offer.path();
        return path == null
                ? Verdicts.UNKNOWN
                : path.distance() + offer.neighbor().cost().value();
    }
}
