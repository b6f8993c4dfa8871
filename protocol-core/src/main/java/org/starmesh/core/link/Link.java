package org.starmesh.core.link;

import java.util.Optional;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Action;
import org.starmesh.core.Cost;
import org.starmesh.core.DownReason;
import org.starmesh.core.LinkSpeed;
import org.starmesh.core.LinkTuning;
import org.starmesh.core.Mismatch;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.NeighborStatus.State;
import org.starmesh.core.Peer;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.Settings;
import org.starmesh.core.SuspicionReason;
import org.starmesh.core.link.cost.FlapDamper;
import org.starmesh.core.link.cost.LinkCost;
import org.starmesh.core.link.cost.PacketTrains;
import org.starmesh.core.link.cost.StandbyPolicy;
import org.starmesh.core.link.handshake.AckRequest;
import org.starmesh.core.link.handshake.DroppedLinkCounter;
import org.starmesh.core.link.handshake.FormerSession;
import org.starmesh.core.link.handshake.Handshake;
import org.starmesh.core.link.iface.LinkView;
import org.starmesh.core.link.liveness.Liveness;
import org.starmesh.core.link.message.Greeting;
import org.starmesh.core.link.message.GreetingTrailer;
import org.starmesh.core.link.message.LinkDatagram;
import org.starmesh.core.link.message.LinkMessage;
import org.starmesh.core.link.quality.HelloHistory;
import org.starmesh.core.link.quality.LinkQuality;
import org.starmesh.core.link.timing.LinkTiming;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.wire.Header;

/**
 * The link to one peer: its state, and the transitions between states that the package's description lists. It owns the
 * parts that measure, greet, watch and price the link, and passes each event to them.
 */
final class Link implements LinkView {

    private static final long REMEMBER_MILLIS = 600_000;
    private static final int SETTLING_BROADCASTS = 100;

    /** A neighbor that has been silent for longer when its block is lifted is greeted only once it is heard. */
    private static final long LATELY_MILLIS = 30_000;

    private final RouterId self;
    private final RouterId router;
    private final Peer peer;
    private final AttachedInterface iface;
    private final Outbox outbox;
    private final StandbyPolicy standbyPolicy;
    private final long settledAtBroadcast;
    private final LinkQuality quality;
    private final LinkTiming timing;
    private final Handshake handshake;
    private final Liveness liveness;
    private final QualityMonitor qualityMonitor;
    private final PacketTrains trains;
    private final LinkCost cost;
    private final Block block;
    private final FlapDamper damper = new FlapDamper();
    private final DroppedLinkCounter theirDrops = new DroppedLinkCounter();
    private State state = State.DOWN;
    private @Nullable DownReason lastDown;
    private @Nullable FormerSession former;
    private int session;
    private long heardAt;

    Link(
            RouterId self,
            Header header,
            Peer peer,
            AttachedInterface iface,
            StandbyPolicy standbyPolicy,
            Outbox outbox,
            RandomGenerator random) {
        this.self = self;
        this.router = header.sender();
        this.session = header.session();
        this.peer = peer;
        this.iface = iface;
        this.standbyPolicy = standbyPolicy;
        this.outbox = outbox;
        quality = new LinkQuality(iface.mobility(), iface.driverTrust(), iface.reportTrust());
        timing = new LinkTiming(iface.budget(), iface.backlog(), quality::losesAny, random);
        handshake = new Handshake(router, peer, iface, quality, timing);
        liveness = new Liveness(router, peer, iface, quality, handshake, timing, outbox);
        qualityMonitor = new QualityMonitor(iface, quality, liveness);
        trains = new PacketTrains(peer, iface, timing, outbox, random);
        cost = new LinkCost(iface, quality, timing.baseRtt(), handshake, trains);
        block = new Block(peer, outbox);
        settledAtBroadcast = iface.broadcasts() + SETTLING_BROADCASTS;
    }

