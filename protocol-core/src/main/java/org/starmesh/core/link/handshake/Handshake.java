package org.starmesh.core.link.handshake;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Address;
import org.starmesh.core.Peer;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.link.iface.InterfaceState;
import org.starmesh.core.link.message.Greeting;
import org.starmesh.core.link.message.GreetingBatch;
import org.starmesh.core.link.message.GreetingTrailer;
import org.starmesh.core.link.message.GreetingTrailer.Flag;
import org.starmesh.core.link.message.LinkDatagram;
import org.starmesh.core.link.message.LinkMessage;
import org.starmesh.core.link.message.NeighborFactor;
import org.starmesh.core.link.quality.HelloHistory;
import org.starmesh.core.link.quality.LinkQuality;
import org.starmesh.core.link.timing.LinkTiming;
import org.starmesh.core.wire.Message;

/** The greetings on one link. They show that it works both ways, and tell each end how well the other hears it. */
public final class Handshake {
    /** A peer that has greeted us within this time is assumed to hear us, so our tries do not back off far. */
    private static final long GREETING_PROOF_MILLIS = 60_000;

    /** After this many tries a greeting goes by unicast, which the MAC retransmits and every release understands. */
    private static final int BROADCAST_TRIES = 6;

    /** The longest gap between tries towards a peer that has not shown that it hears us. */
    private static final long MAX_GAP_MILLIS = 30_000;

    private static final int STANDBY_NOTICES = 3;

    /** What our greetings tell the peer. When any of it changes, the peer must be greeted again. */
    private record Advertised(
            double delivery,
            Optional<Address> linkLocal,
            boolean isDeaf,
            boolean isNeeded,
            boolean hasMacFeedback,
            double costFactor) {
        Advertised withDelivery(double share) {
            return new Advertised(share, linkLocal, isDeaf, isNeeded, hasMacFeedback, costFactor);
        }
    }

    private final RouterId router;
    private final Peer peer;
    private final InterfaceState iface;
    private final LinkQuality quality;
    private final LinkTiming timing;
    private final AckRequest<Advertised> request;
    private final CopyNeed copyNeed;
    private @Nullable Advertised confirmed;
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
    private double ownFactor = 1;
    private double theirFactor = 1;

    /**
     * The peer has restarted and lost its measurement of the link. Its reports of delivery are ignored until it has
     * answered a greeting of ours, which echoes the old measurement back to it.
     */
    private boolean awaitsEcho;

    public Handshake(RouterId router, Peer peer, InterfaceState iface, LinkQuality quality, LinkTiming timing) {
        this.router = router;
        this.peer = peer;
        this.iface = iface;
        this.quality = quality;
        this.timing = timing;
        request = new AckRequest<>(timing);
        copyNeed = new CopyNeed(peer, iface);
    }

    /** Whether the peer is sent each of our broadcasts by unicast. */
    public boolean needsCopies() {
        return copyNeed.exists();
    }

    /** Whether we call the peer, and so ask it for copies. */
    public boolean isCalled() {
        return copyNeed.isCalled();
    }

    /** Takes in what a datagram says beside its greeting. Call it before {@link #receive}. */
    public void datagramHeard(LinkDatagram datagram) {
        copyNeed.receive(datagram);
        theirFactor = datagram.greeting() == null ? theirFactor : datagram.neighborFactor();
    }

    public void setCostFactor(double factor) {
        ownFactor = factor;
    }

    /** The higher of the factors that the two ends have set for each other. */
    public double costFactor() {
        return Math.max(ownFactor, theirFactor);
    }

    /** What goes before a unicast greeting. */
    public List<Message> preamble() {
        List<Message> messages = new ArrayList<>();
        if (copyNeed.isCalled()) {
            messages.add(new LinkMessage.Call());
        }
        if (ownFactor != 1) {
            messages.add(new NeighborFactor(ownFactor));
        }
        return messages;
    }

    /** Greets the peer once, without a question. */
    public void greet(long now) {
        answerAt = Math.min(answerAt, now);
    }

    /**
     * Whether a broadcast that goes now should test if it reaches the peer. The peer keeps only our last question, so no
     * other may be open.
     */
    public boolean wantsBroadcastTest() {
        return copyNeed.isTestDue() && !request.isOpen() && !peerIsFirstRelease() && !hasOwnFactor();
    }

