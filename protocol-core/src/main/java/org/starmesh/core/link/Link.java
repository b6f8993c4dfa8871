package org.starmesh.core.link;

import java.util.Optional;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Action;
import org.starmesh.core.DownReason;
import org.starmesh.core.LinkTuning;
import org.starmesh.core.Mismatch;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.NeighborStatus.State;
import org.starmesh.core.Peer;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.SuspicionReason;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.wire.Header;

/**
 * The life of the link to one peer. It is heard, comes up by a handshake if a route could use it, and goes down when a
 * suspicion is confirmed.
 */
final class Link implements LinkView {

    private static final long REMEMBER_MILLIS = 600_000;
    private static final int SETTLING_BROADCASTS = 100;

    private final RouterId self;
    private final RouterId router;
    private final Peer peer;
    private final AttachedInterface port;
    private final Outbox outbox;
    private final Standby standby;
    private final long settledAtBroadcast;
    private final LinkQuality quality;
    private final Pace pace;
    private final Handshake handshake;
    private final Liveness liveness;
    private final Listener listener;
    private final Trains trains;
    private final LinkCost cost;
    private final FlapDamper damper = new FlapDamper();
    private final LossCount theirLosses = new LossCount();
    private State state = State.DOWN;
    private @Nullable DownReason lastDown;
    private @Nullable FormerSession former;
    private int session;
    private long heardAt;

    Link(
            RouterId self,
            Header header,
            Peer peer,
            AttachedInterface port,
            Standby standby,
            Outbox outbox,
            RandomGenerator random) {
        this.self = self;
        this.router = header.sender();
        this.session = header.session();
        this.peer = peer;
        this.port = port;
        this.standby = standby;
        this.outbox = outbox;
        quality = new LinkQuality(port.motion(), port.driver(), port.reporter());
        pace = new Pace(port.budget(), port.backlog(), quality::losesAny, random);
        handshake = new Handshake(router, peer, port, quality, pace);
        liveness = new Liveness(router, peer, port, quality, handshake, pace, outbox);
        listener = new Listener(port, quality, liveness);
        trains = new Trains(peer, port, pace, outbox, random);
        cost = new LinkCost(port, quality, pace.delay(), handshake, trains);
        settledAtBroadcast = port.broadcasts() + SETTLING_BROADCASTS;
    }

    /** This link takes the place of one whose peer had the same address and another id. */
    void follow(Link replaced, long now) {
        former = new FormerSession(replaced.session, now);
    }

    /** Takes in the session of a datagram from the peer. Returns false if the datagram is stale and must be dropped. */
    boolean admitSession(int heardSession, long now) {
        if (former == null || !isHeld() || heardSession != former.session()) {
            return true;
        }
        boolean isStale = former.isStale(heardAt, now);
        former.countSighting(now);
        if (!isStale) {
            return true;
        }
        verify(now);
        if (former.isTwin()) {
            outbox.mismatches().note(peer, Mismatch.Kind.TWIN_NEIGHBORS, now);
        }
        return false;
    }

    void interfaceChanged(long now) {
        if (port.meshInterface().addressFacing(peer.address()).isEmpty()) {
            fail(DownReason.INTERFACE_DOWN, now);
        } else if (isUp()) {
            handshake.tellNews(false, now);
        }
    }

    /** The link stays up: the neighbor's kernel has kept forwarding, unless it said goodbye. */
    void restarted(int newSession, long now) {
        former = new FormerSession(session, now);
        session = newSession;
        theirLosses.forget();
        quality.reception().skipGap();
        handshake.peerRestarted(now);
        port.hellos().neighborsChanged(now);
    }

    void receive(Heard heard, int datagramBytes, long now) {
        heardAt = now;
        listener.datagramHeard();
        if (heard.isGoodbye()) {
            fail(DownReason.GOODBYE, now);
            return;
        }
        liveness.signOfLife(now);
        port.heard(heard, now);
        quality.forgetStale(now);
        Optional.ofNullable(heard.terms()).ifPresent(cost::agree);
        if (heard.isRefusal() && (isUp() || !handshake.isNeeded())) {
            fail(DownReason.STANDBY, now);
        }
        LinkMessage.Hello hello = heard.hello();
        Greeting greeting = heard.greeting();
        listener.count(hello, greeting, now);
        if (hello != null) {
            readLosses(hello, now);
        }
        listen();
        if (greeting != null) {
            receive(greeting, datagramBytes, now);
        }
        if (isUp()) {
            tellNews(now);
        } else {
            reconsider(now);
        }
        if (heard.isRefusal() && isHeld()) {
            handshake.setNeeded(true);
            handshake.ask(now);
        }
        if (hello != null) {
            liveness.helloHeard(hello.nextWithinMillis(), isUp(), now);
        }
    }