    /** Applies what the operator has set for this neighbor. */
    void configure(Settings settings, long now) {
        boolean wasBlocked = block.isOurs();
        block.set(settings.blockedNeighbors().contains(router));
        handshake.setCostFactor(settings.costFactorOf(router));
        if (block.isOurs() && !isDown()) {
            block.tellPeer();
            fail(DownReason.BLOCKED, now);
        } else if (wasBlocked && !block.holds() && now - heardAt < LATELY_MILLIS) {
            listen();
            reconsider(now);
        } else if (isUp()) {
            handshake.advertiseChanges(false, now);
        }
    }

    boolean isBlocked() {
        return block.holds();
    }

    /** This link takes the place of one whose peer had the same address and another id. */
    void takeOverFrom(Link replaced, long now) {
        former = new FormerSession(replaced.session, now);
    }

    /** Takes in the session of a datagram from the peer. Returns false if the datagram is stale and must be dropped. */
    boolean admitSession(int heardSession, long now) {
        if (former == null || !isActive() || heardSession != former.session()) {
            return true;
        }
        boolean isStale = former.isStale(heardAt, now);
        former.countSighting(now);
        if (!isStale) {
            return true;
        }
        verifySession(now);
        if (former.isDuplicateAddress()) {
            outbox.mismatches().note(peer, Mismatch.Kind.TWIN_NEIGHBORS, now);
        }
        return false;
    }

    void interfaceChanged(long now) {
        if (iface.meshInterface().addressFacing(peer.address()).isEmpty()) {
            fail(DownReason.INTERFACE_DOWN, now);
        } else if (isUp()) {
            handshake.advertiseChanges(false, now);
        }
    }

    /**
     * The neighbor has a new session. The link stays up, because the neighbor's kernel has kept forwarding meanwhile.
     */
    void restarted(int newSession, long now) {
        former = new FormerSession(session, now);
        session = newSession;
        theirDrops.forget();
        block.peerRestarted();
        quality.helloHistory().skipGap();
        handshake.peerRestarted(now);
        iface.helloTimer().neighborsChanged(now);
    }

    void receive(LinkDatagram datagram, int datagramBytes, long now) {
        heardAt = now;
        qualityMonitor.datagramHeard();
        handshake.datagramHeard(datagram);
        block.receive(datagram);
        if (block.holds() || datagram.isGoodbye()) {
            fail(block.holds() ? DownReason.BLOCKED : DownReason.GOODBYE, now);
            return;
        }
        liveness.neighborHeard(now);
        iface.datagramHeard(datagram, now);
        quality.forgetStale(now);
        Optional.ofNullable(datagram.options()).ifPresent(cost::setPeerOptions);
        if (datagram.requestsStandby() && (isUp() || !handshake.isNeeded())) {
            fail(DownReason.STANDBY, now);
        }
        LinkMessage.Hello hello = datagram.hello();
        Greeting greeting = datagram.greeting();
        qualityMonitor.count(hello, greeting, now);
        if (hello != null) {
            readDrops(hello, now);
        }
        listen();
        if (greeting != null) {
            receive(greeting, datagramBytes, now);
        }
        if (isUp()) {
            advertiseChanges(now);
        } else {
            reconsider(now);
        }
        if (datagram.requestsStandby() && isActive()) {
            handshake.setNeeded(true);
            handshake.ask(now);
        }
        if (hello != null) {
            liveness.helloHeard(hello.nextWithinMillis(), isUp(), now);
        }
    }

    private void readDrops(LinkMessage.Hello hello, long now) {
        DroppedLinkCounter.Verdict verdict = theirDrops.update(hello, self);
        if (isUp() && verdict == DroppedLinkCounter.Verdict.DROPPED) {
            fail(DownReason.ONE_WAY, now);
        } else if (isUp() && verdict == DroppedLinkCounter.Verdict.UNKNOWN) {
            liveness.verify(SuspicionReason.UNNAMED_LOSSES, true, now);
        }
    }

    private void receive(Greeting greeting, int datagramBytes, long now) {
        double before = quality.roundTripDelivery();
        boolean provesUnicast = handshake.asksDirectly();
        if (handshake.receive(greeting, datagramBytes, now) && !greeting.hasFlag(GreetingTrailer.Flag.STANDBY)) {
            theirDrops.confirmAt(greeting.losses());
            if (provesUnicast) {
                liveness.greetingAnswered(now);
            }
            if (state == State.ONE_WAY) {
                comeUp(now);
            }
        }
        qualityMonitor.noticeWorsening(before, now);
        if (quality.helloHistory().isSurelyDeaf()) {
            outbox.mismatches().note(peer, Mismatch.Kind.NO_BROADCASTS, now);
        }
    }

