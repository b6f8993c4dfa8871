package org.starmesh.core.link;

import java.util.EnumSet;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Address;
import org.starmesh.core.Peer;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.link.Remarks.Flag;

/** The greetings on one link. They show that it works both ways, and tell each end how well the other hears it. */
final class Handshake {
    /** A peer that has greeted us this lately is taken to hear us. */
    private static final long GREETING_PROOF_MILLIS = 60_000;

    /** After this many tries a greeting goes by unicast, which the MAC repeats and every release understands. */
    private static final int BROADCAST_TRIES = 6;

    /** Towards a peer that has given no sign of hearing us. */
    private static final long MAX_GAP_MILLIS = 30_000;

    private static final int STANDBY_NOTICES = 3;

    /** What the peer must come to know. */
    private record Told(
            double delivery, Optional<Address> linkLocal, boolean isDeaf, boolean isNeeded, boolean isWatched) {
        Told withDelivery(double share) {
            return new Told(share, linkLocal, isDeaf, isNeeded, isWatched);
        }
    }

    private final RouterId router;
    private final Peer peer;
    private final Port port;
    private final LinkQuality quality;
    private final Pace pace;
    private final Question<Told> question;
    private @Nullable Told confirmed;
    private @Nullable Greeting theirs;
    private Optional<Address> theirLinkLocal = Optional.empty();
    private long greetedAt = -Router.NEVER;
    private int owedAnswer;
    private long askedAt;
    private long answerAt = Router.NEVER;
    private boolean owesDirectAnswer;
    private boolean asksDirectly;
    private boolean hasAnswered;
    private boolean isNeeded;
    private boolean isStandby;
    private int standbyNotices;

    /** The peer has restarted, and reports a blank measurement until our echo has reached it. */
    private boolean awaitsEcho;

    Handshake(RouterId router, Peer peer, Port port, LinkQuality quality, Pace pace) {
        this.router = router;
        this.peer = peer;
        this.port = port;
        this.quality = quality;
        this.pace = pace;
        question = new Question<>(pace);
    }

    /** Greets the peer from that time on, until its daemon answers. */
    void ask(long from) {
        isStandby = false;
        standbyNotices = 0;
        question.open(from);
    }

    /** Only an answer by unicast will do next time, since unicast is what is in doubt. */
    void doubtUnicast() {
        if (!asksDirectly) {
            question.forgetTries();
        }
        asksDirectly = true;
    }

    boolean asksDirectly() {
        return asksDirectly;
    }

    void peerRestarted(long now) {
        awaitsEcho = true;
        theirs = null;
        question.close();
        if (!isStandby) {
            ask(now + pace.jitterMillis());
        }
    }

    /** For a link that is up. A change of delivery that is not urgent waits for the next hello. */
    void tellNews(boolean isUrgent, long now) {
        if (confirmed != null
                && hasNews()
                && (isUrgent || !takesBroadcasts() || !confirmed.linkLocal().equals(told().linkLocal()))) {
            ask(now);
        }
    }

    /** Among moving nodes a change of delivery is stale when it arrives, and so is no news. */
    boolean hasNews() {
        Told told = told();
        return confirmed != null
                && !told.equals(port.motion().isMoving() ? confirmed.withDelivery(told.delivery()) : confirmed);
    }

    private Told told() {
        Reception in = quality.reception();
        return new Told(in.lasting(), port.meshInterface().linkLocal(), in.isDeaf(), isNeeded, port.isWatched());
    }

    /** Returns whether it answers a question of ours. */
    boolean receive(Greeting greeting, int datagramBytes, long now) {
        Optional<Question.Try<Told>> answered = question.answeredBy(greeting.answer());
        answered.ifPresent(made -> {
            long held = greeting.remarks().map(Remarks::heldMillis).orElse(0L);
            if (held < Remarks.MAX_HELD_MILLIS) {
                pace.greeted(Math.max(1, now - made.at() - held), datagramBytes);
            }
            confirmed = made.told();
            asksDirectly = false;
            awaitsEcho = false;
        });
        theirs = greeting;
        theirLinkLocal = greeting.linkLocal();
        greetedAt = now;
        question.hurry(pace.mostRetryMillis(), now);
        if (!awaitsEcho) {
            quality.reportedOut(greeting.delivery());
        }
        quality.reception().recall(greeting.echo());
        if (greeting.question() != 0) {
            owedAnswer = greeting.question();
            askedAt = now;
            owesDirectAnswer = greeting.says(Flag.DIRECT) || !takesBroadcasts();
            answerAt = greeting.says(Flag.LAZY) ? answerAt : Math.min(answerAt, now + pace.jitterMillis());
        }
        return answered.isPresent();
    }