    /** A question that can wait, for a broadcast but not for its copies. */
    public GreetingBatch.Entry takeBroadcastTest(int number) {
        copyNeed.testSent(number);
        Advertised advertised = advertised();
        Set<Flag> flags = flagsOf(advertised);
        flags.add(Flag.LAZY);
        return new GreetingBatch.Entry(
                router, true, 0, advertised.delivery(), quality.deliveryOut().orElse(1), new GreetingTrailer(flags, 0));
    }

    /** A broadcast greeting has no room for a cost factor, and would tell the peer that there is none. */
    private boolean hasOwnFactor() {
        return ownFactor != 1 || (confirmed != null && confirmed.costFactor() != 1);
    }

    /** Greets the peer from that time on, until its daemon answers. */
    public void ask(long from) {
        isStandby = false;
        standbyNotices = 0;
        request.open(from);
    }

    /**
     * Unicast may be broken, so the next question is sent by unicast and asks for a unicast answer. Answers to earlier
     * questions no longer count.
     */
    public void doubtUnicast() {
        if (!asksDirectly) {
            request.forgetTries();
        }
        asksDirectly = true;
    }

    public boolean asksDirectly() {
        return asksDirectly;
    }

    public void peerRestarted(long now) {
        awaitsEcho = true;
        theirs = null;
        request.close();
        if (!isStandby) {
            ask(now + timing.jitterMillis());
        }
    }

    /**
     * For a link that is up. Greets the peer now if a change cannot wait; other changes are piggybacked on the next
     * hello.
     */
    public void advertiseChanges(boolean isUrgent, long now) {
        if (confirmed != null
                && hasChanges()
                && (isUrgent
                        || !peerAcceptsBroadcasts()
                        || !confirmed.linkLocal().equals(advertised().linkLocal()))) {
            ask(now);
        }
    }

    /**
     * Whether the peer has yet to confirm what we advertise. Among moving nodes a change of delivery does not count,
     * since it would be stale on arrival.
     */
    public boolean hasChanges() {
        Advertised advertised = advertised();
        return confirmed != null
                && !advertised.equals(
                        iface.mobility().isMoving() ? confirmed.withDelivery(advertised.delivery()) : confirmed);
    }

    private Advertised advertised() {
        HelloHistory in = quality.helloHistory();
        return new Advertised(
                in.longTerm(),
                iface.meshInterface().linkLocal(),
                in.isDeaf(),
                isNeeded,
                iface.hasMacFeedback(),
                ownFactor);
    }

    /** Returns whether the greeting answers a question of ours. */
    public boolean receive(Greeting greeting, int datagramBytes, long now) {
        Optional<AckRequest.Attempt<Advertised>> answered = request.acceptAnswer(greeting.answer());
        answered.ifPresent(attempt -> {
            long held = greeting.trailer().map(GreetingTrailer::heldMillis).orElse(0L);
            if (held < GreetingTrailer.MAX_HELD_MILLIS) {
                timing.addGreetingRtt(Math.max(1, now - attempt.at() - held), datagramBytes);
            }
            confirmed = attempt.content();
            asksDirectly = false;
            awaitsEcho = false;
        });
        theirs = greeting;
        theirLinkLocal = greeting.linkLocal();
        greetedAt = now;
        request.hurry(timing.maxRetryMillis(), now);
        if (!awaitsEcho) {
            quality.setDeliveryOut(greeting.delivery());
        }
        quality.helloHistory().restore(greeting.echo());
        if (greeting.question() != 0) {
            owedAnswer = greeting.question();
            askedAt = now;
            owesDirectAnswer = greeting.hasFlag(Flag.DIRECT) || !peerAcceptsBroadcasts();
            answerAt = greeting.hasFlag(Flag.LAZY) ? answerAt : Math.min(answerAt, now + timing.jitterMillis());
        }
        return answered.isPresent();
    }

    /** When a greeting must next be sent, without waiting for a hello. */
    public long dueAt() {
        return Math.min(answerAt, request.nextAt());
    }

    public boolean owesDirectAnswer() {
        return owesDirectAnswer;
    }

    /** Whether the next greeting may be part of a broadcast. */
    public boolean mayBroadcast() {
        return peerAcceptsBroadcasts() && !asksDirectly && request.tries() < BROADCAST_TRIES;
    }

    public boolean awaitsAnswer() {
        return request.isOpen();
    }

    public boolean isRepeating() {
        return request.tries() > 1;
    }

    /** Whether a hello that goes now should take a greeting along. */
    public boolean wantsPiggyback(long now) {
        return mayBroadcast() && (owedAnswer != 0 || standbyNotices > 0 || asksNow(now));
    }

