package org.starmesh.core.link;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.random.RandomGenerator;
import org.starmesh.core.LinkTuning;
import org.starmesh.core.LinkType;
import org.starmesh.core.MeshInterface;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.output.Budget;
import org.starmesh.core.output.DatagramSize;

/** Our own end of the links on one interface: when to broadcast, and what each hello says. */
final class Port {
    private static final long SETTLING_HELLO_MILLIS = 1000;
    private static final long MOVING_HELLO_MILLIS = 1250;
    private static final long BUSY_HELLO_MILLIS = 2000;
    private static final long HELLO_MILLIS_PER_NEIGHBOR = 150;
    private static final long LONELY_HELLO_MILLIS = 4000;
    private static final long URGENT_CLAIM_MILLIS = 400;
    private static final long FIRST_HELLO_MILLIS = 250;
    private static final long HELLO_AFTER_CHANGE_MILLIS = 2000;

    /** The interval grows by this share of the time that passes without a change. */
    private static final double SLOWING = 0.3;

    private static final long FOLLOW_UP_MILLIS = 250;

    /** The modes already wait at random for about this long, which is enough among a few neighbors. */
    private static final long MODES_JITTER_MILLIS = 10;

    private static final int MEASURING_HELLOS = 16;
    private static final int CROWD = 4;
    private static final int MOST_STRANGERS_COUNTED = 32;
    private static final long LOSSES_IN_A_ROW_MILLIS = 2000;
    private static final int LOSS_REPEATS = 3;
    private static final int MOST_LOSSES_NAMED = 8;
    private static final long RESUMING_BACKLOG_MILLIS = 3000;
    private static final long TIMING_GAP_MILLIS = 500;

    private record Loss(RouterId router, long namedUntilBroadcast) {}

    final Set<Link> links = new LinkedHashSet<>();
    final ClaimQueue claims = new ClaimQueue();
    final Riders riders = new Riders();
    final Budget budget = new Budget();
    final Motion motion = new Motion();
    final Load load = new Load();
    private final Routing routing;
    private final RandomGenerator random;
    private final Deque<Loss> recentLosses = new ArrayDeque<>();
    private MeshInterface meshInterface;
    private long broadcasts;
    private long losses;
    private long changedAt;
    private long intervalAtChange;
    private long broadcastAt;
    private long timingAt;
    private long lostUnderTrafficAt = -Router.NEVER;
    private int followUps;
    private int lastFrameBytes;

    /** What the last broadcast cost beside its content: headers, signatures, and any copy over IPv6. */
    private int overheadBytes;

    private int upLinks;
    private int heard;

    /** The last hello promised the next by this time, so the budget does not hold it back. */
    private long promisedAt;

    /** A broadcast is wanted from this time on, as the budget allows. */
    private long wantedAt = Router.NEVER;

    Port(MeshInterface meshInterface, Routing routing, RandomGenerator random) {
        this.meshInterface = meshInterface;
        this.routing = routing;
        this.random = random;
    }

    void start(long now) {
        intervalAtChange = FIRST_HELLO_MILLIS;
        changedAt = now;
        promisedAt = now + random.nextLong(FIRST_HELLO_MILLIS / 4);
    }

    MeshInterface meshInterface() {
        return meshInterface;
    }

    void update(MeshInterface changed, long now) {
        if (!changed.ipv4().equals(meshInterface.ipv4())) {
            start(now);
        }
        meshInterface = changed;
        recount();
        hurry(now + changed.tuning().slowestHelloMillis());
    }

    /** Call when a link's state has changed. */
    void recount() {
        int known = 0;
        int strangers = 0;
        upLinks = 0;
        for (Link link : links) {
            if (!link.isDown()) {
                known += link.isStranger() ? 0 : 1;
                strangers += link.isStranger() ? 1 : 0;
                upLinks += link.isUp() ? 1 : 0;
            }
        }
        heard = known + Math.min(strangers, MOST_STRANGERS_COUNTED);
        budget.share(heard, meshInterface.type() == LinkType.WIRELESS);
    }

