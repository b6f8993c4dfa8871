package org.starmesh.core.engine;

import java.util.List;
import java.util.Map;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouteStatus;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.Settings;
import org.starmesh.core.Topology;
import org.starmesh.core.link.Adjacency;
import org.starmesh.core.link.Neighborhood;
import org.starmesh.core.naming.NameGossip;
import org.starmesh.core.naming.NameList;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.prefix.OwnPrefixes;
import org.starmesh.core.survey.Departures;
import org.starmesh.core.survey.Envelope;
import org.starmesh.core.survey.Inquiries;
import org.starmesh.core.survey.RoutingView;
import org.starmesh.core.survey.WaveMessage;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.MalformedException;
import org.starmesh.core.wire.Message;

/** Joins the services that tell people about the mesh, that is names, surveys and traces, to the rest of the router. */
public final class InquiryLayer {
    private final ModeDefinition mode;
    private final Protocol protocol;
    private final Outbox outbox;
    private final Neighborhood neighborhood;
    private final RandomGenerator random;
    private final NameGossip names;
    private final Departures departures = new Departures();
    private Settings settings;
    private OwnPrefixes announced = OwnPrefixes.NONE;
    private long startedAt = Router.NEVER;

    /** Null until the first question, so that a router which is never asked spends no memory on the code. */
    private @Nullable Inquiries waves;

    InquiryLayer(
            ModeDefinition mode,
            Protocol protocol,
            Settings settings,
            Outbox outbox,
            Neighborhood neighborhood,
            RandomGenerator random) {
        this.mode = mode;
        this.protocol = protocol;
        this.settings = settings;
        this.outbox = outbox;
        this.neighborhood = neighborhood;
        this.random = random;
        names = new NameGossip(settings.id(), outbox, neighborhood);
    }

    /** Null for a type that is not one of this layer's. */
    public static @Nullable Message read(int type, ByteReader value) throws MalformedException {
        return switch (type) {
            case NameList.TYPE -> NameList.read(value);
            case WaveMessage.TYPE -> WaveMessage.read(value);
            case Envelope.TYPE -> Envelope.read(value);
            default -> null;
        };
    }

    NameGossip names() {
        return names;
    }

    Inquiries waves(long now) {
        if (waves == null) {
            waves = new Inquiries(
                    new View(), outbox, neighborhood, names, departures, random, Math.min(startedAt, now));
        }
        return waves;
    }

    void configure(Settings changed, long now) {
        settings = changed;
        names.configure(changed, now);
    }

    void announce(OwnPrefixes prefixes) {
        announced = prefixes;
    }

    void neighborsChanged(Map<RouterId, Adjacency> before, Map<RouterId, Adjacency> current, long now) {
        names.neighborsChanged(current, now);
        departures.neighborsChanged(before, current, neighborhood, now);
    }

    void receive(RouterId neighbor, Peer from, Message message, long now) {
        if (message instanceof NameList list) {
            names.receive(neighbor, from.interfaceName(), list, now);
        } else if (message instanceof WaveMessage ofWave) {
            waves(now).receive(neighbor, from, ofWave, now);
        }
    }

    void poll(long now) {
        startedAt = Math.min(startedAt, now);
        names.poll(now);
        if (waves != null) {
            waves.poll(now);
        }
    }

    long nextWake() {
        return Math.min(names.nextWake(), waves == null ? Router.NEVER : waves.nextWake());
    }

    private final class View implements RoutingView {
        @Override
        public Settings settings() {
            return settings;
        }

        @Override
        public List<Prefix> announced() {
            return announced.all();
        }

        @Override
        public List<NeighborStatus> links(long now) {
            return protocol.links(neighborhood, now);
        }

        @Override
        public List<RouteStatus> routes() {
            return protocol.routes();
        }

        @Override
        public Topology topology() {
            return protocol.topology();
        }

        @Override
        public int routerCount() {
            return protocol.routerCount();
        }

        @Override
        public @Nullable Peer nextHopTo(RouterId router) {
            return protocol.nextHopTo(router);
        }

        @Override
        public boolean isOnDemand() {
            return mode.isOnDemand();
        }

        @Override
        public boolean isSourceRouted() {
            return mode.encapsulates();
        }
    }
}
