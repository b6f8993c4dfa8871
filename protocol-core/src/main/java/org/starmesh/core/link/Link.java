package org.starmesh.core.link;

import java.util.List;
import java.util.Optional;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Action;
import org.starmesh.core.Address;
import org.starmesh.core.DownReason;
import org.starmesh.core.Event;
import org.starmesh.core.LinkTuning;
import org.starmesh.core.MeshInterface;
import org.starmesh.core.Mismatch;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.NeighborStatus.State;
import org.starmesh.core.Peer;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.StationCounters;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.wire.Header;

/** The life of the link to one peer: it comes up by a handshake, and goes down when a suspicion is confirmed. */
final class Link {
    private static final long HELLO_GRACE_MILLIS = 200;
    /** No probe can vouch for a peer during the handshake, and it may be a daemon that is just starting on a busy host. */
    private static final long HANDSHAKE_GRACE_MILLIS = 3000;

    private static final long MOST_SILENCE_MILLIS = 60_000;
    private static final double NEEDLESS_SUSPICION_CHANCE = 0.03;
    private static final double WORSENED = 0.92;
    private static final long REMEMBER_MILLIS = 600_000;
    private static final long GREETING_PROOF_MILLIS = 60_000;
    private static final int SETTLING_BROADCASTS = 100;

    private final RouterId self;
    private final RouterId router;
    private final Peer peer;
    private final Port port;
    private final Outbox outbox;
    private final long settledAtBroadcast;
    private final LinkQuality quality = new LinkQuality();
    private final Prober prober = new Prober(quality);
    private final AuditSchedule audits = new AuditSchedule(quality, prober);
    private final Question question;
    private DataWatch watch = new DataWatch();
    private State state = State.DOWN;
    private @Nullable DownReason lastDown;
    private @Nullable FormerSession former;
    private Optional<Address> theirLinkLocal = Optional.empty();
    private Optional<Address> toldLinkLocal = Optional.empty();
    private int session;
    private long heardAt;
    private long greetedAt = -Router.NEVER;
    private long helloOverdueAt;
    private long theirLosses = -1;
    private double toldDelivery = 1;
    private int owedAnswer;
    private boolean mayBelieveItIsUp;

    /** It has restarted, and reports a blank measurement until our echo has reached it. */
    private boolean awaitsEcho;

    Link(RouterId self, Header header, Peer peer, Port port, Outbox outbox, RandomGenerator random) {
        this.self = self;
        this.router = header.sender();
        this.session = header.session();
        this.peer = peer;
        this.port = port;
        this.outbox = outbox;
        question = new Question(random);
        settledAtBroadcast = port.broadcasts() + SETTLING_BROADCASTS;
    }

    /** This link takes the place of one whose peer had the same address and another id. */
    void follow(Link replaced, long now) {
        former = new FormerSession(replaced.session, now);
    }

    boolean ignoresSession(int heardSession, long now) {
        if (former == null || state == State.DOWN || !former.ignores(heardSession, heardAt, now)) {
            return false;
        }
        verify(now);
        if (former.isTwin()) {
            outbox.mismatches().note(peer, Mismatch.Kind.TWIN_NEIGHBORS, now);
        }
        return true;
    }

    void interfaceChanged(long now) {
        MeshInterface on = port.meshInterface();
        if (on.addressFacing(peer.address()).isEmpty()) {
            fail(DownReason.INTERFACE_DOWN, now);
        } else if (state != State.DOWN && !on.linkLocal().equals(toldLinkLocal)) {
            question.renew(now);
        }
    }

    /** The link stays up: the neighbor's kernel has kept forwarding, unless it said goodbye. */
    void restarted(int newSession, long now) {
        former = new FormerSession(session, now);
        session = newSession;
        awaitsEcho = true;
        theirLosses = -1;
        quality.skipGap();
        question.close();
        question.open(now);
        port.neighborsChanged(now);
    }

    void receive(List<LinkMessage> messages, long now) {
        heardAt = now;
        double deliveryBefore = quality.roundTripDelivery();
        signOfLife(now);
        if (state == State.DOWN) {
            startHandshake(now);
        }
        for (LinkMessage message : messages) {
            if (message instanceof LinkMessage.Hello hello) {
                receive(hello, now);
            } else if (message instanceof LinkMessage.Greeting greeting) {
                receive(greeting, now);
            } else if (message instanceof LinkMessage.Goodbye) {
                fail(DownReason.GOODBYE, now);
            }
        }
        if (watch.inUse(now) && quality.roundTripDelivery() < WORSENED * deliveryBefore) {
            port.measureQuickly(now);
        }
        if (state == State.UP && quality.deliveryIn() != toldDelivery) {
            question.renew(now);
        }

        // Greeting at once puts the answer ahead of whatever the mode sends to a new neighbor.
        if (owedAnswer != 0 && state != State.DOWN) {
            greet(now);
        }
    }

