package org.starmesh.core.survey;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.starmesh.core.Action;
import org.starmesh.core.Capacity;
import org.starmesh.core.RouterId;
import org.starmesh.core.Survey;
import org.starmesh.core.Topology;
import org.starmesh.core.naming.NameEntry;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.MalformedException;

/**
 * A survey at the router that asks. When the tree has answered, it calls the routers that are still missing by the
 * kernel's routes. Each that answers spreads the question in its own part of the mesh.
 */
final class OwnSurvey extends SurveyWave {
    private final Gathered gathered;
    private boolean hasEnded;

    private static final class Gathered implements Sink {
        final Map<RouterId, Survey.Answer> answers = new TreeMap<>();

        /** The routers without an answer that are at the far end of a live link. With none, the survey is whole. */
        final Set<RouterId> missing = new TreeSet<>();

        /** The routers that a neighbor found to ignore the question. */
        final Set<RouterId> mute = new HashSet<>();

        private final Surroundings here;
        private int entries;

        Gathered(Surroundings here) {
            this.here = here;
        }

        @Override
        public void add(byte[] bytes, long now) throws MalformedException {
            ByteReader in = new ByteReader(bytes);
            NameEntry name = NameEntry.read(in);
            Survey.Answer answer = AnswerCodec.read(name, in);
            if (answers.containsKey(answer.router())) {
                return;
            }
            Capacity capacity = here.outbox().capacity();
            entries += AnswerCodec.weightOf(bytes);
            if (answers.size() >= capacity.routers() || entries > capacity.topologyLinks()) {
                here.outbox().refuse("answers to a survey", capacity.topologyLinks() + " links", now);
                return;
            }
            here.names().learn(name, now);
            answers.put(answer.router(), answer);
            missing.remove(answer.router());
            for (Survey.LinkReading link : answer.links()) {
                if (link.state().isRoutedOver() && !answers.containsKey(link.neighbor())) {
                    missing.add(link.neighbor());
                }
                if (link.isMute()) {
                    mute.add(link.neighbor());
                }
            }
        }
    }

    private OwnSurvey(int id, Survey.Scope scope, Gathered gathered, long uptimeMillis, long now) {
        super(id, scope, gathered, gathered.here, uptimeMillis, now);
        this.gathered = gathered;
    }

    static OwnSurvey start(int id, Survey.Scope scope, Surroundings here, long uptimeMillis, long now) {
        return new OwnSurvey(id, scope, new Gathered(here), uptimeMillis, now);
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
        if (hasEnded) {
            return;
        }
        super.poll(now);
        if ((hasAnswered() && gathered.missing.isEmpty()) || now - startedAt >= ASKER_MILLIS) {
            end(now);
        } else if (isComplete()) {
            Stream.concat(
                            gathered.missing.stream(),
                            here.view().isOnDemand() ? here.names().roster(now).stream() : reachable())
                    .filter(router -> !gathered.answers.containsKey(router) && !gathered.mute.contains(router))
                    .forEach(router -> calls.start(Contact.routed(router), now));
            if (calls.isSettled()) {
                end(now);
            }
        }
    }

    /** The routers that this one has a route to. A mode that routes on demand knows too few of them to tell. */
    private Stream<RouterId> reachable() {
        return here.view().isOnDemand()
                ? Stream.of()
                : here.view().topology().nodes().stream()
                        .map(Topology.Node::id)
                        .filter(router -> here.view().nextHopTo(router) != null);
    }

    private void end(long now) {
        Set<RouterId> silent = new TreeSet<>(gathered.missing);
        reachable().forEach(silent::add);
        gathered.answers.values().stream()
                .flatMap(answer -> answer.departures().stream())
                .filter(departure -> departure.reason().isEmpty())
                .forEach(departure -> silent.add(departure.link().neighbor()));
        silent.removeAll(gathered.answers.keySet());
        hasEnded = true;
        Survey result = new Survey(scope, now - startedAt, List.copyOf(gathered.answers.values()), List.copyOf(silent));
        here.outbox().act(new Action.Surveyed(result));
    }
}