    /** When there is something to say that cannot wait for a hello. */
    long dueAt() {
        return Math.min(answerAt, question.nextAt());
    }

    boolean owesDirectAnswer() {
        return owesDirectAnswer;
    }

    /** Whether the next greeting may be part of a broadcast. */
    boolean mayBroadcast() {
        return takesBroadcasts() && !asksDirectly && question.tries() < BROADCAST_TRIES;
    }

    boolean awaitsAnswer() {
        return question.isOpen();
    }

    boolean isRepeating() {
        return question.tries() > 1;
    }

    /** Whether a hello that goes now should take a greeting along. */
    boolean wantsRide(long now) {
        return mayBroadcast() && (owedAnswer != 0 || standbyNotices > 0 || asksNow(now));
    }

    private boolean takesBroadcasts() {
        return !peerIsOld() && !peerIsDeaf();
    }

    private boolean asksNow(long now) {
        return question.isOpen() ? question.tries() == 0 || now >= question.nextAt() : hasNews();
    }

    /** The next greeting, which the caller must send. If it asks, then under this number. */
    Greetings.Entry take(int number, boolean linkIsUp, long now) {
        Told told = told();
        boolean asks = asksNow(now);
        Set<Flag> flags = EnumSet.noneOf(Flag.class);
        set(flags, Flag.DIRECT, asks && !mayBroadcast());
        set(flags, Flag.LAZY, asks && !question.isOpen());
        set(flags, Flag.DEAF, told.isDeaf());
        set(flags, Flag.NEEDED, told.isNeeded());
        set(flags, Flag.WATCHED, told.isWatched());
        set(flags, Flag.STANDBY, isStandby);
        if (asks) {
            question.asked(
                    new Question.Try<>(number, now, told),
                    linkIsUp || now - greetedAt < GREETING_PROOF_MILLIS ? pace.mostRetryMillis() : MAX_GAP_MILLIS);
        }
        long held = owedAnswer == 0 ? 0 : Math.min(now - askedAt, Remarks.MAX_HELD_MILLIS);
        Greetings.Entry entry = new Greetings.Entry(
                router, asks, owedAnswer, told.delivery(), quality.deliveryOut().orElse(1), new Remarks(flags, held));
        hasAnswered |= owedAnswer != 0 && !isStandby;
        standbyNotices = Math.max(0, standbyNotices - 1);
        forgetQuestion();
        return entry;
    }

    private static void set(Set<Flag> flags, Flag flag, boolean isSet) {
        if (isSet) {
            flags.add(flag);
        }
    }

    private void forgetQuestion() {
        owedAnswer = 0;
        answerAt = Router.NEVER;
        owesDirectAnswer = false;
    }

    /** From now on it asks nothing, and its answers say so. */
    void standBy(boolean tellPeer) {
        isStandby = true;
        isNeeded = false;
        question.close();
        standbyNotices = tellPeer ? STANDBY_NOTICES : 0;
    }

    void setNeeded(boolean needed) {
        isNeeded = needed;
    }

    boolean isNeeded() {
        return isNeeded;
    }

    /** A router of the first release cannot stand by, so it needs every link. */
    boolean peerNeedsLink() {
        return peerIsOld() || (theirs != null && theirs.says(Flag.NEEDED));
    }

    boolean awaitsEcho() {
        return awaitsEcho;
    }

    boolean peerIsOld() {
        return theirs != null && theirs.remarks().isEmpty();
    }

    boolean peerIsWatched() {
        return theirs != null && theirs.says(Flag.WATCHED);
    }

    boolean peerIsDeaf() {
        return theirs != null && theirs.says(Flag.DEAF);
    }

    void end() {
        hasAnswered = false;
        confirmed = null;
        theirs = null;
        standbyNotices = 0;
        forgetQuestion();
        question.close();
    }

    /** Until it has our answer, the peer may not hold the link to be up, and would ignore what the mode sends it. */
    boolean owesAnswer() {
        return answerAt != Router.NEVER;
    }

    /** Once we have answered, the peer may hold the link to be up while we do not. */
    boolean hasAnswered() {
        return hasAnswered;
    }

    boolean isHopeless(long now) {
        return question.isHopeless(now);
    }

    /** Empty unless both ends have a link-local address. */
    Optional<Peer> ipv6Peer() {
        return port.meshInterface().linkLocal().isEmpty()
                ? Optional.empty()
                : theirLinkLocal.map(address -> new Peer(peer.interfaceName(), address));
    }
}
