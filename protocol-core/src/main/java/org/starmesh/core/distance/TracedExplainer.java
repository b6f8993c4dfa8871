package org.starmesh.core.distance;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouteExplanation;
import org.starmesh.core.RouteExplanation.Candidate;
import org.starmesh.core.RouteExplanation.Outcome;
import org.starmesh.core.RouteExplanation.Verdict;
import org.starmesh.core.RouteReason;
import org.starmesh.core.RouteStatus;
import org.starmesh.core.RouterId;
import org.starmesh.core.detour.Detours;
import org.starmesh.core.explain.OfferVerdicts;
import org.starmesh.core.explain.Verdicts;
import org.starmesh.core.link.Adjacency;

/** Explains the route to one prefix, with the tests by which {@link RoutingTable} and {@link TracedChoices} chose it. */
record TracedExplainer(
        RouterId self, Prefix prefix, TracedChoices choices, RoutingTable routing, DistanceTable distances) {
    /** The prefix must have an announcer. {@code route} is its route, whether or not that is installed. */
    RouteExplanation explain(Optional<RouteStatus> route, boolean isInstalled, Collection<Adjacency> neighbors) {
        TracedChoice choice = choices.routes.get(prefix);
        RouteReason refusal = choices.refused.reasonFor(prefix);
        Outcome outcome;
        if (choice != null) {
            outcome = isInstalled ? Outcome.ROUTED : Outcome.IDLE;
        } else {
            outcome = refusal == null ? Outcome.LOCAL : Outcome.of(refusal);
        }
        List<Verdicts.Contender> contenders = choices.announcers.of(prefix).stream()
                .map(each -> new Verdicts.Contender(
                        each.router,
                        announcedCost(each),
                        each.distance,
                        choices.accepts(prefix, each),
                        choice == null ? each.isOwn() : each == choice.announcer))
                .toList();
        List<Candidate> candidates;
        if (outcome == Outcome.LOCAL || outcome == Outcome.FILTERED) {
            candidates = List.of();
        } else if (choice != null && choices.followsTable(prefix)) {
            candidates = neighbors.stream()
                    .map(each -> judge(each, choice.announcer))
                    .toList();
        } else {
            candidates = judgeOffers(neighbors);
        }
        return new RouteExplanation(prefix, outcome, route, Verdicts.origins(contenders), candidates);
    }

    /** A stub lies behind its owner by the announced cost. */
    private int announcedCost(TracedAnnouncer announcer) {
        TracedRoute route = routing.routes.get(announcer.id);
        if (route == null) {
            return announcer.distance;
        }
        return announcer.isStub() ? Math.max(0, route.distance - route.column.distanceTo(announcer.router)) : 0;
    }

    private Candidate judge(Adjacency neighbor, TracedAnnouncer announcer) {
        DistanceColumn column = distances.of(neighbor.router());
        TracedPath path = column == null ? null : column.paths.get(announcer.id);
        int distance = column == null || path == null ? Verdicts.UNKNOWN : column.distanceAlong(path);
        Verdict verdict;
        if (neighbor.router().equals(choices.nextHopInUse(prefix))) {
            verdict = Verdict.CHOSEN;
        } else if (column == null || path == null) {
            verdict = column == null ? Verdict.NO_REPORT : Verdict.NO_PATH;
        } else if (!distances.isCorrect(column, path, self)) {
            verdict = path.anyMatch(self::equals) ? Verdict.LEADS_BACK : Verdict.UNSOUND_PATH;
        } else if (neighbor.nextHopFor(prefix).isEmpty()) {
            verdict = Verdict.NO_IPV6;
        } else if (!column.table.prefixesOf(announcer.id).carried().has(prefix)) {
            verdict = Verdict.DECLINES;
        } else {
            verdict = Verdicts.byCost(distance, announcer.distance, Verdict.PENDING);
        }
        return Verdicts.candidate(neighbor, distance, verdict);
    }

    private List<Candidate> judgeOffers(Collection<Adjacency> neighbors) {
        List<TracedAnnouncer> all = choices.announcers.of(prefix);
        Predicate<RouterId> isWanted = id ->
                all.stream().anyMatch(each -> each.id.equals(id) && !each.isOwn() && choices.accepts(prefix, each));
        Map<RouterId, Detours.NeighborOffer> offers = choices.offers(prefix);
        OfferVerdicts verdicts = new OfferVerdicts(self, prefix, offers, isWanted, choices.nextHopInUse(prefix));
        List<Candidate> candidates = new ArrayList<>();
        for (Adjacency neighbor : neighbors) {
            DistanceColumn column = distances.of(neighbor.router());
            if (column == null) {
                candidates.add(Verdicts.candidate(neighbor, Verdicts.UNKNOWN, Verdict.NO_REPORT));
            } else {
                boolean hasPath = all.stream().anyMatch(each -> column.paths.containsKey(each.id));
                candidates.add(verdicts.judge(
                        Objects.requireNonNull(offers.get(neighbor.router())),
                        hasPath ? Verdict.DECLINES : Verdict.NO_PATH));
            }
        }
        return List.copyOf(candidates);
    }
}
