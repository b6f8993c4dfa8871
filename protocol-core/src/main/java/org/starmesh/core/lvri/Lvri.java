package org.starmesh.core.lvri;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Action;
import org.starmesh.core.Address;
import org.starmesh.core.Event;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouteExplanation;
import org.starmesh.core.RouteReason;
import org.starmesh.core.RouteStatus;
import org.starmesh.core.RouterId;
import org.starmesh.core.Settings;
import org.starmesh.core.Topology;
import org.starmesh.core.demand.Retransmitter;
import org.starmesh.core.demand.RouteDiscovery;
import org.starmesh.core.demand.SearchTarget;
import org.starmesh.core.engine.Protocol;
import org.starmesh.core.exchange.ReportExchange;
import org.starmesh.core.exchange.ReportMessage;
import org.starmesh.core.explain.Verdicts;
import org.starmesh.core.ip.IpHeader;
import org.starmesh.core.link.Adjacency;
import org.starmesh.core.link.Neighborhood;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.output.TokenBucket;
import org.starmesh.core.prefix.OwnPrefixes;
import org.starmesh.core.star.Star;
import org.starmesh.core.wire.Message;

/** LVRI: runs STAR with the neighbors that are in a region, while this router is in one too. */
final class Lvri implements Protocol, RouteDiscovery.Seeker {
    /**
     * The hop limits of the expanding-ring search before a flood. A router in a nearby region may answer these
     * requests.
     */
    private static final List<Integer> RING_HOPS = List.of(1, 3);

    private static final long RING_MILLIS_PER_HOP = 70;

    private final Outbox outbox;
    private final Star star;
    private final Retransmitter retransmitter;
    private final Membership membership;
    private final Regions regions;
    private final Interests interests;
    private final RouteDiscovery discovery;
    private final TokenBucket leaves = new TokenBucket(16, 200);

    private boolean resumes;

    Lvri(Settings settings, Outbox outbox, Neighborhood neighborhood, RandomGenerator random) {
        this.outbox = outbox;
        resumes = !settings.inheritedNextHops().isEmpty();
        star = new Star(settings, false, outbox, neighborhood, random);
        retransmitter = new Retransmitter(outbox, neighborhood, random);
        membership = new Membership(star);
        regions = new Regions(settings, membership, retransmitter, outbox, neighborhood, random);
        interests = new Interests(settings, regions, membership, star, outbox);
        discovery = new RouteDiscovery(settings, this, outbox);
    }

    @Override
    public void configure(Settings settings) {
        star.configure(settings);
        membership.configure(settings);
        regions.configure(settings);
        interests.configure(settings);
        discovery.configure(settings);
    }

    @Override
    public void receive(Adjacency from, Message message, long now) {
        if (message instanceof LvriMessage.MeshRequest request) {
            regions.receive(from, request, now);
            return;
        }
        if (message instanceof LvriMessage.Leave) {
            membership.removeMember(from.router(), now);
        } else {
            membership.addMember(from.router(), now);
        }
        if (message instanceof LvriMessage.MeshAnnouncement announcement && regions.receive(from, announcement, now)) {
            interests.answered(announcement.destination().prefix(), now);
        }
        if (message instanceof ReportMessage && membership.isInRegion()) {
            star.receive(from, message, now);
        } else if (message instanceof ReportMessage.Request && leaves.take(now)) {
            outbox.unicast(from.peer(), new LvriMessage.Leave());
        }
    }

    @Override
    public void neighborsChanged(Map<RouterId, Adjacency> adjacencies, long now) {
        discovery.neighborsChanged(adjacencies.keySet(), now);
        membership.neighborsChanged(adjacencies, now);
    }

    @Override
    public void announce(OwnPrefixes prefixes, long now) {
        star.announce(prefixes, now);
        regions.announce(prefixes.all());
    }

    @Override
    public void dataReceived(Adjacency from, Address destination, long now) {
        Star.SelectedRoute selected = star.routeTo(destination);
        if (selected != null) {
            interests.relayed(selected.prefix(), now);
        }
        if (membership.isPartner(from.router())) {
            star.dataReceived(from, destination, now);
        }
    }

