package org.starmesh.core.stara;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.random.RandomGenerator;
import org.starmesh.core.Action;
import org.starmesh.core.Address;
import org.starmesh.core.Constant;
import org.starmesh.core.MeshInterface;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.Peer;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.Settings;
import org.starmesh.core.link.Adjacency;
import org.starmesh.core.link.Neighborhood;
import org.starmesh.core.output.Budget;
import org.starmesh.core.output.Outbox;

/**
 * Both ends of the links that work in one direction. A speaker is a router that this router hears but cannot reach; its
 * beacons are acknowledged by a bounded flood. A listener is a router that has acknowledged this router's beacons, and
 * so can be a next hop.
 */
final class OneWayLinks {
    private static final String ACKNOWLEDGEMENT = "one_way_acknowledgement";

    private static final int MAX_LINKS = 64;

    /**
     * A speaker is acknowledged only after this long, which lets link sensing's handshake show that the link works both
     * ways.
     */
    private static final long HANDSHAKE_MILLIS = 1500;

    /**
     * The wait is extended by the time that the interface's budget needs for this many bytes of handshake with each
     * other peer.
     */
    private static final int HANDSHAKE_BYTES = 600;

    /** A listener goes on sending the last nonce that it heard after the link has failed, so only a fresh one makes a link. */
    private static final long FRESH_MILLIS = 3000;

    private static final long FORGET_MILLIS = 65_000;
    private static final long BEACON_IN_USE_MILLIS = 1600;

    /** The paper's count of packets that may go unacknowledged. */
    private static final int MAX_UNANSWERED_BEACONS = 3;

    /**
     * The approximate size of a beacon or an acknowledgement. Their round trip is the only measure of a one-way link's
     * speed.
     */
    private static final int FRAME_BYTES = 100;

    private record Speaker(RouterId router, int nonce, long firstAt, long lastAt) {}

    private static final class Listener {
        final OutLink link;
        final long mac;
        int lastNumber;
        long beaconAt;
        int unanswered;

        Listener(OutLink link, long mac) {
            this.link = link;
            this.mac = mac;
        }
    }

    private final Floods floods;
    private final Destinations destinations;
    private final Outbox outbox;
    private final Neighborhood neighborhood;
    private final int run;
    private final Map<String, Long> macs = new HashMap<>();
    private final Map<Peer, Speaker> speakers = new LinkedHashMap<>();
    private final Map<RouterId, Listener> listeners = new TreeMap<>();
    private Map<RouterId, Adjacency> twoWay = Map.of();
    private Set<RouterId> blocked = Set.of();
    private ToDoubleFunction<RouterId> costFactors = _router -> 1;
    private int hops;
    private long beaconAt = Router.NEVER;

    OneWayLinks(
            Floods floods,
            Destinations destinations,
            Outbox outbox,
            Neighborhood neighborhood,
            RandomGenerator random) {
        this.floods = floods;
        this.destinations = destinations;
        this.outbox = outbox;
        this.neighborhood = neighborhood;
        run = random.nextInt();
        outbox.tally().declareRule(ACKNOWLEDGEMENT);
    }

    void configure(Settings settings) {
        hops = (int) settings.get(Constant.STARA_ACKNOWLEDGEMENT_HOPS);
        blocked = settings.blockedNeighbors();
        costFactors = settings::costFactorOf;
        speakers.values().removeIf(speaker -> blocked.contains(speaker.router()));
        if (drop(listener -> blocked.contains(listener.link.router()))) {
            publish();
        }
    }

    int hops() {
        return hops;
    }

    void linkAddress(String interfaceName, long mac) {
        macs.put(interfaceName, mac);
    }

    boolean hears(Peer peer) {
        return speakers.containsKey(peer);
    }

    /** Returns the links to the neighbors that are new or have restarted. */
    List<OutLink> setNeighbors(Map<RouterId, Adjacency> neighbors) {
        twoWay = neighbors;
        speakers.values().removeIf(speaker -> neighbors.containsKey(speaker.router()));
        drop(listener -> neighbors.containsKey(listener.link.router()));
        return publish();
    }

    private List<OutLink> publish() {
        Map<RouterId, OutLink> links = new TreeMap<>();
        listeners.forEach((router, listener) -> links.put(router, listener.link));
        twoWay.forEach((router, neighbor) -> links.put(router, OutLink.of(neighbor)));
        return destinations.setLinks(links);
    }

    void beaconHeard(Peer from, RouterId sender, int nonce, long now) {
        Speaker known = speakers.get(from);
        known = known != null && known.router().equals(sender) ? known : null;
        if (twoWay.containsKey(sender) || (known == null ? speakers.size() >= MAX_LINKS : known.nonce() == nonce)) {
            return;
        }
        Speaker speaker = new Speaker(sender, nonce, known == null ? now : known.firstAt(), now);
        speakers.put(from, speaker);
        // Only so many offers fit, so the most recently used destinations go first.
        List<Offer.Key> keys = destinations
                .all()
                .sorted(Comparator.comparingLong(each -> -each.activeAt))
                .limit(StaraMessage.MAX_OFFERS)
                .map(each -> each.key)
                .toList();
        acknowledge(from, speaker, keys, now);
    }

    /** Sends changed offers to the speakers, which cannot hear this router's broadcasts. */
    void offer(List<Offer.Key> keys, long now) {
        speakers.forEach((peer, speaker) -> acknowledge(peer, speaker, keys, now));
    }

