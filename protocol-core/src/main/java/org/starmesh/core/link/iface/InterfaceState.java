package org.starmesh.core.link.iface;

import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.random.RandomGenerator;
import org.starmesh.core.Address;
import org.starmesh.core.LinkType;
import org.starmesh.core.MeshInterface;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.link.message.LinkDatagram;
import org.starmesh.core.link.message.LinkMessage;
import org.starmesh.core.link.message.LinkOptions;
import org.starmesh.core.link.quality.DriverTrust;
import org.starmesh.core.link.quality.MobilityDetector;
import org.starmesh.core.link.timing.Backlog;
import org.starmesh.core.output.Budget;
import org.starmesh.core.output.DatagramSize;
import org.starmesh.core.wire.Message;

/**
 * What the links on one interface share: the channel's budget, load and mobility, and the hellos, whose interval
 * follows from all the links together.
 */
public abstract class InterfaceState {
    private static final long SETTLING_HELLO_MILLIS = 1000;
    private static final long MOVING_HELLO_MILLIS = 1250;

    /**
     * Among moving nodes, a radio's signal strength shows a fading link, so hellos are needed only to find new
     * neighbors.
     */
    private static final long MOVING_WITH_SIGNAL_HELLO_MILLIS = 4000;

    private static final long BUSY_HELLO_MILLIS = 2000;
    private static final long HELLO_MILLIS_PER_NEIGHBOR = 150;
    private static final long NO_NEIGHBOR_HELLO_MILLIS = 4000;
    private static final int MEASURING_HELLOS = 16;

    /** An interface that hears this many peers counts as crowded. */
    private static final int CROWDED_NEIGHBORS = 4;

    private static final int MAX_STRANGERS_COUNTED = 32;

    /** How many hellos name each dropped link. */
    private static final int DROP_REPEATS = 3;

    private static final int MAX_DROPS_NAMED = 8;
    private static final long RESUMING_BACKLOG_MILLIS = 3000;
    private static final long RTT_PROBE_GAP_MILLIS = 500;

    private record DroppedLink(RouterId router, long namedUntilBroadcast) {}

    private final Budget budget = new Budget();
    private final Backlog backlog = new Backlog();
    private final HelloTimer helloTimer;
    private final MobilityDetector mobility = new MobilityDetector();
    private final ChannelLoad load = new ChannelLoad();
    private final DriverTrust driverTrust = new DriverTrust();
    private final DriverTrust reportTrust = new DriverTrust();
    private final RandomGenerator random;
    private final Deque<DroppedLink> recentDrops = new ArrayDeque<>();
    private MeshInterface meshInterface;
    private long broadcasts;
    private long drops;
    private long nextRttProbeAt;
    private int upLinks;
    private int heardPeers;
    private int copiedPeers;

    protected InterfaceState(MeshInterface meshInterface, RandomGenerator random) {
        this.meshInterface = meshInterface;
        this.random = random;
        helloTimer = new HelloTimer(budget, random);
    }

    /** Every link on this interface, those that are down but still remembered included. */
    protected abstract Collection<? extends LinkView> links();

    /** The listed peers from whose addresses no neighbor speaks. The caller may change the set. */
    public abstract Set<Address> absentPeers();

    /** Whether data passes through each relay's daemon, so that a live kernel does not prove a working link. */
    public abstract boolean daemonsForward();

    public Budget budget() {
        return budget;
    }

    public Backlog backlog() {
        return backlog;
    }

    public HelloTimer helloTimer() {
        return helloTimer;
    }

    public MobilityDetector mobility() {
        return mobility;
    }

    public ChannelLoad load() {
        return load;
    }

    public DriverTrust driverTrust() {
        return driverTrust;
    }

    public DriverTrust reportTrust() {
        return reportTrust;
    }

    public MeshInterface meshInterface() {
        return meshInterface;
    }

    public void update(MeshInterface changed, long now) {
        if (!changed.ipv4().equals(meshInterface.ipv4()) || !changed.peers().equals(meshInterface.peers())) {
            helloTimer.start(now);
        }
        if (!LinkOptions.of(changed.tuning()).equals(LinkOptions.of(meshInterface.tuning()))) {
            helloTimer.sendBy(now);
        }
        meshInterface = changed;
        recount();
        helloTimer.sendBy(now + changed.tuning().slowestHelloMillis());
    }