    int roomBytes() {
        return DatagramSize.room(meshInterface.mtu());
    }

    boolean hasNeighbor() {
        return any(Link::isUp);
    }

    boolean isCrowded() {
        return heard >= CROWD;
    }

    boolean hearsLoss() {
        return any(Link::isHeardPoorly);
    }

    boolean daemonsForward() {
        return routing.daemonsForward();
    }

    boolean any(Predicate<Link> test) {
        for (Link link : links) {
            if (test.test(link)) {
                return true;
            }
        }
        return false;
    }

    /** When the next new link may be timed by a probe. They take turns, since a crowd comes up together. */
    long takeTimingTurn(long now) {
        long turn = Math.max(timingAt, now + jitter());
        timingAt = turn + 2 * thinned(TIMING_GAP_MILLIS) + 4 * budget.spreadMillis();
        return turn;
    }

    void hurryForClaims(long now) {
        if (claims.isUrgent()) {
            hurry(now + jittered(URGENT_CLAIM_MILLIS + 2 * budget.spreadMillis()));
        }
    }

    /** Links at the edge of range come and go by chance, which is no sign that more will change. */
    void linkChanged(boolean isLossy, long now) {
        if (!isLossy) {
            neighborsChanged(now);
        }
    }

    void neighborsChanged(long now) {
        intervalAtChange = Math.min(interval(now), HELLO_AFTER_CHANGE_MILLIS);
        changedAt = now;
        hurry(now + jittered(intervalAtChange));
    }

    void carriesData(long now) {
        if (!isCongested(now)) {
            hurry(Math.max(now, broadcastAt + BUSY_HELLO_MILLIS));
        }
    }

    /** Takes in what a neighbor's broadcast shows of the channel. */
    void heard(Heard datagram, long now) {
        LinkMessage.Hello hello = datagram.hello();
        if (hello == null) {
            return;
        }
        load.broadcastHeard(now);
        if (datagram.isLoaded()) {
            load.neighborIsLoaded(hello.nextWithinMillis(), now);
        }
        // A neighbor that has restarted fetches a long report from each of its neighbors in turn, which delays our
        // probes.
        if (datagram.isResuming()) {
            budget.prolongBacklog(2 * hello.nextWithinMillis() + RESUMING_BACKLOG_MILLIS);
        }
    }

    void largePacket(long now) {
        if (load.largePacket(now)) {
            motion.dismiss();
            hurrySoon(now);
        }
    }

    /** Then more hellos and probes would only add to the collisions. */
    boolean isCongested(long now) {
        return load.isNear(now) && hearsLoss();
    }

    /** The neighbor may still hear us, and must learn that we do not hear it. */
    void lost(RouterId router) {
        losses++;
        recentLosses.addLast(new Loss(router, broadcasts + LOSS_REPEATS));
        if (recentLosses.size() > MOST_LOSSES_NAMED) {
            recentLosses.removeFirst();
        }
    }

    /** If either end has moved, its other links are gone too. A second loss in a row suggests that it was this end. */
    void lostUnderTraffic(Link lost, long now) {
        if (now - lostUnderTrafficAt < LOSSES_IN_A_ROW_MILLIS) {
            links.stream().filter(link -> link != lost).forEach(link -> link.check(now));
        }
        lostUnderTrafficAt = now;
        riders.add(new LinkMessage.Alarm(lost.router()), now);
        hurry(now);
    }

    void hurry(long from) {
        wantedAt = Math.min(wantedAt, from);
    }

    /** For news that the neighbors may have too. */
    void hurrySoon(long now) {
        long spread = Math.max(0, budget.spreadMillis() - MODES_JITTER_MILLIS);
        if (wantedAt > now + spread) {
            hurry(now + random.nextLong(spread + 1));
        }
    }

