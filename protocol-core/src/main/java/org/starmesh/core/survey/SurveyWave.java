package org.starmesh.core.survey;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Action;
import org.starmesh.core.Event;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.Prefix;
import org.starmesh.core.Router;
import org.starmesh.core.Survey;
import org.starmesh.core.wire.MalformedException;

/**
 * One router's part in a survey. It broadcasts the question, and calls each neighbor that it does not hear doing
 * the same. That carries the question across loss, and also tests each link: an idle link may have died long before
 * link sensing would notice.
 */
class SurveyWave extends Wave {
    /** The question waits this long for each unit of a link's cost, so that the best way back is mostly heard first. */
    private static final long MILLIS_PER_COST = 2;

    private static final long MAX_CHOOSING_MILLIS = 80;

    private static final int MAX_BROADCASTS = 3;

    /** How long a link that is coming up is waited for. */
    private static final long HANDSHAKE_MILLIS = 1500;

    /** How long hellos go out to find a link that has returned. */
    private static final long SEEKING_MILLIS = 1000;

    private static final long QUICK_EXAMINATION_MILLIS = 2000;
    private static final long FULL_EXAMINATION_MILLIS = 15_000;

    final Survey.Scope scope;
    private final long uptimeMillis;
    private long passOnAt = Router.NEVER;
    private int broadcasts;

    /** By this time each neighbor that heard the last broadcast has replied, and so has one that was unknown. */
    private long callAt;

    private long listenUntil;
    private long examinedBy;
    private Optional<List<Survey.Problem>> problems = Optional.empty();
    private byte @Nullable [] ownAnswer;

    SurveyWave(int id, Survey.Scope scope, @Nullable Sink root, Surroundings here, long uptimeMillis, long now) {
        super(id, root, here, now);
        this.scope = scope;
        this.uptimeMillis = uptimeMillis;
        if (root != null) {
            passOnAt = now;
        }
        if (here.hasHost() && (root != null || here.answers())) {
            here.outbox().act(new Action.Examine(scope));
            examinedBy = now + (scope == Survey.Scope.PROBLEMS ? FULL_EXAMINATION_MILLIS : QUICK_EXAMINATION_MILLIS);
        }
    }

    @Override
    final Topic topic() {
        return new Topic.Census(scope);
    }

    @Override
    final boolean hasAnswered() {
        return ownAnswer != null;
    }

    final void examined(Event.Examined result) {
        if (result.scope() == scope) {
            problems = Optional.of(result.problems());
            examinedBy = 0;
        }
    }

    @Override
    final void receive(Contact from, WaveMessage message, long now) throws MalformedException {
        super.receive(from, message, now);
        if (message instanceof WaveMessage.Question question) {
            long wait = Math.min(MILLIS_PER_COST * here.courier().costTo(from, now), MAX_CHOOSING_MILLIS);
            passOnAt = Math.min(passOnAt, now + wait);
            // The asker calls a router that has joined only if its answer was lost on the way.
            if (from.isRouted() && question.isCall() && hasPlace() && upstream != null) {
                if (upstream.turnTo(from) && ownAnswer != null) {
                    answer(ownAnswer, now);
                }
            }
        }
    }

    @Override
    final void work(long now) {
        if (ownAnswer != null || now < passOnAt) {
            return;
        }
        List<NeighborStatus> links = here.view().links(now);
        List<Contact> unheard = links.stream()
                .map(Contact::over)
                .filter(neighbor -> !calls.hasJoined(neighbor) && here.courier().isOpen(neighbor, now))
                .toList();
        if (!hasPlace()) {
            takePlace();
            listenUntil = here.neighborhood().seekNeighbors(now) ? now + SEEKING_MILLIS : now;
            broadcast(unheard, now);
        } else if (now >= callAt && broadcasts < MAX_BROADCASTS && shareAnInterface(unheard)) {
            broadcast(unheard, now);
        } else if (now >= callAt) {
            broadcasts = MAX_BROADCASTS;
            unheard.forEach(neighbor -> calls.start(neighbor, now));
        }
        greetUnheard(links, now);
        boolean isKnown = unheard.stream().allMatch(calls::hasGivenUp) && !awaitsHandshake(links, now);
        if (isKnown && now >= Math.max(Math.max(callAt, listenUntil), examinedBy)) {
            ownAnswer = AnswerCodec.write(here.names().own(), account(links, now));
            answer(ownAnswer, now);
        }
    }

    private void broadcast(List<Contact> unheard, long now) {
        here.neighborhood().broadcastOnce(List.of(question(false)), now);
        broadcasts++;
        long patience = unheard.stream()
                .mapToLong(neighbor -> here.courier().patienceMillis(neighbor, 0))
                .max()
                .orElse(Courier.MIN_PATIENCE_MILLIS);
        callAt = now + MAX_CHOOSING_MILLIS + patience;
    }

    /**
     * Where one router misses several neighbors, they most likely miss some too. One more broadcast from each is then
     * cheaper than a call on every link.
     */
    private static boolean shareAnInterface(List<Contact> neighbors) {
        return neighbors.stream()
                        .map(neighbor -> Objects.requireNonNull(neighbor.peer()).interfaceName())
                        .distinct()
                        .count()
                < neighbors.size();
    }

    /** A released neighbor ignores calls, but its answer to a greeting shows that the link is alive. */
    private void greetUnheard(List<NeighborStatus> links, long now) {
        for (NeighborStatus link : links) {
            if (calls.isRepeating(Contact.over(link)) && !Readings.wasHeardSince(link, startedAt, now)) {
                here.neighborhood().greet(link.peer(), now);
            }
        }
    }

    private boolean awaitsHandshake(List<NeighborStatus> links, long now) {
        return now - startedAt < HANDSHAKE_MILLIS
                && links.stream()
                        .anyMatch(link -> link.state() == NeighborStatus.State.ONE_WAY
                                && Readings.wasHeardSince(link, startedAt, now));
    }

    private Survey.Answer account(List<NeighborStatus> links, long now) {
        List<Survey.LinkReading> readings = new ArrayList<>();
        List<Survey.Departure> departures = new ArrayList<>(
                scope == Survey.Scope.LINKS ? List.of() : here.departures().all(now));
        for (NeighborStatus link : links) {
            boolean isUp = link.state() == NeighborStatus.State.UP;
            if (isUp && !Readings.wasHeardSince(link, startedAt, now)) {
                departures.add(
                        new Survey.Departure(Readings.of(link, false), link.silentMillis() / 1000, Optional.empty()));
            } else if (link.state() != NeighborStatus.State.DOWN && link.state() != NeighborStatus.State.STANDBY) {
                readings.add(Readings.of(link, isUp && !calls.hasJoined(Contact.over(link))));
            }
        }
        List<Prefix> announced = here.view().announced();
        return new Survey.Answer(
                here.self(),
                here.names().own().plate(),
                upstream != null && !here.answers(),
                announced.stream().anyMatch(prefix -> prefix.length() == 0),
                RoutedChannel.mainAddress(here.self(), announced.stream()),
                uptimeMillis / 60_000,
                problems,
                readings,
                departures);
    }
}