    @Override
    public void unrouted(ByteBuffer packet, long now) {
        discovery.offer(packet, now);
    }

    /**
     * Samples of received data may come late, or miss a flow that shares its link, so the packet's source is also used
     * to recognize relayed traffic.
     */
    @Override
    public void routeUsed(Event.RouteUsed used, long now) {
        Address source = used.source();
        if (source != null && !regions.announces(source) && star.routeTo(source) != null) {
            interests.relayed(used.prefix(), now);
        }
        interests.used(used.prefix(), now);
    }

    /**
     * A relay's search repairs the route once. Only the packet's source takes an interest, and so keeps the region
     * alive.
     */
    @Override
    public boolean forward(SearchTarget target, ByteBuffer packet, long now) {
        Star.SelectedRoute selected = star.routeTo(target.address());
        if (selected == null || !target.isAnsweredBy(selected.prefix())) {
            return false;
        }
        if (regions.announces(IpHeader.source(packet))) {
            interests.add(selected.prefix(), now);
        }
        outbox.act(new Action.Release(packet, selected.nextHop()));
        return true;
    }

    @Override
    public long seek(SearchTarget target, Address source, int attempt, long now) {
        boolean ring = attempt < RING_HOPS.size();
        int hops = ring ? Math.min(RING_HOPS.get(attempt), regions.maxHops()) : regions.maxHops();
        regions.request(target, hops, ring, null, now);
        return ring ? RING_MILLIS_PER_HOP * hops : RouteDiscovery.backOffMillis(attempt - RING_HOPS.size());
    }

    @Override
    public boolean isInformed() {
        return star.isInformed();
    }

    /**
     * A router that restarts with routes was in a region. It rejoins for one lifetime, since its neighbors would
     * otherwise stop routing through it.
     */
    @Override
    public void poll(boolean mayAct, long now) {
        if (resumes) {
            resumes = false;
            membership.join(now);
        }
        boolean wasInRegion = membership.isInRegion();
        if (membership.expire(now)) {
            retransmitter.broadcast(new LvriMessage.Leave(), now);
        }

        if (wasInRegion) {
            star.poll(mayAct, now);
        }
        regions.age(now);
        interests.poll(now);
        discovery.poll(now);
        retransmitter.poll(now);
    }

    @Override
    public long nextWake() {
        long own = Math.min(
                Math.min(membership.nextWake(), interests.nextWake()),
                Math.min(discovery.nextWake(), retransmitter.nextWake()));
        return membership.isInRegion() ? Math.min(own, star.nextWake()) : own;
    }

    @Override
    public @Nullable Peer nextHopTo(RouterId router) {
        return membership.isInRegion() ? star.nextHopTo(router) : null;
    }

    @Override
    public @Nullable ReportExchange<?> exchange() {
        return membership.isInRegion() ? star.exchange() : null;
    }

    @Override
    public void stop(boolean keepRoutes) {
        star.stop(keepRoutes);
    }

    @Override
    public boolean seesOwnIdElsewhere(long now) {
        return star.seesOwnIdElsewhere(now);
    }

    @Override
    public int routerCount() {
        return star.routerCount();
    }

    @Override
    public int routeCount() {
        return star.routeCount();
    }

    @Override
    public List<RouteStatus> routes() {
        return star.routes();
    }

    @Override
    public Map<Prefix, RouteReason> refused() {
        return star.refused();
    }

    @Override
    public Optional<RouteExplanation> explain(Prefix prefix) {
        return membership.isInRegion() ? star.explain(prefix).map(this::withOutsiders) : Optional.empty();
    }

    private RouteExplanation withOutsiders(RouteExplanation found) {
        if (found.neighbors().isEmpty()) {
            return found;
        }
        Stream<RouteExplanation.Candidate> outsiders = membership
                .outsiders()
                .map(each -> Verdicts.candidate(each, Verdicts.UNKNOWN, RouteExplanation.Verdict.OUTSIDE_REGION));
        return new RouteExplanation(
                found.prefix(),
                found.outcome(),
                found.route(),
                found.announcers(),
                Stream.concat(found.neighbors().stream(), outsiders).toList());
    }

    @Override
    public Topology topology() {
        return star.topology();
    }
}
