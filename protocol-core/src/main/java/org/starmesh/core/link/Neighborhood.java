package org.starmesh.core.link;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Cost;
import org.starmesh.core.DownReason;
import org.starmesh.core.Event;
import org.starmesh.core.LinkSpeed;
import org.starmesh.core.MeshInterface;
import org.starmesh.core.Mismatch;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.Peer;
import org.starmesh.core.RouterId;
import org.starmesh.core.Settings;
import org.starmesh.core.StationCounters;
import org.starmesh.core.SuspicionReason;
import org.starmesh.core.link.cost.StandbyPolicy;
import org.starmesh.core.link.message.LinkDatagram;
import org.starmesh.core.link.message.LinkMessage;
import org.starmesh.core.link.timing.LinkTiming;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.speed.TrainMessage;
import org.starmesh.core.wire.Header;
import org.starmesh.core.wire.Message;

/**
 * The way into link sensing: the links on all interfaces, and the neighbors behind them. At each poll the engine calls
 * {@link #pollLinks}, lets the mode act, calls {@link #reconsiderLinks}, and ends with {@link #pollHellos}.
 */
public final class Neighborhood {
    private final RouterId self;
    private final Outbox outbox;
    private final InterfaceTable interfaces;
    private final GreetingSender greetingSender;
    private final LinkTable links;
    private final List<RouterId> lostSenders = new ArrayList<>();
    private final AdjacencyTable adjacencies = new AdjacencyTable();

    public Neighborhood(RouterId self, RoutingLayer routing, Outbox outbox, RandomGenerator random) {
        this.self = self;
        this.outbox = outbox;
        greetingSender = new GreetingSender(self, routing, outbox, random);
        interfaces = new InterfaceTable(routing, greetingSender, outbox, random);
        links = new LinkTable(self, interfaces, new StandbyPolicy(routing::distanceTo), adjacencies, outbox, random);
    }

    /**
     * Whether unicast is tested on each new link before the link gets its normal cost. After a restart, a link that the
     * last run avoided would otherwise look perfect until traffic had suffered on it.
     */
    public void testNewLinks(boolean test) {
        links.testNewLinks(test);
    }

    /** Applies the blocks and the cost factors. */
    public void configure(Settings settings, long now) {
        links.configure(settings, now);
    }

    /** Whether this router or the one at that address has blocked the other. */
    public boolean isBlocked(Peer peer) {
        Link link = links.get(peer);
        return link != null && link.isBlocked();
    }

    /**
     * Sends the peer a copy of the next broadcast, unless it has been heard. Where there is IPv4, an IPv6 next hop is
     * most likely a second address of a neighbor, and is left out.
     */
    public void call(Peer peer) {
        AttachedInterface iface = interfaces.get(peer.interfaceName());
        if (iface != null
                && (peer.address().isIpv4() || iface.meshInterface().ipv4().isEmpty())) {
            iface.copies().callOnce(peer.address());
        }
    }

    /** Tells the neighbors that our broadcasts do not reach of a restart, so that they soon call the next router. */
    public void announceRestart() {
        for (Link link : links.all()) {
            if (link.isUp() && link.needsCopies()) {
                outbox.unicast(link.peer(), new LinkMessage.Resuming());
            }
        }
    }

    public boolean isTestingLinks() {
        return links.all().stream().anyMatch(Link::isBeingTested);
    }

    public void interfaceUp(MeshInterface meshInterface, long now) {
        for (Link link : interfaces.bringUp(meshInterface, now).links()) {
            link.interfaceChanged(now);
            links.configure(link, now);
        }
    }

    public void interfaceDown(String name, long now) {
        AttachedInterface iface = interfaces.takeDown(name, now);
        if (iface != null) {
            iface.links().forEach(link -> links.fail(link, DownReason.INTERFACE_DOWN, now));
        }
    }

    /** Null unless the interface is up. */
    public @Nullable MeshInterface meshInterface(String name) {
        AttachedInterface iface = interfaces.get(name);
        return iface == null ? null : iface.meshInterface();
    }

    /** Takes in an authentic, well-formed datagram. Returns false if the rest of it must be ignored. */
    public boolean receive(Peer from, Header header, List<LinkMessage> messages, int datagramBytes, long now) {
        Link link = links.admit(from, header, messages, now);
        if (link == null) {
            return false;
        }
        boolean wasUp = link.isUp();
        link.receive(LinkDatagram.of(messages, self), datagramBytes, now);
        // A direct answer does not wait for the budget: the neighbor paces its questions, and may be about to give the
        // link up.
        if (link.handshake().owesDirectAnswer()) {
            greetingSender.unicast(link, now);
        }
        adjacencies.update(link);
        if (!wasUp && link.isUp() && link.isIpv4()) {
            links.retireIpv6Link(link, header, now);
        }
        return !link.isBlocked();
    }

    /** Takes in what the host has seen of a link outside the control datagrams. */
    public void observe(Event.DataSent data, long now) {
        change(data.to(), Link::isUp, link -> link.dataSent(now));
    }

