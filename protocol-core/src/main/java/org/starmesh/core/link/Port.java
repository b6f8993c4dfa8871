package org.starmesh.core.link;

import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.function.Predicate;
import java.util.random.RandomGenerator;
import org.starmesh.core.LinkType;
import org.starmesh.core.MeshInterface;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.output.Budget;
import org.starmesh.core.output.DatagramSize;
import org.starmesh.core.wire.Message;

/** Our own end of the links on one interface: how often they need hellos, and what each hello says. */
abstract class Port {
    private static final long SETTLING_HELLO_MILLIS = 1000;
    private static final long MOVING_HELLO_MILLIS = 1250;

    /** Among moving nodes whose radio tells the signal, hellos need only find new neighbors. */
    private static final long SIGNALLED_HELLO_MILLIS = 4000;

    private static final long BUSY_HELLO_MILLIS = 2000;
    private static final long HELLO_MILLIS_PER_NEIGHBOR = 150;
    private static final long LONELY_HELLO_MILLIS = 4000;
    private static final int MEASURING_HELLOS = 16;
    private static final int CROWD = 4;
    private static final int MAX_STRANGERS_COUNTED = 32;
    private static final int LOSS_REPEATS = 3;
    private static final int MAX_LOSSES_NAMED = 8;
    private static final long RESUMING_BACKLOG_MILLIS = 3000;
    private static final long TIMING_GAP_MILLIS = 500;

    private record Loss(RouterId router, long namedUntilBroadcast) {}

    private final Budget budget = new Budget();
    private final Backlog backlog = new Backlog();
    private final HelloTimer hellos;
    private final Motion motion = new Motion();
    private final Load load = new Load();
    private final DriverTrust driver = new DriverTrust();
    private final DriverTrust reporter = new DriverTrust();
    private final RandomGenerator random;
    private final Deque<Loss> recentLosses = new ArrayDeque<>();
    private MeshInterface meshInterface;
    private long broadcasts;
    private long losses;
    private long timingAt;
    private int upLinks;
    private int heard;

    protected Port(MeshInterface meshInterface, RandomGenerator random) {
        this.meshInterface = meshInterface;
        this.random = random;
        hellos = new HelloTimer(budget, random);
    }

    /** Every link on this interface, those that are down but still remembered included. */
    protected abstract Collection<? extends LinkView> links();

    /** Whether data passes through each relay's daemon, so that a live kernel does not prove a working link. */
    abstract boolean daemonsForward();

    Budget budget() {
        return budget;
    }

    Backlog backlog() {
        return backlog;
    }

    HelloTimer hellos() {
        return hellos;
    }

    Motion motion() {
        return motion;
    }

    Load load() {
        return load;
    }

    DriverTrust driver() {
        return driver;
    }

    DriverTrust reporter() {
        return reporter;
    }

    MeshInterface meshInterface() {
        return meshInterface;
    }

    void update(MeshInterface changed, long now) {
        if (!changed.ipv4().equals(meshInterface.ipv4())) {
            hellos.start(now);
        }
        if (!Terms.of(changed.tuning()).equals(Terms.of(meshInterface.tuning()))) {
            hellos.hurry(now);
        }
        meshInterface = changed;
        recount();
        hellos.hurry(now + changed.tuning().slowestHelloMillis());
    }

    /** Call when a link's state has changed. */
    void recount() {
        int known = 0;
        int strangers = 0;
        upLinks = 0;
        for (LinkView link : links()) {
            if (!link.isDown()) {
                known += link.isStranger() ? 0 : 1;
                strangers += link.isStranger() ? 1 : 0;
                upLinks += link.isUp() ? 1 : 0;
            }
        }
        heard = known + Math.min(strangers, MAX_STRANGERS_COUNTED);
        budget.share(heard, isRadio());
    }

    int roomBytes() {
        return DatagramSize.room(meshInterface.mtu());
    }

    boolean hasNeighbor() {
        return any(LinkView::isUp);
    }