    private boolean peerAcceptsBroadcasts() {
        return !peerIsFirstRelease() && !peerIsDeaf() && !needsCopies() && !hasOwnFactor();
    }

    private boolean asksNow(long now) {
        return request.isOpen() ? request.tries() == 0 || now >= request.nextAt() : hasChanges();
    }

    /**
     * Builds the next greeting, which the caller must send. If the greeting asks a question, {@code number} identifies
     * it.
     */
    public GreetingBatch.Entry take(int number, boolean linkIsUp, long now) {
        Advertised advertised = advertised();
        boolean asks = asksNow(now);
        Set<Flag> flags = flagsOf(advertised);
        set(flags, Flag.DIRECT, asks && !mayBroadcast());
        set(flags, Flag.LAZY, asks && !request.isOpen());
        if (asks) {
            request.addAttempt(
                    new AckRequest.Attempt<>(number, now, advertised),
                    linkIsUp || now - greetedAt < GREETING_PROOF_MILLIS ? timing.maxRetryMillis() : MAX_GAP_MILLIS);
        }
        long held = owedAnswer == 0 ? 0 : Math.min(now - askedAt, GreetingTrailer.MAX_HELD_MILLIS);
        GreetingBatch.Entry entry = new GreetingBatch.Entry(
                router,
                asks,
                owedAnswer,
                advertised.delivery(),
                quality.deliveryOut().orElse(1),
                new GreetingTrailer(flags, held));
        hasAnswered |= owedAnswer != 0 && !isStandby;
        standbyNotices = Math.max(0, standbyNotices - 1);
        forgetOwedAnswer();
        return entry;
    }

    private Set<Flag> flagsOf(Advertised advertised) {
        Set<Flag> flags = EnumSet.noneOf(Flag.class);
        set(flags, Flag.DEAF, advertised.isDeaf());
        set(flags, Flag.NEEDED, advertised.isNeeded());
        set(flags, Flag.WATCHED, advertised.hasMacFeedback());
        set(flags, Flag.STANDBY, isStandby);
        return flags;
    }

    private static void set(Set<Flag> flags, Flag flag, boolean isSet) {
        if (isSet) {
            flags.add(flag);
        }
    }

    private void forgetOwedAnswer() {
        owedAnswer = 0;
        answerAt = Router.NEVER;
        owesDirectAnswer = false;
    }

    /**
     * Stops asking, and sets the standby flag in our answers.
     *
     * @param tellPeer whether the next few hellos also carry that flag to the peer, unasked
     */
    public void standBy(boolean tellPeer) {
        isStandby = true;
        isNeeded = false;
        request.close();
        standbyNotices = tellPeer ? STANDBY_NOTICES : 0;
    }

    public void setNeeded(boolean needed) {
        isNeeded = needed;
    }

    public boolean isNeeded() {
        return isNeeded;
    }

    /** A first-release router has no standby state, so it needs every link. */
    public boolean peerNeedsLink() {
        return peerIsFirstRelease() || (theirs != null && theirs.hasFlag(Flag.NEEDED));
    }

    public boolean awaitsEcho() {
        return awaitsEcho;
    }

    public boolean peerIsFirstRelease() {
        return theirs != null && theirs.trailer().isEmpty();
    }

    public boolean peerHasMacFeedback() {
        return theirs != null && theirs.hasFlag(Flag.WATCHED);
    }

    public boolean peerIsDeaf() {
        return theirs != null && theirs.hasFlag(Flag.DEAF);
    }

    public void end() {
        hasAnswered = false;
        confirmed = null;
        theirs = null;
        standbyNotices = 0;
        forgetOwedAnswer();
        request.close();
    }

    /**
     * Whether the peer waits for an answer. Until it has one, its end of the link may not be up, and it would ignore
     * the mode's messages.
     */
    public boolean owesAnswer() {
        return answerAt != Router.NEVER;
    }

    /**
     * Whether we have answered the peer since the link was last down. If so, its end of the link may be up while ours
     * is not.
     */
    public boolean hasAnswered() {
        return hasAnswered;
    }

    public boolean hasTimedOut(long now) {
        return request.hasTimedOut(now);
    }

    /** The peer's link-local address, if both ends of the link have one. */
    public Optional<Peer> ipv6Peer() {
        return iface.meshInterface().linkLocal().isEmpty()
                ? Optional.empty()
                : theirLinkLocal.map(address -> new Peer(peer.interfaceName(), address));
    }
}
