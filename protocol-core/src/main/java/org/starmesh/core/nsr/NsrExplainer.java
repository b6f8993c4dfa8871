package org.starmesh.core.nsr;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouteExplanation;
import org.starmesh.core.RouteExplanation.Candidate;
import org.starmesh.core.RouteExplanation.Outcome;
import org.starmesh.core.RouteExplanation.Verdict;
import org.starmesh.core.RouterId;
import org.starmesh.core.explain.Verdicts;
import org.starmesh.core.link.Adjacency;

/** Explains the source route to one prefix, by searching the graph once more from each neighbor. */
record NsrExplainer(TopologyDatabase database, Prefix prefix) {
    Optional<RouteExplanation> explain() {
        List<RouterId> announcers = database.announcers.allOf(prefix);
        if (announcers.isEmpty()) {
            return Optional.empty();
        }
        boolean isOwn = database.announces(prefix);
        TopologyDatabase.PrefixPath found = isOwn && !database.isInUse(prefix) ? null : database.pathTo(prefix);
        List<Verdicts.Contender> contenders = new ArrayList<>();
        if (isOwn) {
            contenders.add(new Verdicts.Contender(database.self, 0, 0, true, found == null));
        }
        for (RouterId each : announcers) {
            contenders.add(new Verdicts.Contender(
                    each,
                    0,
                    distanceOf(database.paths().to(each)),
                    database.settings().accepts(prefix, each),
                    found != null && found.path().router().equals(each)));
        }
        Outcome outcome;
        if (found != null) {
            outcome = database.isInUse(prefix) ? Outcome.ROUTED : Outcome.IDLE;
        } else if (isOwn) {
            outcome = Outcome.LOCAL;
        } else {
            outcome = database.announcers.accepted.get(prefix) == null ? Outcome.FILTERED : Outcome.NEEDS_SEARCH;
        }
        return Optional.of(new RouteExplanation(
                prefix,
                outcome,
                Optional.ofNullable(found).map(database::status),
                Verdicts.origins(contenders),
                found == null
                        ? List.of()
                        : database.neighbors.links().stream()
                                .map(link -> judge(link, found.path()))
                                .toList()));
    }

    private Candidate judge(Nls.Lsi link, ShortestPaths.Path chosen) {
        Adjacency neighbor = Objects.requireNonNull(database.neighbors.get(link.tail()));
        if (database.firstHop(chosen).equals(neighbor)) {
            return Verdicts.candidate(neighbor, chosen.distance(), Verdict.CHOSEN);
        }
        int distance =
                distanceOf(new ShortestPaths(database.self, List.of(link), database.graph, Set.of(), database.maxHops())
                        .to(chosen.router()));
        return Verdicts.candidate(
                neighbor,
                distance,
                distance == Verdicts.UNKNOWN
                        ? Verdict.NO_PATH
                        : Verdicts.byCost(distance, chosen.distance(), Verdict.HOP_LIMIT));
    }

    private static int distanceOf(ShortestPaths.@Nullable Path path) {
        return path == null ? Verdicts.UNKNOWN : path.distance();
    }
}