    private void comeUp(long now) {
        enter(State.UP);
        liveness.linkCameUp(now);
        damper.linkCameUp(now);
        trains.linkCameUp(now);
        iface.linkChanged(quality.isLossy(), now);
        outbox.act(new Action.NeighborUp(router, peer));
    }

    /** Moves a link that is down to standby, where its hellos are counted. {@link #reconsider} decides what follows. */
    private void listen() {
        if (isDown() && !block.holds()) {
            liveness.heardAgain(heardAt);
            enter(State.STANDBY);
            handshake.standBy(false);
        }
    }

    /**
     * Starts the handshake if a route could use the link or the neighbor needs it. Otherwise puts the link on standby.
     */
    void reconsider(long now) {
        if (isDown()) {
            return;
        }
        boolean isSpare = standbyPolicy.shouldStandBy(router, quality, cost, iface.meshInterface(), state);
        if (isSpare) {
            handshake.setNeeded(false);
        }
        boolean isWanted = !isSpare || handshake.peerNeedsLink();
        if (isWanted && !isActive()) {
            enter(State.ONE_WAY);
            handshake.ask(now + timing.jitterMillis());
            liveness.expectHello(LinkTuning.DEFAULT.slowestHelloMillis(), false, now);
        } else if (!isWanted && isActive()) {
            boolean peerMayHoldIt = handshake.hasAnswered();
            fail(DownReason.STANDBY, now);
            enter(State.STANDBY);
            handshake.standBy(peerMayHoldIt);
        }
    }

    /**
     * A change of delivery is sent at once only on a link in use, and not under load, where such changes are noise.
     * With a parallel link it is sent at once too, since the greeting cannot be piggybacked on a hello.
     */
    private void advertiseChanges(long now) {
        boolean isUrgent = liveness.carriesData(now) && !iface.load().isLoaded(now);
        handshake.advertiseChanges(isUrgent || (handshake.hasChanges() && iface.hasParallelLink(this)), now);
    }

    void dataSent(long now) {
        liveness.dataSent(now);
        if (liveness.load().carriesTransfer(now)) {
            trains.transferSeen(now);
        }
    }

    boolean hasGreetingTimedOut(long now) {
        return isUp() && handshake.hasTimedOut(now);
    }

    /**
     * Takes the link down after a greeting has timed out. A full queue may drop every greeting or its answer, so a
     * saturated link stays up while the neighbor's daemon is heard at all.
     */
    void failIfNoReply(long now) {
        liveness.load().update(now);
        if (!liveness.load().isSaturated() || now - heardAt >= AckRequest.TIMEOUT_MILLIS) {
            fail(DownReason.NO_REPLY, now);
        }
    }

    boolean awaitsAnswers(long now) {
        return isUp() || liveness.awaitsLateAnswer(now);
    }

    void probeAnswered(long now) {
        liveness.probeAnswered(now);
        // An answer after the link was given up shows that the link was slow and not dead.
        if (isDown()) {
            heardAt = now;
            listen();
            reconsider(now);
        }
    }

    boolean isBeingTested() {
        return isUp() && liveness.isTesting();
    }

    /**
     * Probes the link because some other link has failed. Many routers may get the same hint, so the probe needs room
     * in the budget and waits for a random time.
     */
    void probeOnHint(SuspicionReason reason, long now) {
        if (isUp() && iface.budget().isFree()) {
            iface.budget().spend(LinkTiming.PROBE_AND_ANSWER_BYTES);
            liveness.suspect(reason, now + timing.jitterMillis());
        }
    }

