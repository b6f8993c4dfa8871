package org.starmesh.core.link;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.random.RandomGenerator;
import org.starmesh.core.MeshInterface;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.output.DatagramSize;

/** Our own end of the links on one interface: when to broadcast, and what each hello says. */
final class Port {
    private static final long SETTLING_HELLO_MILLIS = 1000;
    private static final long LONELY_HELLO_MILLIS = 4000;
    private static final long LOSSY_HELLO_MILLIS = 10_000;
    private static final long URGENT_CLAIM_MILLIS = 400;
    private static final long FIRST_HELLO_MILLIS = 250;
    private static final long HELLO_AFTER_CHANGE_MILLIS = 2000;

    /** The interval grows by this share of the time that passes without a change. */
    private static final double SLOWING = 0.3;

    private static final long FOLLOW_UP_MILLIS = 250;
    private static final int MEASURING_HELLOS = 16;
    private static final int LOSS_REPEATS = 3;
    private static final int MOST_LOSSES_NAMED = 8;

    private record Loss(RouterId router, long namedUntilBroadcast) {}

    final Set<Link> links = new LinkedHashSet<>();
    final ClaimQueue claims = new ClaimQueue();
    private final RandomGenerator random;
    private final Deque<Loss> recentLosses = new ArrayDeque<>();
    private MeshInterface meshInterface;
    private long broadcasts;
    private long losses;
    private long changedAt;
    private long intervalAtChange;
    private long nextAt;
    private int followUps;

    Port(MeshInterface meshInterface, RandomGenerator random) {
        this.meshInterface = meshInterface;
        this.random = random;
    }

    void start(long now) {
        intervalAtChange = FIRST_HELLO_MILLIS;
        changedAt = now;
        nextAt = now + random.nextLong(FIRST_HELLO_MILLIS / 4);
    }

    MeshInterface meshInterface() {
        return meshInterface;
    }

    void update(MeshInterface changed, long now) {
        if (!changed.ipv4().equals(meshInterface.ipv4())) {
            start(now);
        }
        meshInterface = changed;
        hurry(now + changed.tuning().slowestHelloMillis());
    }

    int roomBytes() {
        return DatagramSize.room(meshInterface.mtu());
    }

    boolean hasNeighbor() {
        return any(Link::isUp);
    }

    boolean any(Predicate<Link> test) {
        for (Link link : links) {
            if (test.test(link)) {
                return true;
            }
        }
        return false;
    }

    void hurryForClaims(long now) {
        if (claims.isUrgent()) {
            hurry(now + jittered(URGENT_CLAIM_MILLIS));
        }
    }

    void neighborsChanged(long now) {
        intervalAtChange = Math.min(interval(now), HELLO_AFTER_CHANGE_MILLIS);
        changedAt = now;
        hurry(now + jittered(intervalAtChange));
    }

    /** The neighbor may still hear us, and must learn that we do not hear it. */
    void lost(RouterId router) {
        losses++;
        recentLosses.addLast(new Loss(router, broadcasts + LOSS_REPEATS));
        if (recentLosses.size() > MOST_LOSSES_NAMED) {
            recentLosses.removeFirst();
        }
    }

    void hurry(long latest) {
        nextAt = Math.min(nextAt, latest);
    }

    /** Brings the next hellos forward, so that a neighbor which missed this broadcast finds out at once. */
    void followUp(int count, long now) {
        followUps = Math.max(followUps, count - 1);
        hurry(now + jittered(FOLLOW_UP_MILLIS));
    }

    /** Hellos are the only measure of our direction of a link, and come too seldom to follow one that is fading. */
    void measureQuickly(long now) {
        followUp(MEASURING_HELLOS, now);
    }

    LinkMessage.Hello nextHello(long now) {
        long interval = Math.min(
                Math.min(interval(now), slowestHello()), meshInterface.tuning().slowestHelloMillis());
        nextAt = now + jittered(interval);
        if (followUps > 0) {
            followUps--;
            hurry(now + jittered(followUps >= 2 ? FOLLOW_UP_MILLIS : 2 * FOLLOW_UP_MILLIS));
        }
        recentLosses.removeIf(loss -> loss.namedUntilBroadcast() <= broadcasts);
        broadcasts++;
        List<RouterId> lost = recentLosses.isEmpty()
                ? List.of()
                : recentLosses.stream().map(Loss::router).toList();
        return new LinkMessage.Hello(sequence(), interval, losses, lost);
    }

    int sequence() {
        return (int) (broadcasts & 0xffff);
    }

    long broadcasts() {
        return broadcasts;
    }

    long losses() {
        return losses;
    }

    long nextAt() {
        return nextAt;
    }

    private long slowestHello() {
        if (any(Link::isSettling)) {
            return SETTLING_HELLO_MILLIS;
        }
        if (any(Link::isLossy)) {
            return LOSSY_HELLO_MILLIS;
        }
        return hasNeighbor() ? Router.NEVER : LONELY_HELLO_MILLIS;
    }

    private long interval(long now) {
        return intervalAtChange + (long) (SLOWING * (now - changedAt));
    }

    private long jittered(long millis) {
        return millis - random.nextLong(millis / 4 + 1);
    }
}