    private void acknowledge(Peer peer, Speaker speaker, List<Offer.Key> keys, long now) {
        MeshInterface on = neighborhood.meshInterface(peer.interfaceName());
        Address address = on == null ? null : on.addressFacing(peer.address()).orElse(null);
        Budget budget = outbox.budgetOn(peer.interfaceName()).orElse(null);
        if (on == null || address == null || budget == null || hops == 0) {
            return;
        }
        if (speaker.lastAt() - speaker.firstAt()
                >= HANDSHAKE_MILLIS + budget.millisFor(HANDSHAKE_BYTES * (speakers.size() + twoWay.size() - 1))) {
            StaraMessage.Heard heard = new StaraMessage.Heard(
                    floods.start(hops),
                    speaker.router(),
                    speaker.nonce(),
                    run,
                    address,
                    on.linkLocal(),
                    macs.getOrDefault(peer.interfaceName(), 0L),
                    destinations.offersFor(keys));
            budget.guessFast();
            floods.broadcast(() -> heard, now);
            outbox.tally().update(ACKNOWLEDGEMENT);
        }
    }

    /**
     * Takes in a listener's acknowledgement. It must hold a recent nonce of this router's, so a replay makes no link
     * and no route.
     */
    void acknowledged(StaraMessage.Heard heard, long now) {
        RouterId router = heard.flood().origin();
        Floods.Sent beacon = floods.sent(heard.nonce(), now).orElse(null);
        Listener listener = listeners.get(router);
        if (beacon == null
                || twoWay.containsKey(router)
                || blocked.contains(router)
                || (listener == null && (listeners.size() >= MAX_LINKS || now - beacon.at() > FRESH_MILLIS))) {
            return;
        }
        int frames = 2 + Math.max(0, hops - heard.flood().hops());
        outbox.budgetOn(beacon.interfaceName())
                .ifPresent(
                        budget -> budget.addSpeedSample(frames * FRAME_BYTES, Math.max(1, now - beacon.at()), false));
        Peer peer = new Peer(beacon.interfaceName(), heard.address());
        OutLink link = OutLink.oneWay(
                router,
                heard.run(),
                peer,
                heard.linkLocal().filter(own -> !own.isIpv4()),
                costFactors.applyAsDouble(router));
        if (listener == null
                || listener.link.session() != heard.run()
                || (listener.link.peer().equals(peer)
                        && (listener.mac != heard.mac() || !listener.link.equals(link)))) {
            drop(old -> old.link.router().equals(router));
            listener = new Listener(link, heard.mac());
            listener.lastNumber = heard.flood().number() - 1;
            listeners.put(router, listener);
            if (heard.mac() != 0) {
                link.peers().forEach(each -> outbox.act(new Action.SetNeighborEntry(each, heard.mac())));
            }
            publish();
        }
        if (listener.link.peer().equals(peer) && heard.flood().number() - listener.lastNumber > 0) {
            listener.lastNumber = heard.flood().number();
            listener.unanswered = beacon.at() > listener.beaconAt ? 0 : listener.unanswered;
            listener.beaconAt = Math.max(listener.beaconAt, beacon.at());
            heard.offers().forEach(offer -> destinations.take(router, offer, now));
        }
    }

    /** Expires speakers and listeners, and sends extra beacons while a listener is the next hop of an active route. */
    void poll(Predicate<RouterId> inUse, long now) {
        speakers.values().removeIf(speaker -> now - speaker.lastAt() >= FORGET_MILLIS);
        if (drop(listener -> now - listener.beaconAt >= FORGET_MILLIS
                || listener.unanswered > MAX_UNANSWERED_BEACONS
                || neighborhood.meshInterface(listener.link.peer().interfaceName()) == null)) {
            publish();
        }
        List<Listener> used = listeners.values().stream()
                .filter(listener -> inUse.test(listener.link.router()))
                .toList();
        if (used.isEmpty()) {
            beaconAt = Router.NEVER;
        } else if (beaconAt == Router.NEVER || now >= beaconAt) {
            beaconAt = now + BEACON_IN_USE_MILLIS;
            used.forEach(listener -> listener.unanswered++);
            floods.sendBeacon(now);
        }
    }

    List<NeighborStatus> status(Predicate<RouterId> inUse, long now) {
        List<NeighborStatus> links = new ArrayList<>();
        listeners.forEach((router, listener) -> {
            MeshInterface on = neighborhood.meshInterface(listener.link.peer().interfaceName());
            if (on != null) {
                links.add(new NeighborStatus(
                        router,
                        listener.link.peer(),
                        on.type(),
                        NeighborStatus.State.SEND_ONLY,
                        Optional.of(listener.link.cost()),
                        0,
                        OptionalDouble.empty(),
                        inUse.test(router),
                        now - listener.beaconAt,
                        Optional.empty(),
                        OptionalInt.empty(),
                        OptionalLong.empty(),
                        listener.link.ipv6Peer()));
            }
        });
        return links;
    }

    void stop() {
        drop(_listener -> true);
    }

    private boolean drop(Predicate<Listener> which) {
        List<Listener> dropped = listeners.values().stream().filter(which).toList();
        for (Listener listener : dropped) {
            listeners.remove(listener.link.router());
            if (listener.mac != 0) {
                listener.link.peers().forEach(each -> outbox.act(new Action.RemoveNeighborEntry(each)));
            }
        }
        return !dropped.isEmpty();
    }

    long nextWake() {
        return beaconAt;
    }
}
