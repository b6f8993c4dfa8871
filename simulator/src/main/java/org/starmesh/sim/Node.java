package org.starmesh.sim;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Action;
import org.starmesh.core.Address;
import org.starmesh.core.Event;
import org.starmesh.core.LinkTuning;
import org.starmesh.core.LinkType;
import org.starmesh.core.MeshInterface;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouteReason;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.RouterStatus;
import org.starmesh.core.Settings;
import org.starmesh.core.modes.Mode;

/** A host: it runs a router as the daemon does, and keeps a kernel's routing table, which outlives that router. */
final class Node {
    static final String RADIO = "radio";

    private final Network network;
    private final Address address;
    private final Map<String, Nic> nics = new LinkedHashMap<>();
    private final Map<Prefix, Peer> table = new HashMap<>();
    private final List<Action> log = new ArrayList<>();
    private final List<Event> backlog = new ArrayList<>();
    private final Set<Prefix> inherited = new HashSet<>();
    private Settings settings;
    private Set<Prefix> announced;
    private @Nullable Router router;
    private @Nullable RouteReason lastRouteReason;
    private long epoch;
    private long wakeAt = Router.NEVER;
    private boolean paused;
    private boolean powered = true;

    Node(Network network, Address address, Settings settings) {
        this.network = network;
        this.address = address;
        this.settings = settings;
        announced = Set.of(Prefix.host(address));
    }

    Address address() {
        return address;
    }

    RouterId id() {
        return settings.id();
    }

    /** Adding one again changes its properties. */
    Nic addInterface(String name, LinkType type, int mtu, boolean kernelProbes, LinkTuning tuning) {
        return addInterface(
                new MeshInterface(name, type, mtu, kernelProbes, Optional.of(address), Optional.empty(), tuning));
    }

    /** Gives the radio IPv6, and keeps or takes away its IPv4. */
    void useIpv6(boolean alsoIpv4) {
        MeshInterface old = nic(RADIO).spec;
        addInterface(new MeshInterface(
                RADIO,
                old.type(),
                old.mtu(),
                old.kernelProbes(),
                Optional.of(address).filter(_address -> alsoIpv4),
                Optional.of(linkLocal()),
                old.tuning()));
    }

    Address linkLocal() {
        return Address.of(ByteBuffer.allocate(16)
                .putShort((short) 0xfe80)
                .put(12, address.bytes())
                .array());
    }

    Nic addInterface(MeshInterface spec) {
        Nic nic = nics.computeIfAbsent(spec.name(), _name -> new Nic(this, spec));
        nic.spec = spec;
        handle(new Event.InterfaceUp(spec));
        return nic;
    }

    Nic nic(String name) {
        return Objects.requireNonNull(nics.get(name), name);
    }

    Collection<Nic> nics() {
        return nics.values();
    }

    void configure(UnaryOperator<Settings> change) {
        settings = change.apply(settings);
        handle(new Event.Reconfigure(settings));
    }

    /** Takes effect at the next start. */
    void rename(RouterId id) {
        settings = Settings.of(id).withDrift(settings.drift()).withKeyring(settings.keyring());
    }

    /** Announces these beside its own address. */
    void announce(Prefix... prefixes) {
        announced = new HashSet<>(List.of(prefixes));
        announced.add(Prefix.host(address));
        handle(new Event.Announce(announced));
    }

    boolean delivers(Address destination) {
        return announced.stream().anyMatch(prefix -> prefix.contains(destination));
    }

    void start() {
        inherited.clear();
        inherited.addAll(table.keySet());
        Set<Peer> nextHops = Set.copyOf(table.values());
        powered = true;
        wakeAt = Router.NEVER;
        router = Mode.STAR.start(settings.withEpoch(epoch).withInheritedNextHops(nextHops), network.splitRandom());

        nics.values().forEach(nic -> handle(new Event.InterfaceUp(nic.spec)));
        handle(new Event.Announce(announced));
    }

    /** Stops the router as SIGTERM does. */
    void stop() {
        handle(new Event.Stop());
        poll();
        table.keySet().removeAll(inherited);
        router = null;
    }

    /** Ends the router for a restart. */
    void suspend() {
        handle(new Event.Suspend());
        poll();
        router = null;
    }

    /** Ends the router as SIGKILL does: the kernel goes on forwarding and answering probes. */
    void kill() {
        router = null;
    }

    void powerOff() {
        kill();
        table.clear();
        powered = false;
    }

    void loseState() {
        epoch = 0;
    }

    /** Freezes the router as SIGSTOP does. What arrives meanwhile waits in its sockets. */
    void pause(long millis) {
        paused = true;
        network.clock.after(millis, () -> {
            paused = false;
            backlog.forEach(this::handle);
            backlog.clear();
            wakeAt = Router.NEVER;
            wakeBy(network.now());
        });
    }

    boolean isRunning() {
        return router != null;
    }

    boolean isPowered() {
        return powered;
    }

    Router router() {
        return Objects.requireNonNull(router, "the router is not running");
    }

    RouterStatus status() {
        return router().status(network.now());
    }

    /** Every link event and warning so far. */
    List<Action> log() {
        return log;
    }

    @Nullable
    RouteReason lastRouteReason() {
        return lastRouteReason;
    }

    Map<Prefix, Peer> table() {
        return table;
    }

    /** The longest match, or null. */
    @Nullable
    Peer nextHop(Address destination) {
        Peer peer = null;
        for (int length = destination.bitLength(); length >= 0 && peer == null; length--) {
            peer = table.get(new Prefix(destination.masked(length), length));
        }
        return peer;
    }

    void handle(Event event) {
        if (paused) {
            backlog.add(event);
        } else if (router != null) {
            router.handle(event, network.now());
            wakeBy(network.now());
        }
    }

    private void wakeBy(long millis) {
        if (millis < wakeAt) {
            wakeAt = millis;
            network.clock.at(millis, () -> {
                if (wakeAt == millis && !paused) {
                    poll();
                }
            });
        }
    }

    private void poll() {
        Router running = router;
        wakeAt = Router.NEVER;
        if (running != null) {
            running.poll(network.now()).forEach(this::perform);
            wakeBy(running.nextWakeMillis());
        }
    }

    private void perform(Action action) {
        if (action instanceof Action.Broadcast broadcast) {
            network.air.broadcast(
                    nic(broadcast.interfaceName()), broadcast.source().isIpv4(), broadcast.payload());
        } else if (action instanceof Action.Unicast unicast) {
            network.air.unicast(this, unicast.to(), unicast.payload());
        } else if (action instanceof Action.Probe probe) {
            network.air.probe(this, probe.to());
        } else if (action instanceof Action.SetRoute set) {
            inherited.remove(set.route().prefix());
            lastRouteReason = set.reason();
            table.put(set.route().prefix(), set.route().nextHops().get(0).peer());
        } else if (action instanceof Action.RemoveRoute remove) {
            lastRouteReason = remove.reason();
            table.remove(remove.prefix());
        } else if (action instanceof Action.Resumed) {
            table.keySet().removeAll(inherited);
            inherited.clear();
        } else if (action instanceof Action.SaveEpoch save) {
            epoch = save.epoch();
        } else {
            log.add(action);
        }
    }

    @Override
    public String toString() {
        return address.toString();
    }
}