    public void observe(Event.DataReceived data, long now) {
        change(data.from(), Link::isUp, link -> link.liveness().dataReceived(now));
    }

    public void observe(Event.LargePacket large, long now) {
        Optional.ofNullable(interfaces.get(large.interfaceName())).ifPresent(iface -> iface.addLargePacket(now));
    }

    public void observe(Event.ProbeAnswered answer, long now) {
        change(answer.from(), link -> link.awaitsAnswers(now), link -> link.probeAnswered(now));
    }

    public void observe(Event.StationRead read, long now) {
        stationRead(read.peer(), read.counters(), false, now);
    }

    public void observe(Event.StationReported report, long now) {
        stationRead(report.peer(), report.counters(), true, now);
    }

    public void observe(Event.StationAlarm alarm, long now) {
        change(alarm.peer(), Link::isUp, link -> link.liveness().suspect(SuspicionReason.MAC_ALARM, now));
    }

    public void observe(Event.ResolutionFailed failure, long now) {
        change(failure.peer(), Link::isUp, link -> link.liveness().suspect(SuspicionReason.RESOLUTION_FAILED, now));
    }

    private void stationRead(Peer peer, StationCounters counters, boolean isReported, long now) {
        change(
                peer,
                _link -> true,
                link -> link.qualityMonitor().stationRead(peer, counters, isReported, link.isUp(), now));
    }

    /** Takes in part of a train, or its timing, from a datagram that {@link #receive} has accepted. */
    public void receive(Peer from, TrainMessage message, int datagramBytes, OptionalLong arrivedMicros, long now) {
        change(from, Link::isUp, link -> link.trains().receive(message, datagramBytes, arrivedMicros, now));
    }

    private void change(Peer peer, Predicate<Link> condition, Consumer<Link> change) {
        Link link = links.get(peer);
        if (link != null && interfaces.get(peer.interfaceName()) != null && condition.test(link)) {
            change.accept(link);
            adjacencies.update(link);
        }
    }

    /** One adjacency for each neighbor that has a link up. The same map is returned until something changes. */
    public Map<RouterId, Adjacency> adjacencies(long now) {
        return adjacencies.select(now);
    }

    /** The addresses, in both families, of the peers whose link is up. */
    public Set<Peer> nextHops() {
        return adjacencies.nextHops();
    }

    /** The router behind a link that is up, or null. */
    public @Nullable Adjacency adjacencyAt(Peer peer, long now) {
        Link link = links.get(peer);
        Adjacency adjacency = link != null && link.isUp() ? adjacencies(now).get(link.router()) : null;
        return link != null && adjacency != null && adjacency.session() == link.session() ? adjacency : null;
    }

    public void pollLinks(long now) {
        for (Link link : links.all()) {
            if (link.hasGreetingTimedOut(now)) {
                link.failIfNoReply(now);
                if (link.isDown()) {
                    adjacencies.update(link);
                }
            }
            if (now >= link.nextWake()) {
                boolean wasReceiving = link.liveness().isReceivingData(now);
                boolean wasOld = link.handshake().peerIsFirstRelease();
                link.poll(now);
                adjacencies.update(link);
                // A first-release router that got a loss notice would also drop its working link to us, so it gets none
                // while it has such a link.
                if (wasReceiving
                        && link.isDown()
                        && (!wasOld || links.upTo(link.router()).isEmpty())) {
                    lostSenders.add(link.router());
                }
            }
            if (link.isUp()) {
                link.liveness().reportProgress();
            }
        }
        interfaces.takeRecosted().forEach(adjacencies::update);
        interfaces.pollGreetings(now);
        adjacencies
                .duplicate(now)
                .ifPresent(duplicate -> outbox.mismatches().note(duplicate.peer(), Mismatch.Kind.TWIN_NEIGHBORS, now));
    }

    /**
     * Moves links to and from standby, and returns whether any that was up has been given up. Call it after the mode
     * has taken in the present costs. Before that, the mode's distance to a neighbor could be the old cost of the very
     * link in question.
     */
    public boolean reconsiderLinks(long now) {
        boolean dropped = false;
        for (Link link : links.all()) {
            if (!link.isUp()) {
                link.reconsider(now);
            } else if (link.isLossy()) {
                link.reconsider(now);
                adjacencies.update(link);
                dropped |= !link.isUp();
            }
        }
        return dropped;
    }

    /** The neighbors that were sending us data when their link was found dead, since the last call. */
    public List<RouterId> takeLostSenders() {
        List<RouterId> taken = List.copyOf(lostSenders);
        lostSenders.clear();
        return taken;
    }

    /**
     * The neighbor has given up a link to us. The notice does not say which, so if we know of several, probes must
     * tell.
     */
    public void receiveLossNotice(RouterId neighbor, long now) {
        List<Link> suspects = links.upTo(neighbor);
        long known = links.all().stream()
                .filter(link -> link.router().equals(neighbor))
                .count();
        if (suspects.size() == 1 && known == 1) {
            links.fail(suspects.get(0), DownReason.LOSS_NOTICE, now);
        } else {
            suspects.forEach(link -> link.liveness().suspect(SuspicionReason.LOSS_NOTICE, now));
        }
    }

