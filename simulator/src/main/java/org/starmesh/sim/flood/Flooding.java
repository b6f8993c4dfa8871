package org.starmesh.sim.flood;

import java.util.Comparator;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Action;
import org.starmesh.core.Address;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.Route;
import org.starmesh.core.RouteReason;
import org.starmesh.core.RouteStatus;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.Settings;
import org.starmesh.core.Topology;
import org.starmesh.core.engine.Engine;
import org.starmesh.core.engine.ModeDefinition;
import org.starmesh.core.engine.Protocol;
import org.starmesh.core.exchange.ReportExchange;
import org.starmesh.core.exchange.ReportMessage;
import org.starmesh.core.exchange.ReportPacer;
import org.starmesh.core.link.Adjacency;
import org.starmesh.core.link.Neighborhood;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.prefix.OwnPrefixes;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.MalformedException;
import org.starmesh.core.wire.Message;

/**
 * Every router passes on every new advertisement once. Link sensing, batching and the repair of lost updates use the
 * same classes as STAR, so the two differ only in what they report. A router announces only its id, as an address.
 */
public final class Flooding implements Protocol {
    /** No mode of the daemon uses this number. */
    private static final int WIRE_NUMBER = 255;

    private static final String RULE = "flood";

    private final RouterId self;
    private final Outbox outbox;
    private final ReportExchange<Advertisements> exchange;
    private final ReportPacer pacer;
    private final LinkStateDatabase database = new LinkStateDatabase();
    private final Map<RouterId, Peer> nextHops = new LinkedHashMap<>();
    private Map<RouterId, Adjacency> neighbors = Map.of();
    private List<Advertisement.Link> ownLinks = List.of();
    private boolean mustPublish;
    private boolean routesAreStale;

    private Flooding(RouterId self, Outbox outbox, Neighborhood neighborhood, RandomGenerator random) {
        this.self = self;
        this.outbox = outbox;
        exchange = new ReportExchange<>(self, Advertisements.FORMAT, outbox, neighborhood);
        pacer = new ReportPacer(random);
        outbox.tally().declareRule(RULE);
    }

    public static Router start(Settings settings, RandomGenerator random) {
        return new Engine(new Definition(), settings, random);
    }

    private static final class Definition implements ModeDefinition {
        @Override
        public int wireNumber() {
            return WIRE_NUMBER;
        }

        @Override
        public @Nullable Message read(RouterId sender, int type, ByteReader value) throws MalformedException {
            return ReportMessage.read(Advertisements.FORMAT, sender, type, value);
        }

        @Override
        public Protocol newProtocol(
                Settings settings, Outbox outbox, Neighborhood neighborhood, RandomGenerator random) {
            return new Flooding(settings.id(), outbox, neighborhood, random);
        }
    }

    @Override
    public void receive(Adjacency from, Message message, long now) {
        if (message instanceof ReportMessage report) {
            exchange.receive(from.router(), report, now)
                    .ifPresent(heard -> heard.all().forEach(this::consider));
        }
    }

    private void consider(Advertisement heard) {
        long held = database.sequenceOf(heard.router());
        if (!heard.router().equals(self)) {
            if (heard.sequence() > held) {
                learn(heard);
            }
        } else if (heard.sequence() > held
                || (heard.sequence() == held && !heard.links().equals(ownLinks))) {
            // An advertisement from before this router restarted is still about, so it must be superseded.
            learn(new Advertisement(self, heard.sequence() + 1, ownLinks));
        }
    }

    private void learn(Advertisement advertisement) {
        database.put(advertisement);
        mustPublish = true;
        routesAreStale = true;
    }

    @Override
    public void neighborsChanged(Map<RouterId, Adjacency> adjacencies, long now) {
        neighbors = adjacencies;
        exchange.neighborsChanged(adjacencies, now);
        List<Advertisement.Link> links = adjacencies.values().stream()
                .map(each -> new Advertisement.Link(each.router(), each.cost().value()))
                .sorted(Comparator.comparing(Advertisement.Link::to))
                .toList();
        if (!links.equals(ownLinks)) {
            ownLinks = links;
            learn(new Advertisement(self, database.sequenceOf(self) + 1, links));
        }
    }

    @Override
    public void poll(boolean mayAct, long now) {
        exchange.poll(now);
        if (mayAct && routesAreStale) {
            routesAreStale = false;
            route(database.firstHopsFrom(self));
        }
        if (pacer.takeTurn(mayAct && mustPublish, true, now)) {
            mustPublish = false;
            exchange.publish(database.snapshot(), now);
            outbox.tally().update(RULE);
        }
    }

    private void route(Map<RouterId, RouterId> firstHops) {
        for (Iterator<RouterId> each = nextHops.keySet().iterator(); each.hasNext(); ) {
            RouterId destination = each.next();
            if (!firstHops.containsKey(destination)) {
                each.remove();
                outbox.act(new Action.RemoveRoute(prefixOf(destination), RouteReason.UNREACHABLE));
            }
        }
        firstHops.forEach((destination, firstHop) -> {
            Peer peer = Objects.requireNonNull(neighbors.get(firstHop)).peer();
            Peer before = nextHops.put(destination, peer);
            if (!peer.equals(before)) {
                outbox.act(new Action.SetRoute(
                        Route.via(prefixOf(destination), peer),
                        before == null ? RouteReason.LEARNED : RouteReason.PATH_CHANGED));
            }
        });
    }

    private static Prefix prefixOf(RouterId router) {
        return Prefix.host(Address.ipv4(router.bits()));
    }

    @Override
    public long nextWake() {
        return Math.min(pacer.dueAt(), exchange.nextRequestAt());
    }

    @Override
    public boolean isInformed() {
        return exchange.nextRequestAt() == Router.NEVER;
    }

    @Override
    public @Nullable Peer nextHopTo(RouterId router) {
        return nextHops.get(router);
    }

    @Override
    public ReportExchange<?> exchange() {
        return exchange;
    }

    @Override
    public void stop(boolean keepRoutes) {
        if (!keepRoutes) {
            route(Map.of());
        }
    }

    @Override
    public int routerCount() {
        return nextHops.size();
    }

    @Override
    public int routeCount() {
        return nextHops.size();
    }

    @Override
    public void configure(Settings settings) {}

    @Override
    public void announce(OwnPrefixes prefixes, long now) {}

    @Override
    public List<RouteStatus> routes() {
        throw new UnsupportedOperationException("the simulator reads routes from the kernel's table");
    }

    @Override
    public Topology topology() {
        throw new UnsupportedOperationException("the simulator knows the topology itself");
    }
}
