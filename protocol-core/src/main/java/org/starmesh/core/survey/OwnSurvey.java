package org.starmesh.core.survey;

import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.RouterId;
import org.starmesh.core.Survey;
import org.starmesh.core.Topology;

/**
 * A survey at the router that asks. When the tree has answered, it calls the routers that the question has not reached
 * by the kernel's routes. Each that answers spreads the question in its own part of the mesh.
 */
final class OwnSurvey extends SurveyWave {
    private final GatheredAnswers gathered;
    private @Nullable Survey result;

    private OwnSurvey(
            int id, Topic.Census census, GatheredAnswers gathered, WaveContext here, long uptimeMillis, long now) {
        super(id, census, gathered, here, uptimeMillis, now);
        this.gathered = gathered;
    }

    static OwnSurvey start(
            int id, Survey.Scope scope, boolean lacksNames, WaveContext here, long uptimeMillis, long now) {
        boolean wantsNames = lacksNames
                || scope != Survey.Scope.LINKS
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
    private static Stream<RouterId> knownRouters(WaveContext here, long now) {
        return here.view().isOnDemand()
                ? here.names().roster(now).stream()
                : here.view().topology().nodes().stream()
                        .map(Topology.Node::id)
                        .filter(router -> here.view().nextHopTo(router) != null);
    }

    /** Null until the survey has ended. */
    @Nullable
    Survey result() {
        return result;
    }

    /** Answers are lost when a relay dies or a link goes deaf, and another wave would find other ways. */
    boolean isWorthRepeating() {
        return gathered.lacksAnswerOfJoined() || gathered.hasOutdatedName();
    }

    boolean hasOutdatedName() {
        return gathered.hasOutdatedName();
    }

    @Override
    boolean isIdle() {
        return result != null;
    }

    @Override
    void poll(long now) {
        super.poll(now);
        boolean hasEnded = (hasAnswered() && gathered.isWhole()) || now - startedAt >= ASKER_MILLIS;
        if (!hasEnded && isComplete()) {
            Stream.concat(gathered.missing().stream(), gathered.hasGap() ? knownRouters(here, now) : Stream.of())
                    .filter(gathered::isWorthCalling)
                    .forEach(router -> calls.start(Contact.routed(router), now));
            hasEnded = calls.isSettled();
            here.wakeUp().by(now + 1);
        }
        if (hasEnded) {
            Stream<RouterId> expected = here.view().isOnDemand() ? Stream.of() : knownRouters(here, now);
            result = gathered.toSurvey(census.scope(), now - startedAt, expected);
        }
    }
}