    /** Counts the neighbors that share the channel. Call when a link's state has changed. */
    public void recount() {
        int known = 0;
        int strangers = 0;
        upLinks = 0;
        copiedPeers = 0;
        for (LinkView link : links()) {
            if (!link.isDown()) {
                known += link.isStranger() ? 0 : 1;
                strangers += link.isStranger() ? 1 : 0;
                upLinks += link.isUp() ? 1 : 0;
                copiedPeers += link.needsCopies() ? 1 : 0;
            }
        }
        heardPeers = known + Math.min(strangers, MAX_STRANGERS_COUNTED);
        budget.setNeighbors(heardPeers, isRadio());
        budget.setSeparatePaths(
                Math.min(copiedPeers, heardPeers),
                isTunnel() || copiedPeers > 0 || !meshInterface.peers().isEmpty());
    }

    /** Whether a broadcast may well reach only one of the peers, or none. The operator may have set another type. */
    public boolean isTunnel() {
        return meshInterface.type() == LinkType.TUNNEL || !meshInterface.kernelProbes();
    }

    /** A hub sends each hello to every spoke, so one busy link hurries them less. */
    private long busyHelloMillis() {
        return Math.max(BUSY_HELLO_MILLIS, HELLO_MILLIS_PER_NEIGHBOR * copiedPeers);
    }

    public int roomBytes() {
        return DatagramSize.room(meshInterface.mtu());
    }

    public boolean hasNeighbor() {
        return any(LinkView::isUp);
    }

    public boolean isCrowded() {
        return heardPeers >= CROWDED_NEIGHBORS;
    }

    /** Whether the radio promptly shows that our frames are acknowledged, which makes keepalives needless. */
    public boolean hasMacFeedback() {
        return (driverTrust.isPrompt() || reportTrust.isPrompt()) && !daemonsForward();
    }

    public boolean hasSignals() {
        return driverTrust.reportsSignal() || reportTrust.reportsSignal();
    }

    private long movingHelloMillis() {
        return stretchedForCrowd(hasSignals() ? MOVING_WITH_SIGNAL_HELLO_MILLIS : MOVING_HELLO_MILLIS);
    }

    public boolean isRadio() {
        return meshInterface.type() == LinkType.WIRELESS;
    }

    /**
     * Whether all links here lead to one router. Links that have lately gone down count too, since a neighbor at the
     * edge of range comes and goes.
     */
    public boolean hearsOnlyOne() {
        return links().stream().map(LinkView::router).distinct().count() == 1;
    }

    public List<Message> options() {
        return LinkOptions.of(meshInterface.tuning()).unlessDefault();
    }

    public boolean hearsLoss() {
        return any(link -> !link.isDown() && link.hearsPoorly());
    }

    public int linkCount() {
        return links().size();
    }

