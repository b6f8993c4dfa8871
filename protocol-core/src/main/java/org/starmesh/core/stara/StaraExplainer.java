package org.starmesh.core.stara;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.starmesh.core.Cost;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouteExplanation;
import org.starmesh.core.RouteExplanation.Candidate;
import org.starmesh.core.RouteExplanation.Outcome;
import org.starmesh.core.RouteExplanation.Verdict;
import org.starmesh.core.RouteReason;
import org.starmesh.core.RouterId;
import org.starmesh.core.explain.Verdicts;

/** Explains the next hops for one prefix, with the tests of {@link Destination#choose}. A hop counts as a radio hop's cost. */
record StaraExplainer(RouterId self, Prefix prefix, Destinations destinations, MultipathRoutes routes) {
    Optional<RouteExplanation> explain() {
        List<Destination> offered = destinations.of(prefix).stream()
                .filter(each ->
                        !each.offeredBy().isEmpty() && !each.key.announcer().equals(self))
                .toList();
        if (offered.isEmpty()) {
            return Optional.empty();
        }
        boolean isOwn = destinations.isOwn(prefix);
        Optional<Destination> chosen =
                Optional.ofNullable(routes.nearest().get(prefix)).filter(each -> !isOwn && each.isReachable());
        List<Verdicts.Contender> contenders = new ArrayList<>();
        if (isOwn) {
            contenders.add(new Verdicts.Contender(self, 0, 0, true, true));
        }
        for (Destination each : offered) {
            contenders.add(new Verdicts.Contender(
                    each.key.announcer(),
                    0,
                    asCost(each.offer().distance(), 0),
                    destinations.filter().accepts(each),
                    chosen.equals(Optional.of(each))));
        }
        Outcome outcome;
        if (chosen.isPresent()) {
            outcome = routes.isInstalled(prefix) ? Outcome.ROUTED : Outcome.IDLE;
        } else {
            outcome = isOwn
                    ? Outcome.LOCAL
                    : Outcome.of(Objects.requireNonNullElse(destinations.whyRefused(prefix), RouteReason.UNREACHABLE));
        }
        List<Candidate> neighbors = chosen.or(() -> offered.stream()
                        .filter(each -> !isOwn && destinations.filter().accepts(each))
                        .findFirst())
                .map(end -> destinations.links().values().stream()
                        .map(link -> judge(link, end))
                        .toList())
                .orElse(List.of());
        return Optional.of(new RouteExplanation(
                prefix, outcome, chosen.map(routes::describe), Verdicts.origins(contenders), neighbors));
    }

    private Candidate judge(OutLink link, Destination end) {
        int theirs = end.distanceOf(link.router());
        Verdict verdict = verdict(link, end);
        Candidate candidate = new Candidate(
                link.router(),
                link.peer(),
                link.cost(),
                Verdicts.cost(asCost(theirs, link.length())),
                verdict,
                Optional.empty());
        return verdict == Verdict.COULD_LOOP
                ? Verdicts.withLoopRisk(candidate, asCost(theirs, 0), asCost(end.lowestDistance(), 0))
                : candidate;
    }

    private Verdict verdict(OutLink link, Destination end) {
        RouterId neighbor = link.router();
        if (end.shares.nextHops().contains(neighbor)) {
            return end.shares.weights().containsKey(neighbor) ? Verdict.CHOSEN : Verdict.NO_SHARE;
        } else if (!end.offeredBy().contains(neighbor)) {
            return Verdict.NO_PATH;
        } else if (!end.hasCurrentOfferFrom(neighbor)) {
            return Verdict.OUTDATED;
        } else if (!destinations.filter().leadsToAccepted(neighbor, destinations.of(prefix))) {
            return Verdict.FILTERED;
        } else if (link.nextHopFor(prefix).isEmpty()) {
            return Verdict.NO_IPV6;
        }
        // Only the nearest few of the neighbors that are ahead become next hops.
        return end.isAhead(neighbor) ? Verdict.NO_SHARE : Verdict.COULD_LOOP;
    }

    private static int asCost(int distance, int moreHops) {
        return distance == Offer.WITHDRAWN ? Verdicts.UNKNOWN : (distance + moreHops) * Cost.RADIO_HOP.value();
    }
}