    private void receive(LinkMessage.Hello hello, long now) {
        quality.countUpTo(hello.sequence(), true);
        long unseen = theirLosses < 0 ? 0 : hello.losses() - theirLosses;
        theirLosses = Math.max(theirLosses, hello.losses());
        if (state == State.UP && unseen > 0) {
            List<RouterId> lost = hello.lost();
            if (lost.subList((int) Math.max(0, lost.size() - unseen), lost.size())
                    .contains(self)) {
                fail(DownReason.ONE_WAY, now);
                startHandshake(now);
            } else if (unseen > lost.size()) {
                question.open(now);
            }
        }
        expectHello(hello.nextWithinMillis(), now);
    }

    private void receive(LinkMessage.Greeting greeting, long now) {
        quality.countUpTo(greeting.sequence(), false);
        boolean answers = question.answeredBy(greeting.answer());
        greetedAt = now;
        question.hurry(now);
        awaitsEcho &= !answers;
        if (!awaitsEcho) {
            quality.reportedOut(greeting.delivery());
        }
        quality.recall(greeting.echo());
        theirLinkLocal = greeting.linkLocal();
        owedAnswer = greeting.question() != 0 ? greeting.question() : owedAnswer;
        if (answers) {
            theirLosses = greeting.losses();
            prober.cancel();
            if (state == State.ONE_WAY) {
                state = State.UP;
                audits.restart(now);
                port.neighborsChanged(now);
                outbox.act(new Action.NeighborUp(router, peer));
            }
        }
    }

    private void startHandshake(long now) {
        state = State.ONE_WAY;
        question.open(now);
        expectHello(LinkTuning.DEFAULT.slowestHelloMillis(), now);
    }

    private void expectHello(long withinMillis, long now) {
        long silence = Math.min(patience(NEEDLESS_SUSPICION_CHANCE) * withinMillis, MOST_SILENCE_MILLIS);
        helloOverdueAt = now + Math.max(withinMillis, silence) + (isUp() ? HELLO_GRACE_MILLIS : HANDSHAKE_GRACE_MILLIS);
    }

    /** How many of its broadcasts in a row are lost less often than this by chance. */
    private int patience(double chance) {
        return (int) Math.max(1, Math.ceil(Math.log(chance) / Math.log1p(-quality.deliveryIn())));
    }

    void dataSent(long now) {
        boolean firstUse = !watch.isSending(now);
        watch.dataSent(Math.min(3, patience(0.15)), now);
        if (firstUse || audits.isDueInUse(now)) {
            audit(now);
        }
    }

    private void audit(long now) {
        audits.started(now);
        prober.suspectUnicast(DownReason.PROBE_TIMEOUT, now);
    }

    void dataReceived(long now) {
        signOfLife(now);
        watch.dataReceived(now);
        if (watch.owesSign()) {
            port.hurry(now);
        }
    }

    boolean awaitsAnswers(long now) {
        return state == State.UP || prober.awaitsLateAnswer(now);
    }

    void probeAnswered(long now) {
        prober.answered(now);
        watch.signHeard();
        audits.review();
        // A late answer: the link was slow, not dead.
        if (state == State.DOWN) {
            startHandshake(now);
        }
    }

    void stationRead(StationCounters counters, long now) {
        boolean failures = quality.mac().read(counters, now);
        boolean heardJustNow = counters.inactiveMillis().orElse(Long.MAX_VALUE) < Event.DATA_SAMPLE_MILLIS;
        if (heardJustNow) {
            signOfLife(now);
        } else if (failures) {
            suspect(DownReason.MAC_FEEDBACK, now);
        }
    }

    boolean isBeingExamined() {
        return isUp() && audits.isExamining();
    }

    void examine() {
        audits.examine();
    }

    void suspect(DownReason reason, long now) {
        prober.suspectUnicast(reason, now);
    }

    /** Asks the neighbor's daemon to show that it is still the one we know. */
    void verify(long now) {
        question.open(now);
    }

    void broadcastSent() {
        watch.signGiven();
    }

    private void signOfLife(long now) {
        watch.signHeard();
        prober.heard(now);
        audits.review();
    }

    void poll(long now) {
        if (state == State.ONE_WAY && now >= helloOverdueAt) {
            fail(DownReason.HELLO_TIMEOUT, now);
        }
        if (state == State.UP) {
            checkLiveness(now);
        }
        if (now >= question.nextAt()) {
            if (state == State.UP && question.isHopeless()) {
                fail(DownReason.NO_REPLY, now);
            } else {
                greet(now);
            }
        }
    }