    /** Asks the neighbor's daemon for an answer, which shows which of two sessions is the live one. */
    void verifySession(long now) {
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

    /**
     * Takes the link down from any state. If we have answered the neighbor, it may still hold the link to be up,
     * so our next hellos tell it otherwise.
     */
    void fail(DownReason reason, long now) {
        boolean isChosen = reason == DownReason.STANDBY || reason == DownReason.BLOCKED;
        // The peer's end can be up on an answer that we gave before our end last went down.
        if ((isUp() || handshake.hasAnswered())
                && reason != DownReason.GOODBYE
                && reason != DownReason.ONE_WAY
                && reason != DownReason.REPLACED) {
            iface.announceDrop(router);
            if (liveness.carriesData(now) && !isChosen) {
                iface.lostUnderTraffic(this, now);
            }
        }
        if (isUp()) {
            lastDown = reason;
            if (!isChosen && reason != DownReason.REPLACED) {
                damper.linkFailed(now);
            }
            if (!isChosen && reason != DownReason.GOODBYE) {
                liveness.linkFailed(now);
            }
            iface.linkChanged(quality.isLossy(), now);
            outbox.act(new Action.NeighborDown(router, peer, reason));
        }
        // Hellos that are missed during an outage say nothing of a link's quality. But on a lossy link that is not up,
        // or whose ends are moving, the silence is more of the same loss and does count.
        if (!quality.isLossy()
                || (isUp() && reason != DownReason.STANDBY && !iface.mobility().isMoving())) {
            quality.helloHistory().skipGap();
        }
        enter(State.DOWN);
        handshake.end();
        liveness.linkWentDown();
        timing.linkWentDown();
        trains.linkWentDown(now);
        quality.linkWentDown(now);
    }

    private void enter(State next) {
        state = next;
        iface.recount();
    }

    /** Greetings are not included: the {@link GreetingSender} sends them for all links together. */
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

    boolean isExpired(long now) {
        return isDown() && now - heardAt > REMEMBER_MILLIS;
    }

    @Override
    public boolean isStranger() {
        return qualityMonitor.isStranger();
    }

    @Override
    public boolean hearsPoorly() {
        return quality.deliveryIn() < HelloHistory.LOSSY_BELOW;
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
        return isUp() && quality.losesAny() && iface.broadcasts() < settledAtBroadcast;
    }

    @Override
    public boolean needsCopies() {
        return handshake.needsCopies();
    }

    Cost costByListening() {
        return new Cost(cost.costOf(quality.lossesByListening()));
    }

    Optional<LinkSpeed> speed() {
        return cost.speed();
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

    /** Whether the link is up, or we are trying to bring it up. */
    private boolean isActive() {
        return state == State.UP || state == State.ONE_WAY;
    }

    boolean needsIpv6() {
        return !isDown() && !isIpv4();
    }

    boolean isIpv4() {
        return peer.address().isIpv4();
    }

    boolean matches(Header header) {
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

    AttachedInterface iface() {
        return iface;
    }

    LinkTiming timing() {
        return timing;
    }

    Handshake handshake() {
        return handshake;
    }

    PacketTrains trains() {
        return trains;
    }

    QualityMonitor qualityMonitor() {
        return qualityMonitor;
    }

    Liveness liveness() {
        return liveness;
    }

    /** Brings the cost up to date, and returns what the link offers to the mode: null unless it is up. */
    @Nullable
    Adjacency updateAdjacency() {
        return isUp()
                ? new Adjacency(
                        router,
                        session,
                        peer,
                        handshake.ipv6Peer(),
                        cost.update(isInDoubt()),
                        iface.roomBytes(),
                        handshake.costFactor())
                : null;
    }

    private boolean isInDoubt() {
        return isBeingTested() || damper.isDistrusted();
    }

    NeighborStatus status(long now) {
        return new NeighborStatus(
                router,
                peer,
                iface.meshInterface().type(),
                block.isOurs() ? State.BLOCKED : state,
                isUp() ? Optional.of(cost.current(isInDoubt())) : Optional.empty(),
                quality.deliveryIn(),
                quality.deliveryOut(),
                liveness.carriesData(now),
                now - heardAt,
                Optional.ofNullable(block.holds() ? DownReason.BLOCKED : lastDown),
                quality.mac().signalDbm(),
                quality.mac().txBitsPerSecond(),
                isUp() ? handshake.ipv6Peer() : Optional.empty(),
                cost.speed(),
                timing.baseRtt().millis());
    }
}