    boolean isCrowded() {
        return heard >= CROWD;
    }

    /** Whether a radio watches the links that carry data. */
    boolean isWatched() {
        return (driver.isPrompt() || reporter.isPrompt()) && !daemonsForward();
    }

    boolean hasSignals() {
        return driver.tellsSignal() || reporter.tellsSignal();
    }

    private long movingHelloMillis() {
        return thinned(hasSignals() ? SIGNALLED_HELLO_MILLIS : MOVING_HELLO_MILLIS);
    }

    boolean isRadio() {
        return meshInterface.type() == LinkType.WIRELESS;
    }

    /** Links that have lately gone down count too, since a neighbor at the edge of range comes and goes. */
    boolean hearsOnlyOne() {
        return links().stream().map(LinkView::router).distinct().count() == 1;
    }

    List<Message> terms() {
        return Terms.of(meshInterface.tuning()).unlessUsual();
    }

    boolean hearsLoss() {
        return any(link -> !link.isDown() && link.hearsPoorly());
    }

    int linkCount() {
        return links().size();
    }

    /** How many links we have sent data over in the last few seconds. */
    int sendingLinkCount(long now) {
        int count = 0;
        for (LinkView link : links()) {
            count += link.isSending(now) ? 1 : 0;
        }
        return count;
    }

    private boolean any(Predicate<LinkView> test) {
        for (LinkView link : links()) {
            if (test.test(link)) {
                return true;
            }
        }
        return false;
    }

    /** When the next new link may be timed by a probe. They take turns, since a crowd comes up together. */
    long takeTimingTurn(long now) {
        long turn = Math.max(timingAt, now + random.nextLong(budget.spreadMillis() + 1));
        timingAt = turn + 2 * thinned(TIMING_GAP_MILLIS) + 4 * budget.spreadMillis();
        return turn;
    }

    /** Links at the edge of range come and go by chance, which is no sign that more will change. */
    void linkChanged(boolean isLossy, long now) {
        if (!isLossy) {
            hellos.neighborsChanged(now);
        }
    }

    void carriesData(long now) {
        if (!isCongested(now) && !isWatched()) {
            hellos.hurry(Math.max(now, hellos.lastAt() + BUSY_HELLO_MILLIS));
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
            backlog.prolong(2 * hello.nextWithinMillis() + RESUMING_BACKLOG_MILLIS, now);
        }
    }

    void largePacket(long now) {
        if (load.largePacket(now)) {
            motion.dismiss();
            hellos.hurrySoon(now);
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
        if (recentLosses.size() > MAX_LOSSES_NAMED) {
            recentLosses.removeFirst();
        }
    }

    /** Hellos are the only measure of our direction of a link, and come too seldom to follow one that is fading. */
    void measureQuickly(long now) {
        if (!motion.isMoving() && !load.isNear(now)) {
            hellos.followUp(MEASURING_HELLOS, now);
        }
    }

    /** The hello for a broadcast that goes now, with this much more in it. */
    LinkMessage.Hello nextHello(int contentBytes, long now) {
        long longest = Math.min(slowestHello(now), meshInterface.tuning().slowestHelloMillis());
        long interval = hellos.promise(longest, contentBytes, now);
        motion.fade();
        driver.forgetIfSilent(now);
        reporter.forgetIfSilent(now);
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

    /** Whether a broadcast is about to go anyway. */
    boolean isHurried() {
        return nextAt() <= budget.freeAt() + budget.spreadMillis();
    }

    long nextAt() {
        return hellos.nextAt(motion.isMoving() ? hellos.lastAt() + movingHelloMillis() : Router.NEVER);
    }

    private long slowestHello(long now) {
        if (motion.isMoving()) {
            return movingHelloMillis();
        } else if (isCongested(now)) {
            return Router.NEVER;
        } else if (any(LinkView::isSettling)) {
            return thinned(SETTLING_HELLO_MILLIS);
        } else if (!isWatched() && any(link -> link.isBusy(now))) {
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
}