    private void checkLiveness(long now) {
        if (now >= audits.dueWhileIdleAt()) {
            audit(now);
        }
        if (now >= watch.suspiciousAt()) {
            watch.suspicionRaised();
            // If only its direction has failed, the neighbor is still heard.
            prober.suspectUnicast(DownReason.PROBE_TIMEOUT, now);
        }
        if (now >= helloOverdueAt) {
            expectHello(LinkTuning.DEFAULT.slowestHelloMillis(), now);
            prober.suspectSilence(DownReason.HELLO_TIMEOUT, now);
            // The kernel may outlive its daemon. Asking after the probes spares the greeting if the link is dead.
            question.open(now + 2 * HELLO_GRACE_MILLIS);
        }
        boolean kernelAnswers = port.meshInterface().kernelProbes();
        Prober.Step step =
                prober.poll(kernelAnswers, port.meshInterface().tuning().probeGapMillis(), now);
        if (step == Prober.Step.GIVE_UP) {
            fail(prober.verdict(), now);
        } else if (step == Prober.Step.PROBE) {
            outbox.act(new Action.Probe(peer));
            if (!kernelAnswers && prober.hadToRepeat()) {
                question.open(now);
                greet(now);
            }
        }
    }

    private void greet(long now) {
        if (now >= question.nextAt()) {
            question.asked(state == State.UP || now - greetedAt < GREETING_PROOF_MILLIS, now);
        }
        toldDelivery = quality.deliveryIn();
        toldLinkLocal = port.meshInterface().linkLocal();
        mayBelieveItIsUp |= owedAnswer != 0;
        outbox.unicast(
                peer,
                new LinkMessage.Greeting(
                        question.number(),
                        owedAnswer,
                        toldDelivery,
                        deliveryOut(),
                        port.sequence(),
                        port.losses(),
                        toldLinkLocal));
        owedAnswer = 0;
    }

    void fail(DownReason reason, long now) {
        if (mayBelieveItIsUp
                && reason != DownReason.GOODBYE
                && reason != DownReason.ONE_WAY
                && reason != DownReason.REPLACED) {
            port.lost(router);
            if (watch.inUse(now)) {
                port.hurry(now);
            }
        }
        if (state == State.UP) {
            lastDown = reason;
            port.neighborsChanged(now);
            outbox.act(new Action.NeighborDown(router, peer, reason));
        }
        state = State.DOWN;
        mayBelieveItIsUp = false;
        owedAnswer = 0;
        watch = new DataWatch();
        question.close();
        prober.cancel();
        quality.skipGap();
        quality.mac().skipGap();
    }

    long nextWake() {
        if (state == State.DOWN) {
            return Router.NEVER;
        }
        long soonest = Math.min(helloOverdueAt, question.nextAt());
        return state == State.UP
                ? Math.min(Math.min(soonest, prober.nextAt()), Math.min(watch.suspiciousAt(), audits.dueWhileIdleAt()))
                : soonest;
    }

    boolean isForgotten(long now) {
        return state == State.DOWN && now - heardAt > REMEMBER_MILLIS;
    }

    /** Whether the neighbor still needs many of our broadcasts to measure a lossy link. */
    boolean isSettling() {
        return isLossy() && port.broadcasts() < settledAtBroadcast;
    }

    boolean isLossy() {
        return state == State.UP && quality.isLossy();
    }

    double deliveryOut() {
        return quality.deliveryOut().orElse(1);
    }

    boolean isReceivingData(long now) {
        return watch.isReceiving(now);
    }

    boolean isUp() {
        return state == State.UP;
    }

    boolean needsIpv6() {
        return state != State.DOWN && !isIpv4();
    }

    boolean isIpv4() {
        return peer.address().isIpv4();
    }

    boolean speaksFor(Header header) {
        return session == header.session() && router.equals(header.sender());
    }

    boolean isDown() {
        return state == State.DOWN;
    }

    RouterId router() {
        return router;
    }

    int session() {
        return session;
    }

    Port port() {
        return port;
    }

    /** Null unless the link is up. */
    @Nullable
    Adjacency adjacency() {
        MeshInterface on = port.meshInterface();
        Optional<Peer> ipv6Peer = on.linkLocal().isEmpty()
                ? Optional.empty()
                : theirLinkLocal.map(address -> new Peer(on.name(), address));
        return isUp()
                ? new Adjacency(router, session, peer, ipv6Peer, quality.cost(on, isBeingExamined()), port.roomBytes())
                : null;
    }

    NeighborStatus status(long now) {
        return new NeighborStatus(
                router,
                peer,
                port.meshInterface().type(),
                state,
                Optional.ofNullable(adjacency()).map(Adjacency::cost),
                quality.deliveryIn(),
                quality.deliveryOut(),
                watch.inUse(now),
                now - heardAt,
                Optional.ofNullable(lastDown),
                quality.mac().signalDbm(),
                quality.mac().txBitsPerSecond(),
                Optional.ofNullable(adjacency()).flatMap(Adjacency::ipv6Peer));
    }
}
