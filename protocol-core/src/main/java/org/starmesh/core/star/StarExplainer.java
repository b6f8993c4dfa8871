package org.starmesh.core.star;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouteExplanation;
import org.starmesh.core.RouteExplanation.Candidate;
import org.starmesh.core.RouteExplanation.Origin;
import org.starmesh.core.RouteExplanation.Outcome;
import org.starmesh.core.RouteExplanation.Verdict;
import org.starmesh.core.RouteReason;
import org.starmesh.core.RouteStatus;
import org.starmesh.core.RouterId;
import org.starmesh.core.detour.Detours;
import org.starmesh.core.explain.OfferVerdicts;
import org.starmesh.core.explain.Verdicts;

/**
 * Explains the route to one prefix, with the tests by which {@link NextHops} and {@link PrefixRoutes} chose it.
 *
 * @param all the prefix's announcers, of which there is at least one
 */
record StarExplainer(
        RouterId self, Prefix prefix, List<Announcer> all, PrefixRoutes routes, NextHops nextHops, Carriers carriers) {
    RouteExplanation withRoute(ChosenRoutes.Chosen route, RouteStatus status) {
        Announcer announcer = all.stream()
                .filter(each -> each.vertex == route.announcer())
                .findAny()
                .orElseThrow();
        List<Candidate> neighbors = route.detour() != null
                ? judgeOffers(route.nextHop().vertex.id)
                : carriers.neighbors().values().stream()
                        .map(each -> judge(each, announcer, route.nextHop()))
                        .toList();
        return new RouteExplanation(prefix, Outcome.ROUTED, Optional.of(status), origins(announcer), neighbors);
    }

    RouteExplanation withoutRoute() {
        RouteReason refusal = routes.whyRefused(prefix);
        Outcome outcome = refusal == null ? Outcome.LOCAL : Outcome.of(refusal);
        Announcer own = all.stream().filter(Announcer::isOwn).findAny().orElse(null);
        return new RouteExplanation(
                prefix,
                outcome,
                Optional.empty(),
                origins(own),
                refusal == null || outcome == Outcome.FILTERED ? List.of() : judgeOffers(null));
    }

    private List<Origin> origins(@Nullable Announcer chosen) {
        List<Verdicts.Contender> contenders = new ArrayList<>();
        // This router is no destination of its own tree, so it is not among the announcers unless it has a stub.
        if (chosen == null && routes.own().has(prefix)) {
            contenders.add(new Verdicts.Contender(self, 0, 0, true, true));
        }
        for (Announcer each : all) {
            contenders.add(new Verdicts.Contender(
                    each.router(),
                    each.vertex.stubCost,
                    each.reportedDistance,
                    routes.accepts(prefix, each),
                    each == chosen));
        }
        return Verdicts.origins(contenders);
    }

    private Candidate judge(StarNeighbor neighbor, Announcer announcer, StarNeighbor chosen) {
        Vertex end = announcer.vertex;
        boolean isUsual = chosen == announcer.nextHop;
        Function<StarNeighbor, Integer> costOf =
                each -> isUsual ? NextHops.costThrough(each, end) : Carriers.reportedCost(each, end);
        int cost = costOf.apply(neighbor);
        Verdict verdict = obstacle(neighbor, announcer);
        if (neighbor == chosen) {
            verdict = carriers.isFeasible(neighbor, end) ? Verdict.CHOSEN : Verdict.PROVISIONAL;
        } else if (verdict == null) {
            int chosenCost = costOf.apply(chosen);
            boolean isHeld = isUsual && cost >= nextHops.rankInUse(chosenCost);
            verdict = carriers.isFeasible(chosen, end)
                    ? Verdicts.byCost(cost, chosenCost, isHeld ? Verdict.HYSTERESIS : Verdict.PENDING)
                    : Verdict.PENDING;
        }
        Candidate candidate = Verdicts.candidate(neighbor.adjacency, cost, verdict);
        return verdict == Verdict.COULD_LOOP
                ? Verdicts.withLoopRisk(
                        candidate,
                        Carriers.reportedDistance(neighbor, end),
                        carriers.reportedDistances().distanceTo(end.index))
                : candidate;
    }

    /** Null if the neighbor could be the next hop of an ordinary route to the announcer. */
    private @Nullable Verdict obstacle(StarNeighbor neighbor, Announcer announcer) {
        TreeView view = neighbor.view;
        if (Carriers.reportedDistance(neighbor, announcer.vertex) == ReportedDistances.NONE) {
            return view == null ? Verdict.NO_REPORT : Verdict.NO_PATH;
        } else if (!carriers.isFeasible(neighbor, announcer.vertex)) {
            return view != null && view.tree.pathTo(announcer.vertex.id).contains(self)
                    ? Verdict.LEADS_BACK
                    : Verdict.COULD_LOOP;
        } else if (!Carriers.carries(neighbor, prefix, announcer)) {
            return neighbor.adjacency.nextHopFor(prefix).isEmpty() ? Verdict.NO_IPV6 : Verdict.DECLINES;
        }
        return routes.leadsToRefused(neighbor, prefix, all) ? Verdict.FILTERED : null;
    }

    private List<Candidate> judgeOffers(@Nullable RouterId chosen) {
        Set<RouterId> wanted = all.stream()
                .filter(each -> !each.isOwn() && routes.accepts(prefix, each))
                .map(each -> each.vertex.id)
                .collect(Collectors.toSet());
        Map<RouterId, Detours.NeighborOffer> offers = carriers.offers(prefix, all);
        OfferVerdicts verdicts = new OfferVerdicts(self, prefix, offers, wanted::contains, chosen);
        return carriers.neighbors().values().stream()
                .map(each -> verdicts.judge(Objects.requireNonNull(offers.get(each.vertex.id)), whyNoOffer(each)))
                .toList();
    }

    private Verdict whyNoOffer(StarNeighbor neighbor) {
        if (neighbor.view == null) {
            return Verdict.NO_REPORT;
        }
        return all.stream().allMatch(each -> Carriers.reportedDistance(neighbor, each.vertex) == ReportedDistances.NONE)
                ? Verdict.NO_PATH
                : Verdict.DECLINES;
    }
}