    /** Brings the next hellos forward, so that a neighbor which missed this broadcast finds out at once. */
    void followUp(int count, long now) {
        followUps = Math.max(followUps, count - 1);
        hurry(now + jittered(FOLLOW_UP_MILLIS + 2 * budget.spreadMillis()));
    }

    /** Hellos are the only measure of our direction of a link, and come too seldom to follow one that is fading. */
    void measureQuickly(long now) {
        if (!motion.isMoving() && !load.isNear(now)) {
            followUp(MEASURING_HELLOS, now);
        }
    }

    /** The hello for a broadcast that goes now, with this much more in it. */
    LinkMessage.Hello nextHello(int contentBytes, long now) {
        long wanted = Math.min(
                Math.min(interval(now), slowestHello(now)),
                meshInterface.tuning().slowestHelloMillis());
        // Hellos must leave some of the budget for what else waits, even when jitter shortens the interval.
        long affordable = 2 * budget.waitAfter(overheadBytes + contentBytes);
        long interval = Math.min(Math.max(wanted, affordable), LinkTuning.MOST_HELLO_MILLIS);
        broadcastAt = now;
        motion.fade();
        promisedAt = now + jittered(interval);
        wantedAt = Router.NEVER;
        if (followUps > 0) {
            followUps--;
            hurry(now + jittered((followUps >= 2 ? 1 : 2) * FOLLOW_UP_MILLIS + 2 * budget.spreadMillis()));
        }
        recentLosses.removeIf(loss -> loss.namedUntilBroadcast() <= broadcasts);
        broadcasts++;
        List<RouterId> lost = recentLosses.isEmpty()
                ? List.of()
                : recentLosses.stream().map(Loss::router).toList();
        return new LinkMessage.Hello(sequence(), interval, losses, lost);
    }

    void sent(int frameBytes, int contentBytes) {
        lastFrameBytes = frameBytes;
        overheadBytes = frameBytes - contentBytes;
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

    /** Whether a broadcast is about to go anyway. */
    boolean isHurried() {
        return nextAt() <= budget.freeAt() + budget.spreadMillis();
    }

    long nextAt() {
        long from = motion.isMoving() ? Math.min(wantedAt, broadcastAt + thinned(MOVING_HELLO_MILLIS)) : wantedAt;
        return Math.min(
                promisedAt, Math.max(from, Math.min(budget.freeAt(), broadcastAt + halfShareMillis(lastFrameBytes))));
    }

    /** Answers and relayed unicasts can keep the budget spent, so broadcasts may always take half a share. */
    private long halfShareMillis(int frameBytes) {
        return 2 * budget.millisFor(frameBytes);
    }

    private long slowestHello(long now) {
        if (motion.isMoving()) {
            return thinned(MOVING_HELLO_MILLIS);
        } else if (isCongested(now)) {
            return Router.NEVER;
        } else if (any(Link::isSettling)) {
            return thinned(SETTLING_HELLO_MILLIS);
        } else if (any(link -> link.liveness().isBusy(now))) {
            return BUSY_HELLO_MILLIS;
        }
        return hasNeighbor() ? Router.NEVER : LONELY_HELLO_MILLIS;
    }

    /** In a crowd one late hello would draw probes from everyone, so a silence must last at least this long. */
    long leastSilenceMillis() {
        return isCrowded() ? 2 * HELLO_MILLIS_PER_NEIGHBOR * upLinks : 0;
    }

    /** In a crowd, quick hellos from everyone would cause the very loss that they measure. */
    private long thinned(long intervalMillis) {
        return Math.max(intervalMillis, HELLO_MILLIS_PER_NEIGHBOR * upLinks);
    }

    private long interval(long now) {
        return intervalAtChange + (long) (SLOWING * (now - changedAt));
    }

    private long jitter() {
        return random.nextLong(budget.spreadMillis() + 1);
    }

    private long jittered(long millis) {
        return millis - random.nextLong(millis / 4 + 1);
    }
}
