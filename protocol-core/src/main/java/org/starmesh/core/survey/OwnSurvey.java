package org.starmesh.core.survey;

import java.util.stream.Stream;
import org.starmesh.core.Action;
import org.starmesh.core.RouterId;
import org.starmesh.core.Survey;
import org.starmesh.core.Topology;

/**
 * A survey at the router that asks. When the tree has answered, it calls the routers that are still missing by the
 * kernel's routes. Each that answers spreads the question in its own part of the mesh.
 */
final class OwnSurvey extends SurveyWave {
    private final GatheredAnswers gathered;
    private boolean hasEnded;

    private OwnSurvey(
            int id, Topic.Census census, GatheredAnswers gathered, Surroundings here, long uptimeMillis, long now) {
        super(id, census, gathered, here, uptimeMillis, now);
        this.gathered = gathered;
    }

    static OwnSurvey start(int id, Survey.Scope scope, Surroundings here, long uptimeMillis, long now) {
        boolean wantsNames = scope != Survey.Scope.LINKS
                || here.view().isOnDemand()
                || knownRouters(here, now).anyMatch(here.names()::isStranger);
        return new OwnSurvey(
                id,
                new Topic.Census(scope, wantsNames),
                new GatheredAnswers(here, wantsNames),
                here,
                uptimeMillis,
                now);
    }

    /** On demand, these are the routers that have lately claimed their ids, and some of them may have left. */
    private static Stream<RouterId> knownRouters(Surroundings here, long now) {
        return here.view().isOnDemand()
                ? here.names().roster(now).stream()
                : here.view().topology().nodes().stream()
                        .map(Topology.Node::id)
                        .filter(router -> here.view().nextHopTo(router) != null);
    }

    boolean hasEnded() {
        return hasEnded;
    }

    @Override
    boolean isIdle() {
        return hasEnded;
    }

    @Override
    void poll(long now) {
        super.poll(now);
        hasEnded = (hasAnswered() && gathered.missing().isEmpty()) || now - startedAt >= ASKER_MILLIS;
        if (!hasEnded && isComplete()) {
            gathered.missing().stream()
                    .filter(gathered::isWorthCalling)
                    .forEach(router -> calls.insist(Contact.routed(router), now));
            knownRouters(here, now)
                    .filter(gathered::isWorthCalling)
                    .forEach(router -> calls.start(Contact.routed(router), now));
            hasEnded = calls.isSettled();
        }
        if (hasEnded) {
            Stream<RouterId> expected = here.view().isOnDemand() ? Stream.of() : knownRouters(here, now);
            here.outbox().act(new Action.Surveyed(gathered.toSurvey(scope, now - startedAt, expected)));
        }
    }
}