    /** How many links we have sent data over in the last few seconds. */
    public int sendingLinkCount(long now) {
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

    /**
     * Reserves a time for a probe that measures a link's round trip. Links take turns, since many may come up together.
     */
    public long takeRttProbeTurn(long now) {
        long turn = Math.max(nextRttProbeAt, now + random.nextLong(budget.spreadMillis() + 1));
        nextRttProbeAt = turn + 2 * stretchedForCrowd(RTT_PROBE_GAP_MILLIS) + 4 * budget.spreadMillis();
        return turn;
    }

    /**
     * A link has come up or gone down, so hellos speed up. Lossy links do not count, because they come and go by
     * chance.
     */
    public void linkChanged(boolean isLossy, long now) {
        if (!isLossy) {
            helloTimer.neighborsChanged(now);
        }
    }

    /** A busy link needs frequent hellos to be measured, unless the radio does that or the channel is congested. */
    public void hurryForBusyLink(long now) {
        if (!isCongested(now) && !hasMacFeedback()) {
            helloTimer.sendBy(Math.max(now, helloTimer.lastAt() + busyHelloMillis()));
        }
    }

    /** Takes in what a neighbor's broadcast shows of the channel. */
    public void datagramHeard(LinkDatagram datagram, long now) {
        LinkMessage.Hello hello = datagram.hello();
        if (hello == null) {
            // A hub that is about to restart will forget us, and its broadcasts cannot find us again.
            if (datagram.isResuming()) {
                helloTimer.neighborsChanged(now);
            }
            return;
        }
        load.broadcastHeard(now);
        if (datagram.isLoaded()) {
            load.noteNeighborTransfer(hello.nextWithinMillis(), now);
        }
        // A neighbor that has restarted fetches a long report from each of its neighbors in turn, and our probes queue
        // behind those reports.
        if (datagram.isResuming()) {
            backlog.prolong(2 * hello.nextWithinMillis() + RESUMING_BACKLOG_MILLIS, now);
        }
    }

    public void addLargePacket(long now) {
        if (load.addLargePacket(now)) {
            mobility.reset();
            helloTimer.sendSoon(now);
        }
    }

    /**
     * Whether the channel is loaded and hellos are being lost. More hellos and probes would then only add to the
     * collisions.
     */
    public boolean isCongested(long now) {
        return load.isLoaded(now) && hearsLoss();
    }

    /** Names the neighbor in our next hellos. It may still hear us, and must learn that we have dropped the link. */
    public void announceDrop(RouterId router) {
        drops++;
        recentDrops.addLast(new DroppedLink(router, broadcasts + DROP_REPEATS));
        if (recentDrops.size() > MAX_DROPS_NAMED) {
            recentDrops.removeFirst();
        }
    }

    /**
     * Sends a quick series of hellos. Hellos are the only measure of our direction of a link, and normally come too
     * seldom to follow a link that is fading.
     */
    public void measureQuickly(long now) {
        if (!mobility.isMoving() && !load.isLoaded(now)) {
            helloTimer.followUp(MEASURING_HELLOS, now);
        }
    }

    /** Builds the hello for a broadcast that goes now, with this many bytes of other content. */
    public LinkMessage.Hello issueHello(int contentBytes, long now) {
        long longest = Math.min(maxHelloMillis(now), meshInterface.tuning().slowestHelloMillis());
        long interval = helloTimer.promise(longest, contentBytes, now);
        mobility.fade();
        driverTrust.forgetIfSilent(now);
        reportTrust.forgetIfSilent(now);
        recentDrops.removeIf(drop -> drop.namedUntilBroadcast() <= broadcasts);
        broadcasts++;
        List<RouterId> lost = recentDrops.isEmpty()
                ? List.of()
                : recentDrops.stream().map(DroppedLink::router).toList();
        return new LinkMessage.Hello(sequence(), interval, drops, lost);
    }

    public int sequence() {
        return (int) (broadcasts & 0xffff);
    }

    public long broadcasts() {
        return broadcasts;
    }

    public long drops() {
        return drops;
    }

    /** Whether a broadcast is about to go anyway. */
    public boolean isBroadcastImminent() {
        return nextHelloAt() <= budget.freeAt() + budget.spreadMillis();
    }

    public long nextHelloAt() {
        return helloTimer.nextAt(mobility.isMoving() ? helloTimer.lastAt() + movingHelloMillis() : Router.NEVER);
    }

    private long maxHelloMillis(long now) {
        if (mobility.isMoving()) {
            return movingHelloMillis();
        } else if (isCongested(now)) {
            return Router.NEVER;
        } else if (any(LinkView::isSettling)) {
            return stretchedForCrowd(SETTLING_HELLO_MILLIS);
        } else if (!hasMacFeedback() && any(link -> link.isBusy(now))) {
            return busyHelloMillis();
        }
        return hasNeighbor() ? Router.NEVER : NO_NEIGHBOR_HELLO_MILLIS;
    }

    /**
     * The shortest silence that makes a link suspect. On a crowded interface one late hello would otherwise draw probes
     * from every neighbor.
     */
    public long minSilenceMillis() {
        return isCrowded() ? 2 * HELLO_MILLIS_PER_NEIGHBOR * upLinks : 0;
    }

    /**
     * Lengthens the interval with the number of neighbors, since quick hellos from all of them would cause the very
     * loss that they measure.
     */
    private long stretchedForCrowd(long intervalMillis) {
        return Math.max(intervalMillis, HELLO_MILLIS_PER_NEIGHBOR * upLinks);
    }
}