    private void readLosses(LinkMessage.Hello hello, long now) {
        LossCount.Verdict verdict = theirLosses.read(hello, self);
        if (isUp() && verdict == LossCount.Verdict.GIVEN_UP) {
            fail(DownReason.ONE_WAY, now);
        } else if (isUp() && verdict == LossCount.Verdict.UNKNOWN) {
            liveness.verify(SuspicionReason.UNNAMED_LOSSES, true, now);
        }
    }

    private void receive(Greeting greeting, int datagramBytes, long now) {
        double before = quality.roundTripDelivery();
        boolean provesUnicast = handshake.asksDirectly();
        if (handshake.receive(greeting, datagramBytes, now) && !greeting.says(Remarks.Flag.STANDBY)) {
            theirLosses.heldAt(greeting.losses());
            if (provesUnicast) {
                liveness.greetingAnswered(now);
            }
            if (state == State.ONE_WAY) {
                comeUp(now);
            }
        }
        listener.noticeWorsening(before, now);
        if (quality.reception().isSurelyDeaf()) {
            outbox.mismatches().note(peer, Mismatch.Kind.NO_BROADCASTS, now);
        }
    }

    private void comeUp(long now) {
        enter(State.UP);
        liveness.linkCameUp(now);
        damper.linkCameUp(now);
        trains.linkCameUp(now);
        port.linkChanged(quality.isLossy(), now);
        outbox.act(new Action.NeighborUp(router, peer));
    }

    /** A neighbor that is heard is at least listened to. */
    private void listen() {
        if (isDown()) {
            liveness.heardAgain(heardAt);
            enter(State.STANDBY);
            handshake.standBy(false);
        }
    }

    /** Takes the link up if a route could use it, and lets it stand by if none could. */
    void reconsider(long now) {
        if (isDown()) {
            return;
        }
        boolean isSpare = standby.suits(router, quality, cost, port.meshInterface(), state);
        if (isSpare) {
            handshake.setNeeded(false);
        }
        boolean isWanted = !isSpare || handshake.peerNeedsLink();
        if (isWanted && !isHeld()) {
            enter(State.ONE_WAY);
            handshake.ask(now + pace.jitterMillis());
            liveness.expectHello(LinkTuning.DEFAULT.slowestHelloMillis(), false, now);
        } else if (!isWanted && isHeld()) {
            boolean peerMayHoldIt = handshake.hasAnswered();
            fail(DownReason.STANDBY, now);
            enter(State.STANDBY);
            handshake.standBy(peerMayHoldIt);
        }
    }

    /** Under load a change of delivery is noise. */
    private void tellNews(long now) {
        boolean isUrgent = liveness.carriesData(now) && !port.load().isNear(now);
        handshake.tellNews(isUrgent || (handshake.hasNews() && port.hasParallelLink(this)), now);
    }

    void dataSent(long now) {
        liveness.dataSent(now);
        if (liveness.load().carriesTransfer(now)) {
            trains.transferSeen(now);
        }
    }

    boolean hasAskedInVain(long now) {
        return isUp() && handshake.isHopeless(now);
    }

    /** A full queue may drop every greeting or its answer, so there it is enough that the daemon is heard. */
    void failIfNoReply(long now) {
        liveness.load().update(now);
        if (!liveness.load().isSaturated() || now - heardAt >= Question.PATIENCE_MILLIS) {
            fail(DownReason.NO_REPLY, now);
        }
    }

    boolean awaitsAnswers(long now) {
        return isUp() || liveness.awaitsLateAnswer(now);
    }

    void probeAnswered(long now) {
        liveness.probeAnswered(now);
        // A late answer: the link was slow, not dead.
        if (isDown()) {
            heardAt = now;
            listen();
            reconsider(now);
        }
    }

    boolean isBeingExamined() {
        return isUp() && liveness.isExamining();
    }

    /** Probes it on mere hearsay, if the budget allows, and after a wait that keeps many such probes apart. */
    void check(SuspicionReason reason, long now) {
        if (isUp() && port.budget().isFree()) {
            port.budget().spend(Pace.PROBE_AND_ANSWER_BYTES);
            liveness.suspect(reason, now + pace.jitterMillis());
        }
    }

    /** Asks the neighbor's daemon to show that it is still the one we know. */
    void verify(long now) {
        liveness.verify(SuspicionReason.SESSION_CONFLICT, isUp(), now);
    }

    void poll(long now) {
        damper.poll(now);
        quality.forgetStale(now);
        if (!isUp() && now >= nextWake()) {
            fail(DownReason.HELLO_TIMEOUT, now);
        }
        DownReason verdict = isUp() ? liveness.poll(now) : null;
        if (verdict != null) {
            fail(verdict, now);
            handshake.doubtUnicast();
        } else if (isUp()) {
            trains.poll(cost.wantsTrains(), now);
        }
    }