    /** Another router has lost this neighbor under traffic, so our own links to the neighbor are probed. */
    public void receiveAlarm(RouterId neighbor, long now) {
        links.upTo(neighbor).forEach(link -> link.probeOnHint(SuspicionReason.LOST_BY_ANOTHER_ROUTER, now));
    }

    public void pollHellos(long now) {
        if (interfaces.pollHellos(now)) {
            links.forgetSilent(now);
        }
    }

    public List<String> interfacesWithNeighbors() {
        return interfaces.withNeighbors();
    }

    /**
     * Asks for a broadcast on the interface. Its updates are fetched from {@link RoutingLayer#takeUpdates} as it
     * leaves.
     */
    public void requestBroadcast(String interfaceName, long now) {
        AttachedInterface iface = interfaces.get(interfaceName);
        if (iface != null) {
            iface.helloTimer().sendSoon(now);
        }
    }

    /** Like {@link #requestBroadcast}, for something that can wait about this long. */
    public void requestBroadcastAfter(String interfaceName, long millis, long now) {
        AttachedInterface iface = interfaces.get(interfaceName);
        if (iface != null) {
            iface.helloTimer().sendAfter(millis, now);
        }
    }

    /**
     * Brings the next hellos forward on each interface where one broadcast may not find a new link: one that loses
     * broadcasts, or has no neighbor. Returns whether there is such an interface.
     */
    public boolean seekNeighbors(long now) {
        return interfaces.seekNeighbors(now);
    }

    /** Greets the peer until its daemon answers, in a way that every release understands. No probe is sent. */
    public void greet(Peer peer, long now) {
        change(peer, Link::isUp, link -> link.handshake().ask(now));
    }

    /** Adds the content to a broadcast, as soon as the budget allows, on every interface that has a neighbor. */
    public void broadcastOnce(List<Message> content, long now) {
        interfaces.broadcast(AttachedInterface::hasNeighbor, content, now);
    }

    /**
     * Like {@link #broadcastOnce}, but also on interfaces without a neighbor, for routers that hear us though we cannot
     * hear them.
     */
    public void broadcastEverywhere(List<Message> content, long now) {
        interfaces.broadcast(_iface -> true, content, now);
    }

    /** The speed of the link to the peer, or 0 if it is unknown. */
    public long bitsPerSecondTo(Peer peer) {
        Link link = links.get(peer);
        return link == null ? 0 : link.speed().map(LinkSpeed::bitsPerSecond).orElse(0L);
    }

    /** What a link that is not up would cost, by the hellos that arrive over it. */
    public Cost listeningCostTo(Peer peer) {
        return Objects.requireNonNull(links.get(peer)).costByListening();
    }

    public boolean carriesData(Peer peer, long now) {
        Link link = links.get(peer);
        return link != null && link.liveness().carriesData(now);
    }

    public LinkTiming timingOf(Peer peer) {
        return Objects.requireNonNull(links.get(peer)).timing();
    }

    /**
     * False while a peer that has restarted has yet to answer our greeting. Until then it ignores whatever else we
     * send.
     */
    public boolean hasGreeted(Peer peer) {
        Link link = links.get(peer);
        return link != null && !link.handshake().awaitsEcho();
    }

    /**
     * Whether the budget allows a unicast to the peer now, and the peer is not still waiting for the answer that brings
     * its end of the link up.
     */
    public boolean isReadyForUnicast(Peer peer) {
        Link link = links.get(peer);
        return link != null
                && link.iface().budget().isFree()
                && !link.handshake().owesAnswer();
    }

    /** The share of our broadcasts that reach the peer. */
    public double deliveryTo(Peer peer) {
        Link link = links.get(peer);
        return link != null && link.isUp() ? link.deliveryOut() : 1;
    }

    /** The share of our broadcasts that reach the worst-placed neighbor. */
    public double worstDelivery() {
        return links.all().stream()
                .filter(Link::isUp)
                .mapToDouble(Link::deliveryOut)
                .min()
                .orElse(1);
    }

    /** Adds the claim to a hello on every interface that has a neighbor. */
    public void floodClaim(LinkMessage.Claim claim, long now) {
        interfaces.floodClaim(claim, now);
    }

    /** A goodbye is not acknowledged, so it is broadcast and then also sent to each neighbor by unicast. */
    public void sayGoodbye(long now) {
        interfaces.sayGoodbye(now);
        for (Link link : links.all()) {
            if (link.isUp()) {
                outbox.unicast(link.peer(), new LinkMessage.Goodbye());
            }
        }
    }

    public long nextWake() {
        long soonest = interfaces.nextWake();
        for (Link link : links.all()) {
            soonest = Math.min(soonest, link.nextWake());
        }
        return soonest;
    }

    public List<NeighborStatus> status(long now) {
        return links.all().stream()
                .map(link -> link.status(now))
                .sorted(Comparator.comparing(NeighborStatus::router)
                        .thenComparing(status -> status.peer().interfaceName()))
                .toList();
    }
}
