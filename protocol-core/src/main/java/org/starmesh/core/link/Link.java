package org.starmesh.core.link;

import java.util.List;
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
import org.starmesh.core.output.Outbox;
import org.starmesh.core.wire.Header;

/** The life of the link to one peer: it comes up by a handshake, and goes down when a suspicion is confirmed. */
final class Link {

    /** A link in use whose delivery falls below this share of what it was is measured afresh. */
    private static final double WORSENED = 0.92;

    private static final long REMEMBER_MILLIS = 600_000;
    private static final int SETTLING_BROADCASTS = 100;

    private final RouterId self;
    private final RouterId router;
    private final Peer peer;
    private final Port port;
    private final Outbox outbox;
    private final long settledAtBroadcast;
    private final LinkQuality quality = new LinkQuality();
    private final Handshake handshake;
    private final Liveness liveness;
    private State state = State.DOWN;
    private @Nullable DownReason lastDown;
    private @Nullable FormerSession former;
    private int session;
    private long heardAt;

    /** The peer's count of the links that it has given up, or -1 until it has told us. */
    private long theirLosses = -1;

    Link(RouterId self, Header header, Peer peer, Port port, Outbox outbox, RandomGenerator random) {
        this.self = self;
        this.router = header.sender();
        this.session = header.session();
        this.peer = peer;
        this.port = port;
        this.outbox = outbox;
        handshake = new Handshake(peer, port, quality, outbox, random);
        liveness = new Liveness(peer, port, quality, handshake, outbox);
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
        if (port.meshInterface().addressFacing(peer.address()).isEmpty()) {
            fail(DownReason.INTERFACE_DOWN, now);
        } else if (state != State.DOWN) {
            handshake.tellChangedLinkLocal(now);
        }
    }

    /** The link stays up: the neighbor's kernel has kept forwarding, unless it said goodbye. */
    void restarted(int newSession, long now) {
        former = new FormerSession(session, now);
        session = newSession;
        theirLosses = -1;
        quality.skipGap();
        handshake.peerRestarted(now);
        port.neighborsChanged(now);
    }

    void receive(List<LinkMessage> messages, long now) {
        heardAt = now;
        double deliveryBefore = quality.roundTripDelivery();
        liveness.signOfLife(now);
        if (state == State.DOWN) {
            startHandshake(now);
        }
        for (LinkMessage message : messages) {
            if (message instanceof LinkMessage.Hello hello) {
                receive(hello, now);
            } else if (message instanceof LinkMessage.Greeting greeting) {
                if (handshake.receive(greeting, now)) {
                    greetingAnswered(greeting, now);
                }
            } else if (message instanceof LinkMessage.Goodbye) {
                fail(DownReason.GOODBYE, now);
            }
        }
        if (liveness.carriesData(now) && quality.roundTripDelivery() < WORSENED * deliveryBefore) {
            port.measureQuickly(now);
        }
        if (state == State.UP) {
            handshake.tellChangedDelivery(now);
        }

        // Greeting at once puts the answer ahead of whatever the mode sends to a new neighbor.
        if (handshake.owesAnswer() && state != State.DOWN) {
            handshake.greet(isUp(), now);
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
                handshake.ask(now);
            }
        }
        liveness.expectHello(hello.nextWithinMillis(), isUp(), now);
    }

    private void greetingAnswered(LinkMessage.Greeting answer, long now) {
        theirLosses = answer.losses();
        liveness.greetingAnswered();
        if (state == State.ONE_WAY) {
            state = State.UP;
            liveness.linkCameUp(now);
            port.neighborsChanged(now);
            outbox.act(new Action.NeighborUp(router, peer));
        }
    }

    private void startHandshake(long now) {
        state = State.ONE_WAY;
        handshake.ask(now);
        liveness.expectHello(LinkTuning.DEFAULT.slowestHelloMillis(), false, now);
    }

    boolean awaitsAnswers(long now) {
        return state == State.UP || liveness.awaitsLateAnswer(now);
    }

    void probeAnswered(long now) {
        liveness.probeAnswered(now);
        // A late answer: the link was slow, not dead.
        if (state == State.DOWN) {
            startHandshake(now);
        }
    }

    boolean isBeingExamined() {
        return isUp() && liveness.isExamining();
    }

    /** Asks the neighbor's daemon to show that it is still the one we know. */
    void verify(long now) {
        handshake.ask(now);
    }

    void poll(long now) {
        if (state == State.ONE_WAY && now >= liveness.helloOverdueAt()) {
            fail(DownReason.HELLO_TIMEOUT, now);
        }
        DownReason verdict = isUp() ? liveness.poll(now) : null;
        if (verdict != null) {
            fail(verdict, now);
        }
        if (now >= handshake.nextGreetingAt()) {
            if (isUp() && handshake.isHopeless()) {
                fail(DownReason.NO_REPLY, now);
            } else {
                handshake.greet(isUp(), now);
            }
        }
    }

    void fail(DownReason reason, long now) {
        if (handshake.hasAnswered()
                && reason != DownReason.GOODBYE
                && reason != DownReason.ONE_WAY
                && reason != DownReason.REPLACED) {
            port.lost(router);
            if (liveness.carriesData(now)) {
                port.hurry(now);
            }
        }
        if (state == State.UP) {
            lastDown = reason;
            port.neighborsChanged(now);
            outbox.act(new Action.NeighborDown(router, peer, reason));
        }
        state = State.DOWN;
        handshake.end();
        liveness.linkWentDown();
        quality.skipGap();
        quality.mac().skipGap();
    }

    long nextWake() {
        return isDown()
                ? Router.NEVER
                : Math.min(handshake.nextGreetingAt(), isUp() ? liveness.nextWake() : liveness.helloOverdueAt());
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

    Liveness liveness() {
        return liveness;
    }

    /** Null unless the link is up. */
    @Nullable
    Adjacency adjacency() {
        return isUp()
                ? new Adjacency(
                        router,
                        session,
                        peer,
                        handshake.ipv6Peer(),
                        quality.cost(port.meshInterface(), isBeingExamined()),
                        port.roomBytes())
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
                liveness.carriesData(now),
                now - heardAt,
                Optional.ofNullable(lastDown),
                quality.mac().signalDbm(),
                quality.mac().txBitsPerSecond(),
                Optional.ofNullable(adjacency()).flatMap(Adjacency::ipv6Peer));
    }
}