    void fail(DownReason reason, long now) {
        if (handshake.hasAnswered()
                && reason != DownReason.GOODBYE
                && reason != DownReason.ONE_WAY
                && reason != DownReason.REPLACED) {
            port.lost(router);
            if (liveness.carriesData(now) && reason != DownReason.STANDBY) {
                port.lostUnderTraffic(this, now);
            }
        }
        if (isUp()) {
            lastDown = reason;
            if (reason != DownReason.STANDBY && reason != DownReason.REPLACED) {
                damper.linkFailed(now);
            }
            if (reason != DownReason.GOODBYE && reason != DownReason.STANDBY) {
                liveness.failed(now);
            }
            port.linkChanged(quality.isLossy(), now);
            outbox.act(new Action.NeighborDown(router, peer, reason));
        }
        // On a poor link a silence is more loss. On a good one it is an outage.
        if (!quality.isLossy()
                || (isUp() && reason != DownReason.STANDBY && !port.motion().isMoving())) {
            quality.reception().skipGap();
        }
        enter(State.DOWN);
        handshake.end();
        liveness.linkWentDown();
        pace.linkWentDown();
        trains.linkWentDown(now);
        quality.linkWentDown(now);
    }

    private void enter(State next) {
        state = next;
        port.recount();
    }

    /** Greetings are not included: the {@link Greeter} sends them for all links together. */
    long nextWake() {
        return switch (state) {
            case UP ->
                Math.min(
                        Math.min(liveness.nextWake(), damper.nextWake()),
                        Math.min(trains.nextWake(), quality.staleAt()));
            case ONE_WAY -> liveness.helloOverdueAt();
            case STANDBY -> heardAt + Math.min(REMEMBER_MILLIS, liveness.standbySilenceMillis());
            default -> Router.NEVER;
        };
    }

    boolean isForgotten(long now) {
        return isDown() && now - heardAt > REMEMBER_MILLIS;
    }

    @Override
    public boolean isStranger() {
        return listener.isStranger();
    }

    @Override
    public boolean hearsPoorly() {
        return quality.deliveryIn() < Reception.LOSSY_BELOW;
    }

    @Override
    public boolean isBusy(long now) {
        return liveness.isBusy(now);
    }

    @Override
    public boolean isSending(long now) {
        return liveness.load().isSending(now);
    }

    @Override
    public boolean isSettling() {
        return isUp() && quality.losesAny() && port.broadcasts() < settledAtBroadcast;
    }

    boolean isLossy() {
        return isUp() && quality.isLossy();
    }

    double deliveryOut() {
        return quality.deliveryOut().orElse(1);
    }

    @Override
    public boolean isUp() {
        return state == State.UP;
    }

    /** Whether it is up, or we are trying to bring it up. */
    private boolean isHeld() {
        return state == State.UP || state == State.ONE_WAY;
    }

    boolean needsIpv6() {
        return !isDown() && !isIpv4();
    }

    boolean isIpv4() {
        return peer.address().isIpv4();
    }

    boolean speaksFor(Header header) {
        return session == header.session() && router.equals(header.sender());
    }

    @Override
    public boolean isDown() {
        return state == State.DOWN;
    }

    @Override
    public RouterId router() {
        return router;
    }

    Peer peer() {
        return peer;
    }

    int session() {
        return session;
    }

    AttachedInterface port() {
        return port;
    }

    Pace pace() {
        return pace;
    }

    Handshake handshake() {
        return handshake;
    }

    Trains trains() {
        return trains;
    }

    Listener listener() {
        return listener;
    }

    Liveness liveness() {
        return liveness;
    }

    /** Brings the cost up to date, and returns what the link offers to the mode: null unless it is up. */
    @Nullable
    Adjacency updateAdjacency() {
        return isUp()
                ? new Adjacency(router, session, peer, handshake.ipv6Peer(), cost.update(isInDoubt()), port.roomBytes())
                : null;
    }

    private boolean isInDoubt() {
        return isBeingExamined() || damper.isDistrusted();
    }

    NeighborStatus status(long now) {
        return new NeighborStatus(
                router,
                peer,
                port.meshInterface().type(),
                state,
                isUp() ? Optional.of(cost.current(isInDoubt())) : Optional.empty(),
                quality.deliveryIn(),
                quality.deliveryOut(),
                liveness.carriesData(now),
                now - heardAt,
                Optional.ofNullable(lastDown),
                quality.mac().signalDbm(),
                quality.mac().txBitsPerSecond(),
                isUp() ? handshake.ipv6Peer() : Optional.empty(),
                cost.speed(),
                pace.delay().millis());
    }
}
