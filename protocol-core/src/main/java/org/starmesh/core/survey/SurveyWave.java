package org.starmesh.core.survey;

import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Action;
import org.starmesh.core.Event;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.Peer;
import org.starmesh.core.Router;
import org.starmesh.core.Survey;
import org.starmesh.core.naming.NameEntry;
import org.starmesh.core.wire.MalformedException;

/**
 * One router's part in a survey. It broadcasts the question, and calls each neighbor that it does not hear doing
 * the same. That carries the question across loss, and also tests each link: an idle link may have died long before
 * link sensing would notice.
 */
class SurveyWave extends Wave {
    /** The question waits for longer the dearer its link is, so that the best way back is mostly heard first. */
    private static final long MAX_CHOOSING_MILLIS = 120;

    /** Time for the question to come by another way, if it came first from a neighbor that may not hear us. */
    private static final long DOUBTFUL_CHOOSING_MILLIS = 1000;

    private static final int MAX_BROADCASTS = 3;

    /** How long a link that has returned is given to be found, and to come up. */
    private static final long SEEKING_MILLIS = 1700;

    private static final long QUICK_EXAMINATION_MILLIS = 2000;
    private static final long FULL_EXAMINATION_MILLIS = 15_000;

    final Topic.Census census;
    private final long uptimeMillis;
    private final Set<Peer> knownLinks = new HashSet<>();
    private long passOnAt = Router.NEVER;
    private int broadcasts;

    /** By this time each neighbor that heard the last broadcast has replied, and so has one that was unknown. */
    private long callAt;

    private long listenUntil;
    private long examinedBy;
    private Optional<List<Survey.Problem>> problems = Optional.empty();
    private boolean hasAnswered;

    SurveyWave(int id, Topic.Census census, @Nullable Sink root, WaveContext here, long uptimeMillis, long now) {
        super(id, root, here, now);
        this.census = census;
        this.uptimeMillis = uptimeMillis;
        here.view().links(now).stream()
                .filter(link -> link.state() == NeighborStatus.State.UP || link.state() == NeighborStatus.State.STANDBY)
                .forEach(link -> knownLinks.add(link.peer()));
        if (root != null) {
            passOnAt = now;
        }
        if (here.hasHost() && (root != null || here.answers())) {
            here.outbox().act(new Action.Examine(census.scope()));
            examinedBy = now
                    + (census.scope() == Survey.Scope.PROBLEMS ? FULL_EXAMINATION_MILLIS : QUICK_EXAMINATION_MILLIS);
        }
    }

    @Override
    final Topic topic() {
        return census;
    }

    @Override
    final boolean hasAnswered() {
        return hasAnswered;
    }

    final void examined(Event.Examined result) {
        if (result.scope() == census.scope()) {
            problems = Optional.of(result.problems());
            examinedBy = 0;
        }
    }

    @Override
    final void receive(Contact from, WaveMessage message, long now) throws MalformedException {
        super.receive(from, message, now);
        if (message instanceof WaveMessage.Question) {
            long wait = here.courier().isInDoubt(from, now)
                    ? DOUBTFUL_CHOOSING_MILLIS
                    : Math.min(here.courier().costTo(from, now), MAX_CHOOSING_MILLIS);
            passOnAt = Math.min(passOnAt, now + wait);
        }
    }

    @Override
    final void work(long now) {
        if (hasAnswered || !here.wakeUp().isDue(passOnAt, now)) {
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
        here.wakeUp().by(now < callAt ? callAt : Router.NEVER);
        greetUnheard(links, now);
        welcomeNewLinks(links, now);
        boolean isKnown = unheard.stream().allMatch(calls::hasGivenUp);
        if (isKnown && here.wakeUp().isDue(Math.max(Math.max(callAt, listenUntil), examinedBy), now)) {
            NameEntry own = here.names().own();
            NameEntry told = census.wantsNames() ? own : own.digest();
            hasAnswered = true;
            Survey.Answer account = new OwnAccount(here, calls, census.scope(), startedAt)
                    .write(links, upstream != null && !here.answers(), uptimeMillis, problems, now);
            answer(AnswerCodec.write(told, account), now);
        }
    }

    private void broadcast(List<Contact> unheard, long now) {
        here.neighborhood().broadcastOnce(List.of(question(false)), now);
        broadcasts++;
        long patience = unheard.stream()
                .mapToLong(neighbor -> here.courier().patienceMillis(neighbor, 0, now))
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

    /** A link that appears now may be unknown at its far end, which must hear us before it answers. */
    private void welcomeNewLinks(List<NeighborStatus> links, long now) {
        for (NeighborStatus link : links) {
            if (link.state() != NeighborStatus.State.DOWN
                    && knownLinks.add(link.peer())
                    && link.state() != NeighborStatus.State.UP
                    && Readings.wasHeardSince(link, startedAt, now)
                    && now - startedAt < SEEKING_MILLIS) {
                here.neighborhood().seekNeighbors(now);
                listenUntil = Math.max(listenUntil, startedAt + SEEKING_MILLIS);
            }
        }
    }
}
