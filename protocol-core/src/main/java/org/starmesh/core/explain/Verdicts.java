package org.starmesh.core.explain;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.starmesh.core.Cost;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouteExplanation;
import org.starmesh.core.RouteExplanation.Candidate;
import org.starmesh.core.RouteExplanation.LoopRisk;
import org.starmesh.core.RouteExplanation.Origin;
import org.starmesh.core.RouteExplanation.Outcome;
import org.starmesh.core.RouteExplanation.Verdict;
import org.starmesh.core.RouterId;
import org.starmesh.core.link.Adjacency;

/** Builds the parts of an explanation. A distance of {@link #UNKNOWN} stands for none. */
public final class Verdicts {
    public static final int UNKNOWN = Integer.MAX_VALUE;

    /** An announcer before it is compared with the others. */
    public record Contender(RouterId router, int announcedCost, int distance, boolean isAccepted, boolean isChosen) {}

    private Verdicts() {}

    /** For a prefix that this router announces without a cost, and of which the mode knows nothing more. */
    public static RouteExplanation local(Prefix prefix, RouterId self) {
        return new RouteExplanation(
                prefix,
                Outcome.LOCAL,
                Optional.empty(),
                origins(List.of(new Contender(self, 0, 0, true, true))),
                List.of());
    }

    /** Orders the announcers by their distances. */
    public static List<Origin> origins(List<Contender> all) {
        int chosen = all.stream()
                .filter(Contender::isChosen)
                .mapToInt(Contender::distance)
                .findAny()
                .orElse(UNKNOWN);
        return all.stream()
                .sorted(Comparator.comparingInt(Contender::distance).thenComparing(Contender::router))
                .map(each -> new Origin(
                        each.router(), new Cost(each.announcedCost()), cost(each.distance()), judge(each, chosen)))
                .toList();
    }

    private static Verdict judge(Contender announcer, int chosenDistance) {
        if (announcer.isChosen()) {
            return Verdict.CHOSEN;
        } else if (!announcer.isAccepted()) {
            return Verdict.FILTERED;
        }
        return announcer.distance() == UNKNOWN
                ? Verdict.NO_PATH
                : byCost(announcer.distance(), chosenDistance, Verdict.NOT_OFFERED);
    }

    /** The verdict on one that could be used and is not. Only the mode knows why that may happen to a cheaper one. */
    public static Verdict byCost(int distance, int chosenDistance, Verdict ifCheaper) {
        return distance > chosenDistance ? Verdict.COSTLIER : distance == chosenDistance ? Verdict.TIE : ifCheaper;
    }

    public static Candidate candidate(Adjacency neighbor, int distance, Verdict verdict) {
        return new Candidate(
                neighbor.router(), neighbor.peer(), neighbor.cost(), cost(distance), verdict, Optional.empty());
    }

    public static Candidate withLoopRisk(Candidate plain, int theirs, int ours) {
        return new Candidate(
                plain.router(),
                plain.peer(),
                plain.linkCost(),
                plain.distance(),
                plain.verdict(),
                Optional.of(new LoopRisk(new Cost(theirs), new Cost(ours))));
    }

    public static Optional<Cost> cost(int distance) {
        return distance == UNKNOWN ? Optional.empty() : Optional.of(new Cost(distance));
    }
}
